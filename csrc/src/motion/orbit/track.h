/* One pair on real orbits: the functions of motion/model.h for tracks and for a history's grid. */
#ifndef PCF_MOTION_ORBIT_TRACK_H
#define PCF_MOTION_ORBIT_TRACK_H

#include "motion/model.h"

void pcf_orbit_open_track(const pcf_context *context, const pcf_module_pair *pair, bool coherent,
                          uint32_t variant, uint32_t *work);
pcf_track_state pcf_orbit_next_segment(const pcf_context *context, pcf_segment *segment,
                                       uint32_t *work);

pcf_status pcf_orbit_open_grid(const pcf_context *context, const pcf_module_pair *pair);
pcf_status pcf_orbit_next_block(const pcf_context *context, pcf_grid_steps *grid);

#endif
