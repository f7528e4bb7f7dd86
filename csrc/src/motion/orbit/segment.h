/* What screening and a track both do on a step, in this order, each with its charge of work.
 *
 * `cross` is the cross-covariance of the pair in hand, or null if it has none. It must be carried
 * once on each step, by one of the three functions that may change it. */
#ifndef PCF_MOTION_ORBIT_SEGMENT_H
#define PCF_MOTION_ORBIT_SEGMENT_H

#include "motion/orbit/memory.h"

/* Takes the propagator's next step in hand, with the grid's points on it. False at the horizon. */
bool pcf_orbit_advance(const pcf_context *context, uint32_t *work);

/* Moves one of the propagator's bodies through the step in hand. */
void pcf_orbit_move_body(pcf_orbit_memory *memory, pcf_body *body, uint32_t *work);

/* Only carries the cross-covariance to the step's end. */
void pcf_orbit_carry_cross(const pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work);

/* On a coast: carries it, and sets the pair's size and the segment's mean and numerical margin. */
void pcf_orbit_begin_segment(pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work);

/* On a coast: makes a new factor of the pair's covariance at the step's start. */
void pcf_orbit_factor_pair(pcf_orbit_memory *memory, const pcf_matrix *cross, uint32_t *work);

/* After that: begins the segment, and sets `columns.relative` from the factor. The segment has no
 * curves for these columns yet. */
void pcf_orbit_move_factor(pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work);

/* Gives the segment the curves of those columns, in one of their two forms. */
void pcf_orbit_fit_curves(pcf_orbit_memory *memory, const pcf_column_ends *ends, uint32_t *work);

#endif
