#include "avoidance/forecast/response.h"

#include "dynamics/frames.h"
#include "math/linear.h"

/* On a circular orbit an impulse moves a module by at most 3.9 times its size times the time. */
#define GREATEST_CIRCULAR_GAIN 4.0

bool pcf_start_burn_map(const double state_inertial[6], double epoch_s, pcf_burn_map *map)
{
    map->epoch_s = epoch_s;
    map->burn_time_s = DBL_MAX;
    return pcf_two_body_from_state(state_inertial, &map->orbit);
}

void pcf_mapped_state(const pcf_burn_map *map, double time_s, double state_inertial[6],
                      double partials[6][6])
{
    static const double unchanged[6] = {0.0};
    /* The orbit's own elements never fail. */
    (void)pcf_two_body_state(&map->orbit, unchanged, time_s - map->epoch_s, state_inertial,
                             partials);
}

static void axes_and_partials(const pcf_burn_map *map, double time_s, pcf_ric *ric,
                              double partials[6][6])
{
    static const pcf_ric no_axes = {{{0.0}}, 0.0, 0.0, 0.0};
    double state[6];
    pcf_mapped_state(map, time_s, state, partials);
    if (!pcf_ric_of(state, ric)) {
        *ric = no_axes;
    }
}

void pcf_set_burn_time(pcf_burn_map *map, double time_s)
{
    pcf_ric ric;
    double partials[6][6];
    axes_and_partials(map, time_s, &ric, partials);
    for (uint32_t axis = 0u; axis < 3u; axis++) {
        for (uint32_t i = 0u; i < 3u; i++) {
            map->by_impulse[axis][i] = 0.0;
            map->by_impulse[axis][i + 3u] = ric.axes[axis][i];
        }
    }
    pcf_errors_to_elements(partials, &map->by_impulse[0][0], 3u, 6u);
    map->burn_time_s = time_s;
}

void pcf_position_partials_at(const pcf_burn_map *map, double time_s,
                              pcf_position_partials *partials)
{
    pcf_ric ric;
    double inertial[6][6];
    axes_and_partials(map, time_s, &ric, inertial);
    for (uint32_t i = 0u; i < PCF_IN_PLANE_ELEMENTS; i++) {
        partials->radial[i] = pcf_dot(ric.axes[0], inertial[i]);
        partials->in_track[i] = pcf_dot(ric.axes[1], inertial[i]);
    }
    partials->cross_track[0] = pcf_dot(ric.axes[2], inertial[PCF_ELEMENT_P]);
    partials->cross_track[1] = pcf_dot(ric.axes[2], inertial[PCF_ELEMENT_Q]);
}

/* An eccentric orbit gains by the ratio of its greatest speed to its least. */
double pcf_greatest_response(const pcf_burn_map *map, double span_s)
{
    const double k = map->orbit.elements[PCF_ELEMENT_K];
    const double h = map->orbit.elements[PCF_ELEMENT_H];
    const double eccentricity = pcf_sqrt((k * k) + (h * h));
    return (GREATEST_CIRCULAR_GAIN * span_s) * ((1.0 + eccentricity) / (1.0 - eccentricity));
}
