/* The parts of `pc_error`, and their sum. risk/refine/tuning.h has their weights. */
#include "risk/refine/error.h"

#include "math/nearest.h"
#include "risk/refine/tuning.h"

/* Guards against division by zero, for a mean on the surface. */
#define LEAST_GAP_M 1e-100
/* The square of a relative error is held to this, so that it cannot be infinite or NaN. */
#define LARGEST_SQUARE_ERROR 1e100

double pcf_margin_error(const pcf_peak *peak, double radius_m)
{
    double direction[3];
    const double sigmas = pcf_separating_plane(peak->mean, &peak->covariance, radius_m, direction);
    const double gap_m = pcf_abs(pcf_dot(direction, peak->mean) - radius_m);
    const double margin_sigmas = peak->margin_m * (pcf_abs(sigmas) / pcf_max(gap_m, LEAST_GAP_M));
    /* At d sigmas, the logarithm of the normal tail changes by about 1 + d for each sigma. */
    return (sigmas > -PCF_MARGIN_DEPTH_SIGMAS)
               ? (PCF_MARGIN_WEIGHT * margin_sigmas * (1.0 + pcf_max(sigmas, 0.0)))
               : 0.0;
}

static double sampling_error(const pcf_error_sources *sources)
{
    const double samples_per_time =
        (double)(int32_t)sources->sample_count / (double)(int32_t)(sources->time_count + 1u);
    return sources->entries * (sources->first_share_error *
                               pcf_sqrt(1.0 + (PCF_VARIANCE_PER_REUSED_TIME * samples_per_time)));
}

static double time_integral_error(const pcf_error_sources *sources)
{
    return sources->first_share *
           ((PCF_RULE_GAP_WEIGHT * sources->rule_gaps) + (PCF_SKIPPED_WEIGHT * sources->skipped));
}

/* The root of the sum of squares, for numbers whose squares may underflow. */
static double in_squares(double a, double b)
{
    const double greater = pcf_max(a, b);
    const double ratio = pcf_min(a, b) / pcf_max(greater, DBL_MIN);
    return greater * pcf_sqrt(1.0 + (ratio * ratio));
}

/* Independent parts add in squares, three of them as shares of the estimate so that the squares do
 * not underflow. What may hide in unresolved intervals is a bias, and is added whole. */
double pcf_standard_error(const pcf_error_sources *sources, double estimate)
{
    const double scale = pcf_max(estimate, PCF_LEAST_PROBABILITY);
    const double shares[3] = {sampling_error(sources) / scale, time_integral_error(sources) / scale,
                              sources->node_error + sources->margin_error};
    const double numerical =
        estimate * pcf_sqrt(pcf_min(pcf_dot(shares, shares), LARGEST_SQUARE_ERROR));
    return in_squares(numerical, sources->curvature_error) + sources->unresolved;
}
