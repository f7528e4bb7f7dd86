/* Dormand and Prince's Runge-Kutta method of order 8 (Hairer, Norsett and Wanner 1993), at a fixed
 * step, for a state of position and velocity. */
#ifndef PCF_DYNAMICS_PROPAGATION_RUNGE_KUTTA_H
#define PCF_DYNAMICS_PROPAGATION_RUNGE_KUTTA_H

#include "math/invariant.h"
#include "math/lanes.h"

#define PCF_STAGES 12u
/* From this stage on, the weights of the slopes between the first and PCF_NEXT_WEIGHTED_SLOPE are
 * zero, and those slopes are passed over. */
#define PCF_FIRST_SPARSE_STAGE 5u
#define PCF_NEXT_WEIGHTED_SLOPE 3u

/* Row i weights the slopes that give the state at stage i + 1. The last row gives the step's end.
 */
extern const double pcf_tableau[PCF_STAGES][PCF_STAGES];
/* The share of the step at which each stage lies, and the end. */
extern const double pcf_stage_places[PCF_STAGES + 1u];

/* The slope at each stage: its velocity and acceleration. */
typedef struct {
    pcf_lane at[PCF_STAGES + 1u][6];
} pcf_slopes;

/* The state at `stage`, from 0 to PCF_STAGES, which is the end. Sets the velocity in that
 * stage's slope. The caller sets its acceleration before it goes on to the next stage. */
PCF_INLINE void pcf_stage_point(const pcf_lane start[6], double span_s, uint32_t stage,
                                pcf_slopes *slopes, pcf_lane point[6])
{
    PCF_INVARIANT(stage <= PCF_STAGES);
    pcf_lane sum[6];
#pragma GCC unroll 6
    for (uint32_t i = 0u; i < 6u; i++) {
        sum[i] = pcf_splat(0.0);
    }
    for (uint32_t j = 0u; j < stage;
         j += ((j == 0u) && (stage >= PCF_FIRST_SPARSE_STAGE)) ? PCF_NEXT_WEIGHTED_SLOPE : 1u) {
        const double weight = pcf_tableau[stage - 1u][j];
#pragma GCC unroll 6
        for (uint32_t i = 0u; i < 6u; i++) {
            sum[i] += weight * slopes->at[j][i];
        }
    }
#pragma GCC unroll 6
    for (uint32_t i = 0u; i < 6u; i++) {
        point[i] = start[i] + (span_s * sum[i]);
    }
#pragma GCC unroll 3
    for (uint32_t i = 0u; i < 3u; i++) {
        slopes->at[stage][i] = point[i + 3u];
    }
}

#endif
