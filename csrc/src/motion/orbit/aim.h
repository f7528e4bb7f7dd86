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

/* At an approach; see motion/orbit/drag_product.h. All zero if there is no such product. */
typedef struct {
    double difference_m2_kg, sigma_m2_kg; /* of the modules' drag areas to mass, and its sigma */
    double per_sigma_m[3];                /* what one such sigma does to the position */
    pcf_symmetric of_density; /* the covariance from the density, for a difference of 1 m^2/kg */
} pcf_drag_product;

typedef struct {
    double
        score; /* roughly the logarithm of the mass inside; -DBL_MAX while there is no approach */
    double segment_start_s, time_s;
    double mean[3];
    pcf_symmetric covariance;
    pcf_drag_product product;
    double *z;                           /* [draw][column] */
    double expected_m[PCF_AIM_DRAWS][3]; /* where `pc` takes each draw to be at that time */
} pcf_approach;

/* The search of one coherent segment. */
typedef struct {
    double s;         /* the place to try next */
    double low, high; /* the approach lies between these places, which start beyond the ends */
    uint32_t tries;
    bool improved; /* the approach is now on this segment, so pcf_aim_draw must follow */
} pcf_aim_search;

/* Starts from `hint_s` if that time is on the segment, and else from its middle. */
void pcf_aim_start(pcf_aim_search *search, const pcf_segment *segment, double hint_s);

/* Tries one place, and takes it for the approach if it is likelier. Returns true after the last. */
bool pcf_aim_try(pcf_aim_search *search, const pcf_segment *segment, double radius_m,
                 pcf_approach *approach);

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
