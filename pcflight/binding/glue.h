/* What the Python package needs beyond the public header. Not part of the flight library. */
#ifndef PCFLIGHT_GLUE_H
#define PCFLIGHT_GLUE_H

#include <pcflight.h>

/* BEGIN DECLARATIONS */

/* From contiguous arrays of 6, 36 and 1 values per module. `drags` may be null. */
void glue_fill_modules(pcf_module *modules, size_t count, const double *states,
                       const double *covariances, const double *radii, const double *drags);

/* Each result's cluster carries its own status. */
void glue_assess_batch(pcf_scenario **scenarios, pcf_result **results, size_t count,
                       double *workspace, size_t workspace_doubles);

/* The scenario's number of steps, or 0 if it is refused. */
uint32_t glue_steps(const pcf_scenario *scenario);

/* Doubles per vector on the path that this CPU takes. */
uint32_t glue_lanes(void);

/* The named elementary function of the core on each x. Returns 0 for an unknown name. */
int glue_elementary(const char *name, const double *x, double *y, size_t count);

/* END DECLARATIONS */

#endif
