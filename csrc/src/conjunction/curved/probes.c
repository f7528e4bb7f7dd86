/* The distance, the entry rate and the mass inside the sphere at one time of a curved encounter. */
#include "conjunction/curved/probes.h"

#include "conjunction/curved/overlap.h"
#include "math/lanes.h"
#include "risk/sphere/integrals.h"

/* Of the quadrature over the sphere. With this level a fast pass is within 1% of the disc integral;
 * the next would take four times the work. */
#define SPHERE_LEVEL 2u

static pcf_sphere hard_body(const pcf_curved_encounter *encounter)
{
    const pcf_sphere sphere = {encounter->hbr_m, SPHERE_LEVEL, pcf_choose_lanes(0u)};
    return sphere;
}

/* Of the latest linearisation, whose distance was `sigmas`. */
static double latest_rate(const pcf_curved_encounter *encounter, double sigmas)
{
    const pcf_sphere sphere = hard_body(encounter);
    return (sigmas > PCF_UNDERFLOW_SIGMAS) ? 0.0 : pcf_rate_into(&sphere, &encounter->relative);
}

double pcf_contact_rate(pcf_curved_encounter *encounter, double time_s)
{
    return latest_rate(encounter, pcf_overlap_at(encounter, time_s).sigmas);
}

pcf_tried_point pcf_probe_distance(pcf_contact_integral *integral, double time_s)
{
    const pcf_overlap overlap = pcf_overlap_at(integral->encounter, time_s);
    const pcf_tried_point distance = {time_s, overlap.sigmas};
    if (distance.value < integral->nearest.value) {
        integral->nearest = distance;
    }
    if (!overlap.converged) {
        integral->least_unconverged_sigmas =
            pcf_min(integral->least_unconverged_sigmas, distance.value);
    }
    integral->probes_left -= 1.0;
    return distance;
}

pcf_tried_point pcf_probe_rate(pcf_contact_integral *integral, double time_s)
{
    const double sigmas = pcf_probe_distance(integral, time_s).value;
    const pcf_tried_point rate = {time_s, latest_rate(integral->encounter, sigmas)};
    if (rate.value > integral->peak.value) {
        integral->peak = rate;
    }
    return rate;
}

double pcf_probe_mass(pcf_contact_integral *integral, double time_s)
{
    const pcf_sphere sphere = hard_body(integral->encounter);
    const bool far = pcf_probe_distance(integral, time_s).value > PCF_UNDERFLOW_SIGMAS;
    const double mass = far ? 0.0 : pcf_mass_within(&sphere, &integral->encounter->relative);
    integral->greatest_mass = pcf_max(integral->greatest_mass, mass);
    return mass;
}

double pcf_distance_beyond_nearest(const pcf_contact_integral *integral, double square_excess)
{
    const double least = pcf_max(integral->nearest.value, 0.0);
    return pcf_sqrt((least * least) + square_excess);
}
