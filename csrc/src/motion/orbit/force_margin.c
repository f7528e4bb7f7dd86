/* The margins of radiation and of process noise. In this file h is the step's span. */
#include "motion/orbit/force_margin.h"

#include "math/elementary.h"

/* ---- Radiation. The first two are shares of an acceleration times h^2. ---- */

/* Any light between 0 and 1 and its cubic move a free module at most 0.0077 apart within the step.
 * The rest is room for gravity. */
#define EDGE_SHARE 0.01
/* The quintics' error in a steady light, which turns once an orbit in their frame. It is tested,
 * and sized for a step of screening. */
#define STEADY_SHARE 2e-5
/* What the edges leave behind drifts by this share of the acceleration times the square of the time
 * flown. The time counts from an orbit before the start, to cover a single edge. It is tested. */
#define DRIFT_SHARE 2e-7

/* ---- Process noise ---- */

/* Both terms are taken at this many sigmas, which a normal variable exceeds with a chance of 1e-9.
 */
#define NOISE_SIGMAS 6.0
/* In free flight, kicks overstate the position's variance by this share of q h^2 for each second.
 */
#define EXCESS_SHARE (1.0 / 6.0)
/* On an orbit the excess stops growing, as a share of the variance in its direction, after about
 * this angle. */
#define LONGEST_EXCESS_RAD PCF_TWO_PI
/* What a path has beyond its kicks, from half a step before one to half a step after, has a
 * variance of this share of q h^3. */
#define ROUGHNESS_SHARE (1.0 / 12.0)

double pcf_radiation_margin(const pcf_pair_step *pair, const pcf_pair_size *size)
{
    const pcf_common_step *common = pair->common;
    const pcf_body *first = pair->first;
    const pcf_body *second = pair->second;
    const double first_push = pcf_full_push(common, first);
    const double second_push = pcf_full_push(common, second);
    /* Equal pushes cancel, as far as both modules see the same light. The range may double within
     * the step, and a difference of light may have either sign, which doubles its effect. */
    const double width_m =
        pcf_penumbra_width(pcf_min(first->step.from_frame.radius_m, first->step.to_frame.radius_m));
    const double unlike_light =
        (size->range_m < (0.5 * width_m)) ? ((2.0 * size->range_m) / width_m) : 1.0;
    const double of_means =
        pcf_abs(second_push - first_push) + (2.0 * unlike_light * pcf_min(first_push, second_push));
    const double of_errors =
        PCF_FAR_SIGMAS * ((first->parameters.radiation_sigma_fraction * first_push) +
                          (second->parameters.radiation_sigma_fraction * second_push));
    const bool meets_edge = first->step.light.varies || second->step.light.varies;
    const double in_step_s2 =
        (meets_edge ? EDGE_SHARE : STEADY_SHARE) * (common->span_s * common->span_s);
    const double flown_s = common->end_s + (PCF_TWO_PI / first->mean_motion);
    return (of_means + of_errors) * (in_step_s2 + (DRIFT_SHARE * (flown_s * flown_s)));
}

static double relative_noise(const pcf_pair_step *pair)
{
    return pair->first->parameters.acceleration_noise_m2_s3 +
           pair->second->parameters.acceleration_noise_m2_s3;
}

/* Sets the least variance of the relative position, which is no less than the excess. */
static double excess_of_kicks(const pcf_pair_step *pair, const pcf_pair_size *size,
                              double *least_m2)
{
    const pcf_common_step *common = pair->common;
    const double growing_s = pcf_min(common->end_s, LONGEST_EXCESS_RAD / pair->first->mean_motion);
    const double excess_m2 = ((EXCESS_SHARE * relative_noise(pair)) * growing_s) *
                             (common->longest_span_s * common->longest_span_s);
    double variances[3];
    double axes[3][3];
    pcf_eigen(&size->covariance_inertial, variances, axes);
    *least_m2 = pcf_max(pcf_max(variances[0], excess_m2), DBL_MIN);
    return excess_m2;
}

double pcf_kicks_in_sigmas(const pcf_pair_step *pair, const pcf_pair_size *size)
{
    double least_m2;
    const double excess_m2 = excess_of_kicks(pair, size, &least_m2);
    return ((0.5 * NOISE_SIGMAS) * excess_m2) / least_m2;
}

double pcf_kick_margin(const pcf_pair_step *pair, const pcf_pair_size *size)
{
    double least_m2;
    const double excess_m2 = excess_of_kicks(pair, size, &least_m2);
    /* A sigma changes by the change of its variance, over twice itself. This is twice that, since
     * the sigma is taken at the step's end and may be smaller before. */
    return (NOISE_SIGMAS * excess_m2) / pcf_sqrt(least_m2);
}

double pcf_roughness_margin(const pcf_pair_step *pair)
{
    const double span_s = pair->common->span_s;
    return NOISE_SIGMAS *
           pcf_sqrt((ROUGHNESS_SHARE * relative_noise(pair)) * ((span_s * span_s) * span_s));
}
