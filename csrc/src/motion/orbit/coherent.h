/* The columns of a coherent track, in which one z is one whole trajectory. They are, in this order:
 * a factor of the covariance at time 0, the density's modes, and a pool for the errors of the burns
 * and the kicks of process noise, each of which is added when its time comes.
 *
 * After pcf_coherent_begin_coast, the sum of z_k times column k is that trajectory's state errors
 * at the step's start and its force errors on the step. */
#ifndef PCF_MOTION_ORBIT_COHERENT_H
#define PCF_MOTION_ORBIT_COHERENT_H

#include "motion/orbit/memory.h"

/* Makes the columns at time 0, in these two jobs. The second sets the segment's count of them. */
void pcf_coherent_start(pcf_orbit_memory *memory, uint32_t *work);
void pcf_coherent_add_later_columns(pcf_orbit_memory *memory, uint32_t *work);

/* Sets the errors that vary in time to their values on the coasting step in hand, and adds the
 * kicks at its start. */
void pcf_coherent_begin_coast(pcf_orbit_memory *memory);

/* One module's errors on the trajectory with these z, as the columns have them now. */
void pcf_coherent_errors(const pcf_orbit_memory *memory, const double *z, uint32_t member,
                         double errors[PCF_ERRORS]);

/* One error of one module in one column. */
double pcf_coherent_error(const pcf_orbit_memory *memory, uint32_t column, uint32_t member,
                          uint32_t error);

/* Moves one group of columns through the step in hand, and on a coast gives the segment their
 * curves. Returns whether that was the last group. */
bool pcf_coherent_move_group(pcf_orbit_memory *memory, uint32_t group, uint32_t *work);

#endif
