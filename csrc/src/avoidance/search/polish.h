/* The second part of a search: from one burn to the smallest safe one near it.
 *
 * It takes turns at two moves. One changes the size until the load is just 1. The other keeps the
 * size and lowers the load, by a step in direction and time. Those steps come from a fixed random
 * sequence, and learn the shape of the valley from the ones that succeed. */
#ifndef PCF_AVOIDANCE_SEARCH_POLISH_H
#define PCF_AVOIDANCE_SEARCH_POLISH_H

#include "avoidance/search/candidate.h"

/* A step has three parts for the direction, and one for the time in radians of the orbit. */
#define PCF_STEP_PARTS 4u

typedef enum {
    PCF_POLISH_WEIGH,  /* finding the load of the first burn */
    PCF_POLISH_RESIZE, /* trying another size */
    PCF_POLISH_STEP,   /* trying a new step */
    PCF_POLISH_MIRROR  /* trying the opposite of a step that failed */
} pcf_polish_move;

typedef struct {
    pcf_candidate best;
    pcf_polish_move move;
    uint32_t left, resizes, random;
    bool knows_steepness;
    bool has_failed_step; /* whose opposite is still to be tried */
    double steepness;     /* how fast the logarithm of the load falls with that of the size */
    double shape[PCF_STEP_PARTS][PCF_STEP_PARTS]; /* takes a draw to a step */
    double draw[PCF_STEP_PARTS], step[PCF_STEP_PARTS];
} pcf_polish;

/* Tries at most `burns`, with first steps of about `step_rad`. */
void pcf_start_polish(pcf_polish *polish, const pcf_candidate *from, uint32_t burns,
                      double step_rad);

/* Sets the next burn to try, and the load beyond which it is of no interest. Returns false when
 * `best` is final. */
bool pcf_polish_next(pcf_polish *polish, const pcf_search_space *space, pcf_candidate *candidate,
                     double *cutoff);

/* Takes that burn with its load. */
void pcf_polish_tell(pcf_polish *polish, const pcf_candidate *candidate);

#endif
