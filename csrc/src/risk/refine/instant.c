/* The measures of an instant. Its score only picks the peak, so a poor score loosens `lower` but
 * cannot make it wrong. */
#include "risk/refine/instant.h"

#include "math/elementary.h"
#include "math/nearest.h"
#include "motion/moments.h"

/* The logarithm of the normal tail at d sigmas is within about 1.4 of -0.45 (d + 1)^2, up to
 * d = 6. Below d = -1 it is taken as 0. */
#define LOG_TAIL_CURVE 0.45
/* Where that is flat, this slope per sigma still favours the instant that is deeper inside. */
#define DEPTH_PREFERENCE 1e-3

/* The logarithm to within 0.06, plus a constant. The high word of a double is its exponent and 20
 * bits of its fraction. */
static double rough_log(double x)
{
    return (double)(int32_t)(pcf_to_bits(x) >> 32u) * (PCF_LN2 * 0x1p-20);
}

double pcf_spread_volume(const pcf_symmetric *covariance, double radius_m)
{
    const double added = pcf_sphere_variance(radius_m);
    const pcf_vector zero = {0.0, 0.0, 0.0};
    pcf_symmetric sum = *covariance;
    sum.xx += added;
    sum.yy += added;
    sum.zz += added;
    const double determinant = pcf_quadratic_form(&sum, &zero).scaled_determinant / sum.xx;
    /* Only round-off can make it less than that of the sphere alone. */
    return pcf_sqrt(pcf_max(determinant, added * added * added));
}

/* The mass inside goes as the tail beyond the plane, over the volume that it is spread through. */
static double score_of(const pcf_instant *instant)
{
    const double shifted = pcf_max(instant->sigmas + 1.0, 0.0);
    const double log_tail =
        (-LOG_TAIL_CURVE * (shifted * shifted)) - (DEPTH_PREFERENCE * instant->sigmas);
    return log_tail - rough_log(instant->volume);
}

pcf_instant pcf_instant_at(const pcf_segment *segment, double s, double radius_m, pcf_peak *peak)
{
    pcf_instant instant = {.s = s};
    double mean[3];
    pcf_symmetric covariance;
    pcf_position_at(segment, s, mean, &covariance);
    instant.sigmas = pcf_clamp(pcf_separating_plane(mean, &covariance, radius_m, instant.direction),
                               -PCF_FAR_SIGMAS, PCF_FAR_SIGMAS);
    instant.central = pcf_dot(mean, mean) < (0.25 * (radius_m * radius_m));
    instant.volume = pcf_spread_volume(&covariance, radius_m);
    const double score = score_of(&instant);
    if (score > peak->score) {
        const pcf_peak better = {score, {mean[0], mean[1], mean[2]}, segment->margin_m, covariance};
        *peak = better;
    }
    return instant;
}
