/* The first part of a search: burns spread evenly over modules, times and directions.
 *
 * The safe burns are no convex set: a pair can be passed on either side, and a gap between two
 * neighbours may be safe where more and less are not. So the best burns are kept from several
 * regions. Sizes grow until one is safe, and from then on lie about the smallest safe one. */
#ifndef PCF_AVOIDANCE_SEARCH_EXPLORE_H
#define PCF_AVOIDANCE_SEARCH_EXPLORE_H

#include "avoidance/search/candidate.h"

#define PCF_REGIONS 6u

typedef struct {
    uint32_t drawn, left;
    double scale_m_s;
    uint32_t count;
    pcf_candidate kept[PCF_REGIONS]; /* the best first */
} pcf_exploration;

/* Tries so many burns, once their size has stopped growing. */
void pcf_start_exploring(pcf_exploration *exploration, const pcf_search_space *space,
                         uint32_t burns);

/* Draws the next burn, and sets the load beyond which it is of no interest. Returns false if it is
 * of no interest anyway. */
bool pcf_draw_candidate(pcf_exploration *exploration, const pcf_search_space *space,
                        pcf_candidate *candidate, double *cutoff);

/* Takes a drawn burn whose load is within that cutoff. */
void pcf_keep_candidate(pcf_exploration *exploration, const pcf_search_space *space,
                        const pcf_candidate *candidate);

#endif
