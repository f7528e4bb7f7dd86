/* A threat that passes fast, as the planner keeps it: its encounter plane, in which a burn moves
 * the miss and adds its execution error. */
#ifndef PCF_AVOIDANCE_FORECAST_FAST_PASS_H
#define PCF_AVOIDANCE_FORECAST_FAST_PASS_H

#include "avoidance/forecast/response.h"
#include "conjunction/plane/projection.h"

typedef struct {
    pcf_projection projection; /* without the burn */
    pcf_position_partials partials;
    double axes_ric[2][3]; /* the plane's x and y, in the axes of the module that burns */
    double start_s;        /* of the encounter: a later burn does nothing for it */
} pcf_fast_pass;

/* Completes a pass that has its `start_s`, and its `projection` along this relative velocity at
 * `time_s`. `flown` is null, or a burn whose effect is in that; `map` is then set for its time. */
void pcf_start_fast_pass(const double velocity_inertial[3], double time_s, const pcf_burn_map *map,
                         const pcf_maneuver *flown, pcf_fast_pass *pass);

/* The disc integral after the burn, or 0 where that is over `far_sigmas` away. `map` is set for the
 * burn's time. It may take a whole job. */
double pcf_fast_pass_risk(const pcf_fast_pass *pass, const pcf_burn_map *map,
                          const pcf_maneuver *burn, double far_sigmas, uint32_t *work);

#endif
