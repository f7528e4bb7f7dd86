/* Aiming the probes: the likeliest approach in each part of the horizon, and errors that lead to
 * it.
 *
 * An approach is searched for by the distance to the sphere in sigmas. For the errors, the sphere
 * is taken as a Gaussian whose sigma is half its radius. Coming to it is then a linear observation
 * of z, and the rest is a Kalman update. */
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
    /* Roughly the logarithm of the mass inside; -DBL_MAX while there is no approach. */
    double score;
    double segment_start_s, time_s;
    double mean[3];
    pcf_symmetric covariance;
    double sweep_m[3]; /* the likeliest trajectory's velocity, times the segment's span */
    double *z;         /* [draw][column] */
    double expected_m[PCF_AIM_DRAWS][3]; /* where `pc` takes each draw to be at that time */
} pcf_approach;

/* The search of one coherent segment. */
typedef struct {
    double s;         /* the place to try next */
    double low, high; /* the approach lies between these places, which start beyond the ends */
    uint32_t tries;
    pcf_approach best; /* of the places tried; it has no errors */
} pcf_aim_search;

/* Starts from `hint_s` if that time is on the segment, and else from its middle. */
void pcf_aim_start(pcf_aim_search *search, const pcf_segment *segment, double hint_s);

/* Tries one place. Returns true after the last. */
bool pcf_aim_try(pcf_aim_search *search, const pcf_segment *segment, double radius_m);

static inline double pcf_place_of_approach(const pcf_approach *approach, const pcf_segment *segment)
{
    return pcf_clamp((approach->time_s - segment->start_s) / segment->span_s, 0.0, 1.0);
}

/* The sphere's variance, and the logarithm of the peak density with it added, plus a constant. */
double pcf_sphere_softening(const pcf_symmetric *covariance, double radius_m);
double pcf_log_peak_density(const pcf_shifted_factor *softened);

/* `seed` is different for each window. */
void pcf_aim_draw(pcf_approach *approach, const pcf_segment *segment, double radius_m,
                  uint32_t draw, uint32_t seed);

#endif
