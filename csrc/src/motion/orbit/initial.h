/* From a scenario's estimates, in either frame, to inertial bodies at time 0. */
#ifndef PCF_MOTION_ORBIT_INITIAL_H
#define PCF_MOTION_ORBIT_INITIAL_H

#include "dynamics/propagation/body.h"
#include "motion/context.h"

/* Starts a body from a module whose estimate has been checked. */
void pcf_orbit_start_body(const pcf_context *context, pcf_common_step *common, uint32_t module,
                          pcf_body *body);

/* E[error of first x error of second transposed] at time 0, in inertial axes. */
void pcf_orbit_initial_cross(const pcf_context *context, const pcf_module_pair *pair,
                             pcf_matrix *cross);

#endif
