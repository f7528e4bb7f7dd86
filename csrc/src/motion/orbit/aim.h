/* Aiming the probes: the likeliest approach in each part of the horizon, and errors that lead to
 * it.
 *
 * The sphere is taken as a Gaussian whose sigma is half its radius. Coming to it is then a linear
 * observation of z, and the rest is a Kalman update. */
#ifndef PCF_MOTION_ORBIT_AIM_H
#define PCF_MOTION_ORBIT_AIM_H

#include "motion/relative_motion.h"

/* Curvature grows with time, so a late approach may matter although an early one is likelier. Each
 * of so many equal windows of the horizon therefore has its own. */
#define PCF_AIM_WINDOWS 8u
/* The errors that an approach leaves free are drawn at random, so many times. They include what
 * both modules share, which moves neither from the other in first order. */
#define PCF_AIM_DRAWS 2u

typedef struct {
    double
        score; /* roughly the logarithm of the mass inside; -DBL_MAX while there is no approach */
    double segment_start_s, time_s;
    double mean[3];
    pcf_symmetric covariance;
    double linear_m[PCF_AIM_DRAWS][3]; /* where the segment puts each draw at that time */
    double *z;                         /* [draw][column] */
} pcf_approach;

/* If the coherent segment has a likelier approach, takes its time, mean and covariance. Returns
 * whether it has; then pcf_aim_draw must follow for each draw, with the same segment. */
bool pcf_aim_improve(pcf_approach *approach, const pcf_segment *segment, double radius_m);

/* `seed` is different for each window. */
void pcf_aim_draw(pcf_approach *approach, const pcf_segment *segment, double radius_m,
                  uint32_t draw, uint32_t seed);

#endif
