/* What a pair's segment leaves out of radiation and of process noise, both of which can change
 * faster than a step resolves. docs/orbit-margins.md derives every term. */
#ifndef PCF_MOTION_ORBIT_FORCE_MARGIN_H
#define PCF_MOTION_ORBIT_FORCE_MARGIN_H

#include "motion/orbit/margin.h"

/* How far radiation may take the pair from the segment, most of all across the shadow's edge. */
double pcf_radiation_margin(const pcf_pair_step *pair, const pcf_pair_size *size);

/* Kicks give the position nearly the variance that white noise does. This is the shift that would
 * change a probability by as much as the difference. */
double pcf_kick_margin(const pcf_pair_step *pair, const pcf_pair_size *size);

/* That shift at the step's end alone, as a share of the least sigma. */
double pcf_kicks_in_sigmas(const pcf_pair_step *pair, const pcf_pair_size *size);

/* How far white noise takes a path from a smooth one within the step. That changes the distribution
 * at no instant, so only a bound over continuous time needs it. */
double pcf_roughness_margin(const pcf_pair_step *pair);

#endif
