/* The variational equations of a step and the use of their solution, with one error in each lane.
 */
#include "dynamics/propagation/step_lanes.h"

/* Row i of the identity matrix, from the column `lane` on. */
PCF_INLINE pcf_lane identity_row(uint32_t i, uint32_t lane)
{
    /* Every row is a window on this one array. */
    static const double one_among_zeros[2u * PCF_PADDED_ERRORS] = {[PCF_PADDED_ERRORS] = 1.0};
    PCF_INVARIANT((i < PCF_ERRORS) && ((lane + (uint32_t)PCF_LANES) <= PCF_PADDED_ERRORS));
    return pcf_load(&one_among_zeros[(PCF_PADDED_ERRORS - i) + lane]);
}

PCF_INLINE void integrate_columns(const pcf_stage_gradients *gradients, double span_s,
                                  uint32_t count, pcf_step *step)
{
    for (uint32_t lane = 0u; lane < count; lane += (uint32_t)PCF_LANES) {
        pcf_lane start[PCF_STATE_ERRORS];
        pcf_lane errors[PCF_ERRORS];
        pcf_slopes slopes;
        for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
            start[i] = identity_row(i, lane);
        }
        /* Force errors do not change within a step. */
        for (uint32_t k = PCF_STATE_ERRORS; k < PCF_ERRORS; k++) {
            errors[k] = identity_row(k, lane);
        }
        for (uint32_t stage = 0u; stage <= PCF_STAGES; stage++) {
            pcf_stage_point(start, span_s, stage, &slopes, errors);
#pragma GCC unroll 3
            for (uint32_t i = 0u; i < 3u; i++) {
                slopes.at[stage][i + 3u] = pcf_apply_row(gradients->at[stage].by[i], errors, count);
            }
        }
#pragma GCC unroll 3
        for (uint32_t i = 0u; i < 3u; i++) {
            pcf_store(&step->transition[i][lane], errors[i]);
            pcf_store(&step->transition[PCF_VELOCITY + i][lane], errors[PCF_VELOCITY + i]);
            pcf_store(&step->transition[PCF_ACCELERATION + i][lane], slopes.at[PCF_STAGES][i + 3u]);
        }
    }
}

void PCF_WIDE(pcf_integrate_transition)(const pcf_stage_gradients *gradients, double span_s,
                                        uint32_t count, pcf_step *step)
{
    if (count == PCF_FIRST_OWN_ERROR) {
        integrate_columns(gradients, span_s, PCF_FIRST_OWN_ERROR, step);
    } else {
        integrate_columns(gradients, span_s, count, step);
    }
}

/* Takes the first `columns` of a table of `count` errors through the step. */
PCF_INLINE void carry_columns(const pcf_step *step, uint32_t columns, uint32_t count,
                              pcf_error_table *table)
{
    for (uint32_t lane = 0u; lane < columns; lane += (uint32_t)PCF_LANES) {
        pcf_lane errors[PCF_ERRORS];
#pragma GCC unroll 16
        for (uint32_t k = 0u; k < PCF_ERRORS; k++) {
            errors[k] = pcf_splat(0.0);
            if (k < count) {
                errors[k] = pcf_load(&table->at[k][lane]);
            }
        }
        for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
            pcf_store(&table->at[i][lane], pcf_apply_row(step->transition[i], errors, count));
        }
    }
}

PCF_INLINE void carry_table(const pcf_step *a, const pcf_step *b, uint32_t count,
                            pcf_error_table *table)
{
    /* The limit is spelt out for the compiler, which unrolls the loops. */
    const uint32_t size = (count < PCF_ERRORS) ? count : PCF_ERRORS;
    carry_columns(a, count, count, table);
#pragma GCC unroll 16
    for (uint32_t i = 1u; i < size; i++) {
#pragma GCC unroll 16
        for (uint32_t j = 0u; j < i; j++) {
            const double entry = table->at[i][j];
            table->at[i][j] = table->at[j][i];
            table->at[j][i] = entry;
        }
    }
    carry_columns(b, PCF_STATE_ERRORS, count, table);
}

void PCF_WIDE(pcf_carry_table)(const pcf_step *a, const pcf_step *b, uint32_t count,
                               pcf_error_table *table)
{
    if (count == PCF_FIRST_OWN_ERROR) {
        carry_table(a, b, PCF_FIRST_OWN_ERROR, table);
    } else {
        carry_table(a, b, count, table);
    }
}
