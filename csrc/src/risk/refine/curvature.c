#include "risk/refine/curvature.h"

#include "math/elementary.h"
#include "risk/bound/nearest.h"
#include "risk/refine/instant.h"

/* Its normal tail is just above PCF_LEAST_PROBABILITY, so that no sum is 0. */
#define FURTHEST_SIGMAS 37.0
/* Keeps a small tail over a large volume from underflowing. */
#define MASS_FACTOR 1e60

void pcf_curvature_start(pcf_curvature_sums *sums, double radius_m)
{
    const pcf_curvature_sums none = {.radius_m = radius_m};
    *sums = none;
}

/* To the separating plane, with the mean moved by so many of the probe's shifts. */
static double sigmas_after(const pcf_probe *probe, double shifts, double radius_m)
{
    double mean[3];
    double direction[3];
    for (uint32_t i = 0u; i < 3u; i++) {
        mean[i] = probe->mean[i] + (shifts * probe->shift_m[i]);
    }
    return pcf_separating_plane(mean, &probe->covariance, radius_m, direction);
}

static double tail_of(double sigmas)
{
    return pcf_normal_tail(pcf_clamp(sigmas, -FURTHEST_SIGMAS, FURTHEST_SIGMAS));
}

void pcf_curvature_add(pcf_curvature_sums *sums, const pcf_probe *probe)
{
    const double linear = sigmas_after(probe, 0.0, sums->radius_m);
    double nearest = linear;
    double furthest = linear;
    /* A shift that is larger than the sphere could jump over it, so the sizes between are tried
     * too.
     */
    for (int32_t shifts = -PCF_SHIFTS_OF_MARGIN; shifts <= PCF_SHIFTS_OF_MARGIN; shifts++) {
        const double sigmas = sigmas_after(probe, (double)shifts, sums->radius_m);
        nearest = pcf_min(sigmas, nearest);
        furthest = pcf_max(sigmas, furthest);
    }
    const double slack = (double)PCF_SHIFTS_OF_MARGIN * probe->drift_sigmas;
    /* The mass goes as the tail over the volume that it is spread through. */
    const double weight = MASS_FACTOR / pcf_spread_volume(&probe->covariance, sums->radius_m);
    sums->tails += tail_of(linear);
    sums->linear += weight * tail_of(linear);
    sums->most += weight * tail_of(nearest - slack);
    sums->least += weight * tail_of(furthest + slack);
}

double pcf_curvature_error(const pcf_curvature_sums *sums, double estimate)
{
    const double scale = pcf_max(estimate, PCF_LEAST_PROBABILITY);
    if (!(sums->tails > (PCF_LEAST_PROBED_SHARE * scale))) {
        return 1.0;
    }
    const double change = pcf_max(sums->most - sums->linear, sums->linear - sums->least);
    return pcf_min((change * (scale / sums->linear)) / (double)PCF_SHIFTS_OF_MARGIN, 1.0);
}

double pcf_curvature_kept_share(const pcf_curvature_sums *sums)
{
    return (sums->linear > 0.0) ? (sums->least / sums->linear) : 0.0;
}
