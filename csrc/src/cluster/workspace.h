/* How the caller's workspace is shared out. */
#ifndef PCF_WORKSPACE_H
#define PCF_WORKSPACE_H

#include "cluster/motion.h"

/* At the head of the workspace, for the state of a sliced assessment. */
#define PCF_RUN_DOUBLES 48u

/* Makes the plan, with its memory, and checks the workspace and the cross-covariances' indices. */
pcf_status pcf_prepare(const pcf_scenario *scenario, double *workspace, size_t workspace_doubles,
                       pcf_plan *plan, void **refiner);

#define PCF_DOUBLES_OF(type) ((sizeof(type) + (sizeof(double) - 1u)) / sizeof(double))

#endif
