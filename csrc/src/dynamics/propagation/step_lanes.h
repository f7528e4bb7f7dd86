/* A step's transition matrix: integrating it, and carrying covariances through it. */
#ifndef PCF_DYNAMICS_PROPAGATION_STEP_LANES_H
#define PCF_DYNAMICS_PROPAGATION_STEP_LANES_H

#include "dynamics/propagation/step.h"

/* The covariance of one module's errors with another's, or with its own. The padding is zero. */
typedef struct {
    double at[PCF_ERRORS][PCF_PADDED_ERRORS];
} pcf_error_table;

/* Sets step->transition for the first `count` errors, from the gradients along the mean. */
PCF_DECLARE_WIDE(pcf_integrate_transition, (const pcf_stage_gradients *gradients, double span_s,
                                            uint32_t count, pcf_step *step));

/* On entry, at[i][k] is the covariance of a's error i with b's error k at the start of their steps.
 * On return the table is transposed: for each state error i, at[k][i] is that covariance at the
 * end, where a force error k is still the one that acted on the step. The table has the
 * first `count` errors. */
PCF_DECLARE_WIDE(pcf_carry_table,
                 (const pcf_step *a, const pcf_step *b, uint32_t count, pcf_error_table *table));

#endif
