/* The greatest probability over the size of the covariance (Alfriend et al. 1999).
 *
 * The searches here run on the disc integral itself. The paper's closed forms rest on the constant
 * density, which exceeds 1 for a near miss, and its Eq. 27 misses a maximum on the boundary. Each
 * search minimises minus the logarithm of Pc, against the logarithm of a factor. */
#include "conjunction/plane/maximum.h"

#include "conjunction/plane/disc.h"
#include "conjunction/plane/plane.h"
#include "math/elementary.h"
#include "math/estimate.h"
#include "math/invariant.h"
#include "math/minimiser.h"

/* Pc is flat at its peak, so each tolerance on a factor gives about its square in Pc. The search
 * over the scale thus matches the disc integral's 1e-10. The one over the ratio is looser, since
 * each of its trials is a whole search over the scale. */
#define LOG_SCALE_TOLERANCE 1e-5
#define SCALE_LOG_PC_TOLERANCE 1e-11
#define LOG_RATIO_TOLERANCE 1e-4
#define RATIO_LOG_PC_TOLERANCE 1e-7
/* At a ratio of e^9 the objects' variances are weighted e^36 to 1, and the lesser is round-off. */
#define LARGEST_LOG_RATIO 9.0
/* The scan of ratios has this many steps either side of 1, so each is a factor of e at most. More
 * would tell closer peaks apart, at the cost of a search each. */
#define RATIO_STEPS 9u

/* The range with the widest limits in place of its zeros. */
static pcf_scale_range limits_of(const pcf_scale_range *range)
{
    const pcf_scale_range limits = {(range->least == 0.0) ? PCF_LEAST_SCALE : range->least,
                                    (range->greatest == 0.0) ? PCF_LARGEST_SCALE : range->greatest};
    return limits;
}

pcf_status pcf_check_scale_range(const pcf_scale_range *range)
{
    const pcf_scale_range limits = limits_of(range);
    const pcf_status status = pcf_check_range(limits.least, PCF_LEAST_SCALE, PCF_LARGEST_SCALE);
    return (status == PCF_OK) ? pcf_check_range(limits.greatest, limits.least, PCF_LARGEST_SCALE)
                              : status;
}

static pcf_tried_point probe_scale(const pcf_plane *plane, double log_scale)
{
    const double scale = pcf_exp(log_scale);
    const pcf_plane scaled = {{plane->miss_m[0], plane->miss_m[1]},
                              {scale * plane->sigma_m[0], scale * plane->sigma_m[1]},
                              plane->hbr_m};
    const pcf_tried_point probe = {log_scale, -pcf_log_disc(&scaled)};
    return probe;
}

/* `low` and `high` limit the logarithm of the scale. */
static pcf_tried_point best_scale(const pcf_plane *plane, double low, double high)
{
    const double gap_m = pcf_miss_distance(plane) - plane->hbr_m;
    if (!(gap_m > 0.0)) {
        /* With the mean on the disc, Pc only grows as the sigmas shrink. */
        return probe_scale(plane, low);
    }
    /* At the peak, twice the square of the scale is a weighted mean over the disc of the square of
     * the distance in sigmas. So bounds on that distance bracket the peak. */
    const double centre = pcf_sqrt(pcf_square_miss(plane));
    const double radius = plane->hbr_m / plane->sigma_m[1];
    const double nearest = pcf_max(centre - radius, gap_m / plane->sigma_m[0]);
    const double from = pcf_clamp(pcf_log(PCF_SQRT_HALF * nearest), low, high);
    const double to = pcf_clamp(pcf_log(PCF_SQRT_HALF * (centre + radius)), from, high);
    pcf_minimiser search;
    pcf_minimiser_start(&search, probe_scale(plane, from), probe_scale(plane, 0.5 * (from + to)),
                        probe_scale(plane, to));
    while (pcf_minimiser_next(&search, LOG_SCALE_TOLERANCE, SCALE_LOG_PC_TOLERANCE)) {
        (void)pcf_minimiser_tell(&search, probe_scale(plane, search.trial).value);
    }
    return search.best;
}

pcf_maximum pcf_one_scale_maximum(const pcf_plane *plane, const pcf_scale_range *range)
{
    const pcf_scale_range limits = limits_of(range);
    const pcf_tried_point best = best_scale(plane, pcf_log(limits.least), pcf_log(limits.greatest));
    pcf_maximum maximum = {pcf_exp(-best.value),
                           pcf_clamp(pcf_exp(best.x), limits.least, limits.greatest)};
    if (!(pcf_miss_distance(plane) > plane->hbr_m)) {
        maximum.scale = range->least;
    }
    if ((limits.least <= 1.0) && (limits.greatest >= 1.0)) {
        /* Not even the search's tolerance may leave the maximum below the plain value. */
        maximum.pc = pcf_max(maximum.pc, pcf_exp(pcf_log_disc(plane)));
    }
    PCF_INVARIANT((maximum.pc >= 0.0) && (maximum.pc <= 1.0));
    return maximum;
}

/* The two objects' factors are scale / ratio and scale x ratio. This is the best over the scale,
 * with the logarithms of both factors kept from `low` to `high`. */
static pcf_tried_point probe_ratio(const pcf_projection *projection, double low, double high,
                                   double log_ratio)
{
    pcf_plane plane;
    (void)pcf_principal_plane(projection, pcf_exp(log_ratio), &plane);
    const double margin = pcf_abs(log_ratio);
    const pcf_tried_point probe = {log_ratio,
                                   best_scale(&plane, low + margin, high - margin).value};
    return probe;
}

double pcf_two_scale_maximum(const pcf_projection *projection, const pcf_scale_range *range)
{
    const pcf_scale_range limits = limits_of(range);
    const double low = pcf_log(limits.least);
    const double high = pcf_log(limits.greatest);
    const double widest = pcf_min(0.5 * (high - low), LARGEST_LOG_RATIO);
    /* There may be a peak near each end, so the ratios are scanned and every peak is refined. At
     * either end of the scan, a point stands in for its own missing neighbour. */
    pcf_tried_point here = probe_ratio(projection, low, high, -widest);
    pcf_tried_point before = here;
    double least = here.value;
    for (uint32_t i = 1u; i <= ((2u * RATIO_STEPS) + 1u); i++) {
        const double share = ((double)i / (double)RATIO_STEPS) - 1.0;
        const pcf_tried_point after =
            (share > 1.0) ? here : probe_ratio(projection, low, high, share * widest);
        const double rise = pcf_max(before.value, after.value) - here.value;
        if ((here.value <= pcf_min(before.value, after.value)) && (rise > RATIO_LOG_PC_TOLERANCE)) {
            pcf_minimiser search;
            pcf_minimiser_start(&search, before, here, after);
            while (pcf_minimiser_next(&search, LOG_RATIO_TOLERANCE, RATIO_LOG_PC_TOLERANCE)) {
                const pcf_tried_point probe = probe_ratio(projection, low, high, search.trial);
                (void)pcf_minimiser_tell(&search, probe.value);
            }
            least = pcf_min(least, search.best.value);
        }
        least = pcf_min(least, after.value);
        before = here;
        here = after;
    }
    return pcf_exp(-least);
}

pcf_status pcf_plane_maximum(const pcf_plane *plane, const pcf_scale_range *range,
                             pcf_maximum *maximum)
{
    if (maximum == NULL) {
        return PCF_NULL_POINTER;
    }
    maximum->pc = 1.0;
    maximum->scale = 0.0;
    pcf_plane ordered;
    pcf_status status = (range == NULL) ? PCF_NULL_POINTER : pcf_check_plane(plane, &ordered);
    if (status == PCF_OK) {
        status = pcf_check_scale_range(range);
    }
    if (status == PCF_OK) {
        *maximum = pcf_one_scale_maximum(&ordered, range);
    }
    return status;
}
