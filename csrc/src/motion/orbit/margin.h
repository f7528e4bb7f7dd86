/* What a pair's segment leaves out: the error of the numerics, and that of linearising. Also the
 * bound for a step that needs no segment. docs/orbit-margins.md derives every term. */
#ifndef PCF_MOTION_ORBIT_MARGIN_H
#define PCF_MOTION_ORBIT_MARGIN_H

#include "math/linear.h"
#include "motion/orbit/pair.h"

/* How large the pair's relative motion and its errors are at the step's end. */
typedef struct {
    pcf_symmetric covariance_inertial; /* of the relative position */
    double sigma_m, speed_sigma_m_s;   /* root mean squares of the relative errors */
    double range_m;                    /* the greater distance of the means at the two ends */
} pcf_pair_size;

/* All but pcf_pair_far_chance need the pair's `ends`. `radius_m` is the combined radius. */

/* `cross` is the cross-covariance at the step's end, or null for none. */
void pcf_pair_measure(const pcf_pair_step *pair, const pcf_matrix *cross, pcf_pair_size *size);

/* How far the segment may be from the exact solution of the linearised motion. */
double pcf_numerical_margin(const pcf_pair_step *pair, const pcf_pair_size *size);

/* The integrator's own drift along the track, as a share of the relative position's sigma. */
double pcf_drift_in_sigmas(const pcf_pair_step *pair, const pcf_pair_size *size);

/* The bend: how far terms of second order in the errors move a curvilinear segment at a contact. */
double pcf_pair_bend(const pcf_pair_step *pair, const pcf_pair_size *size, double radius_m);

/* Whether that bend could change the probability of such a contact, so that it must be probed. */
bool pcf_bend_matters(const pcf_pair_size *size, double bend_m, double radius_m);

/* Whether the orbit carries the ends of the straight error ellipsoid away from the truth. */
bool pcf_pair_is_too_long(const pcf_pair_step *pair, const pcf_pair_size *size, double radius_m);

/* A bound on the chance of a contact on a coasting step, from lengths alone. */
double pcf_pair_far_chance(const pcf_pair_step *pair, double radius_m);

#endif
