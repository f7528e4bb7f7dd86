/* The warnings that a scenario leaves out a force which matters on its orbit and horizon. */
#ifndef PCF_CLUSTER_OMITTED_FORCES_H
#define PCF_CLUSTER_OMITTED_FORCES_H

#include "motion/context.h"

/* PCF_WARN_NO_DRAG and PCF_WARN_NO_RADIATION, for the orbit of a module with a sound estimate. */
uint32_t pcf_omitted_forces(const pcf_context *context, uint32_t module);

#endif
