/* Clohessy-Wiltshire motion as a model of motion. */
#ifndef PCF_MOTION_CW_MODEL_H
#define PCF_MOTION_CW_MODEL_H

#include "motion/model.h"

const pcf_dynamics *pcf_cw_dynamics(void);

/* Whether the scenario has nothing but what the closed form covers. Its module count is in range.
 */
bool pcf_cw_covers(const pcf_scenario *scenario);

/* Whether the closed form would give this pair a wrong `pc`. */
bool pcf_cw_needs_orbits(const pcf_context *context, const pcf_module_pair *pair);

#endif
