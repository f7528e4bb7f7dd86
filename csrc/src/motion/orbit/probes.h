/* The probes of motion/model.h: likely trajectories of a pair, flown without linearising.
 *
 * They take two passes over a coherent track. The first aims them. In the second they fly beside
 * the track, from which they take the errors of the forces, of the burns and of the noise. */
#ifndef PCF_MOTION_ORBIT_PROBES_H
#define PCF_MOTION_ORBIT_PROBES_H

#include "motion/model.h"

void pcf_orbit_open_probes(const pcf_context *context, const pcf_module_pair *pair, double hint_s,
                           uint32_t *work);
pcf_track_state pcf_orbit_next_probe(const pcf_context *context, pcf_probe *probe, uint32_t *work);

#endif
