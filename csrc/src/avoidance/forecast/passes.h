/* The passes of a pair, found along its stretches in order of time. A pass is a least distance to
 * contact, in sigmas: within a stretch, or at an end of a run of them. */
#ifndef PCF_AVOIDANCE_FORECAST_PASSES_H
#define PCF_AVOIDANCE_FORECAST_PASSES_H

#include "avoidance/forecast/stretch.h"

/* Bounds the search for a least distance within a stretch, which typically takes three looks. */
#define PCF_MOST_PASS_LOOKS 10u
#define PCF_MOST_STRETCH_WORK                                                                      \
    (PCF_MOVE_WORK + ((PCF_MOST_PASS_LOOKS + 2u) * PCF_LOOK_WORK) + (2u * PCF_PASS_RISK_WORK))

typedef struct {
    bool is_open; /* a run of near stretches is under way */
    pcf_moved_stretch moved;
    pcf_look end; /* of that run's last stretch, which is `moved` */
} pcf_pass_walk;

/* Takes the next stretch of the run, or begins a run with it, once `walk->moved` is set. Returns
 * whether a pass lies within it or at its start, and then sets `look`. It also gives the stretch a
 * plane that suits this burn. */
bool pcf_walk_stretch(pcf_pass_walk *walk, pcf_stretch *stretch, pcf_look *look, uint32_t *work);

/* Ends the run. Returns whether the pair was still closing in, so that `walk->end` is a pass. */
bool pcf_end_walk(pcf_pass_walk *walk);

#endif
