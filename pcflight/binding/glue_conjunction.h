/* The plane methods over arrays, for the Python package. Not part of the flight library. */
#ifndef PCFLIGHT_GLUE_CONJUNCTION_H
#define PCFLIGHT_GLUE_CONJUNCTION_H

#include <pcflight.h>

/* BEGIN DECLARATIONS */

/* Stops at the first plane that is refused, and leaves its index in `done`. */
pcf_status glue_plane_pc(const pcf_plane *planes, size_t count, uint32_t method, double *pc,
                         size_t *done);

/* END DECLARATIONS */

#endif
