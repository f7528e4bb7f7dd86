/* What an impulse does to a module's later position, to first order and under two-body motion.
 *
 * An impulse changes the orbital elements once and for all, and the elements set the position at
 * any later time. So the response is the product of a factor that depends on the time of the burn
 * alone, and one that depends on the later time alone. Impulses and positions are in the module's
 * own RIC axes, in which motion in the orbit's plane and across it are independent. */
#ifndef PCF_AVOIDANCE_FORECAST_RESPONSE_H
#define PCF_AVOIDANCE_FORECAST_RESPONSE_H

#include "dynamics/elements.h"
#include "math/lanes.h"

/* The elements before this index move a module in its orbit's plane, and the rest across it. */
#define PCF_IN_PLANE_ELEMENTS 4u

/* A module's orbit, with the change of its elements for a unit impulse along each axis. */
typedef struct {
    pcf_two_body orbit;
    double epoch_s;     /* the orbit's time 0, on the clock of the burns */
    double burn_time_s; /* that `by_impulse` is for */
    double by_impulse[3][6];
} pcf_burn_map;

/* The derivatives of the position by the elements. */
typedef struct {
    double radial[PCF_IN_PLANE_ELEMENTS], in_track[PCF_IN_PLANE_ELEMENTS], cross_track[2];
} pcf_position_partials;

/* The derivatives of the position by the impulse, in seconds. */
typedef struct {
    double radial[2], in_track[2]; /* by a radial impulse, and by an in-track one */
    double cross_track;
} pcf_response;

/* The cost of pcf_set_burn_time, and of pcf_position_partials_at, in the unit of pcf_resume. */
#define PCF_BURN_MAP_WORK 6u
#define PCF_PARTIALS_WORK 4u

/* Returns false, and nothing of use, unless the state is on a bound orbit. */
bool pcf_start_burn_map(const double state_inertial[6], double epoch_s, pcf_burn_map *map);

void pcf_set_burn_time(pcf_burn_map *map, double time_s);

/* The state at `time_s`, and its derivatives by the elements unless `partials` is null. */
void pcf_mapped_state(const pcf_burn_map *map, double time_s, double state_inertial[6],
                      double partials[6][6]);

void pcf_position_partials_at(const pcf_burn_map *map, double time_s,
                              pcf_position_partials *partials);

/* About the most that a unit impulse can move the module within `span_s`. */
double pcf_greatest_response(const pcf_burn_map *map, double span_s);

PCF_INLINE double pcf_in_plane_dot(const double *a, const double *b)
{
    return ((a[0] * b[0]) + (a[1] * b[1])) + ((a[2] * b[2]) + (a[3] * b[3]));
}

PCF_INLINE void pcf_response_of(const pcf_position_partials *partials, const pcf_burn_map *map,
                                pcf_response *response)
{
    for (uint32_t axis = 0u; axis < 2u; axis++) {
        response->radial[axis] = pcf_in_plane_dot(partials->radial, map->by_impulse[axis]);
        response->in_track[axis] = pcf_in_plane_dot(partials->in_track, map->by_impulse[axis]);
    }
    response->cross_track = (partials->cross_track[0] * map->by_impulse[2][PCF_ELEMENT_P]) +
                            (partials->cross_track[1] * map->by_impulse[2][PCF_ELEMENT_Q]);
}

/* How far the impulse moves the module. */
PCF_INLINE void pcf_displacement(const pcf_response *response, const double delta_v_ric[3],
                                 double moved_ric[3])
{
    moved_ric[0] = (response->radial[0] * delta_v_ric[0]) + (response->radial[1] * delta_v_ric[1]);
    moved_ric[1] =
        (response->in_track[0] * delta_v_ric[0]) + (response->in_track[1] * delta_v_ric[1]);
    moved_ric[2] = response->cross_track * delta_v_ric[2];
}

/* How far a unit impulse on each axis moves it along a direction. */
PCF_INLINE void pcf_response_along(const pcf_response *response, const double direction_ric[3],
                                   double by_axis[3])
{
    for (uint32_t axis = 0u; axis < 2u; axis++) {
        by_axis[axis] = (direction_ric[0] * response->radial[axis]) +
                        (direction_ric[1] * response->in_track[axis]);
    }
    by_axis[2] = direction_ric[2] * response->cross_track;
}

#endif
