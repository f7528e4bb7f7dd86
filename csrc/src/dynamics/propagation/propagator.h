/* Chooses the steps that a set of bodies take together, from time 0 to the horizon: each burn is a
 * step, and each coast between burns is cut into equal steps, short enough for the fastest body. */
#ifndef PCF_DYNAMICS_PROPAGATION_PROPAGATOR_H
#define PCF_DYNAMICS_PROPAGATION_PROPAGATOR_H

#include "dynamics/propagation/body.h"

/* What to propagate. It is the same on every step. */
typedef struct {
    const pcf_maneuver *maneuvers;
    const pcf_maneuver *failed_burn; /* one of them that does not fire, or null */
    pcf_body *bodies;                /* two modules, or all, or one without manoeuvres */
    uint32_t maneuver_count, body_count;
    double step_angle_rad; /* the most that a step's span times its rate may be */
} pcf_flight;

/* The time between two burns, or an early part of it where process noise needs short steps. */
typedef struct {
    double start_s, end_s;
    uint32_t step_count, steps_taken;
} pcf_coast;

typedef struct {
    pcf_flight flight;
    pcf_common_step step; /* the one in hand */
    pcf_coast coast;      /* the last one begun */
    const pcf_maneuver *last_burn;
} pcf_propagator;

/* The caller then starts each body. */
void pcf_propagator_start(pcf_propagator *propagator, const pcf_flight *flight,
                          const pcf_forces *forces, double horizon_s, uint32_t lanes);

/* Takes the next step in hand, or returns false at the horizon. The caller then moves each body. */
bool pcf_propagator_advance(pcf_propagator *propagator);

/* Whether the next advance must search the manoeuvres and the bodies, which is more work. */
static inline bool pcf_coast_is_over(const pcf_propagator *propagator)
{
    return propagator->coast.steps_taken == propagator->coast.step_count;
}

/* Whether the manoeuvre fires, comes before the horizon and moves one of the bodies. */
bool pcf_propagator_flies(const pcf_propagator *propagator, const pcf_maneuver *burn);

#endif
