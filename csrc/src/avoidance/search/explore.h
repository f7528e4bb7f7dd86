/* The first part of a search: burns spread evenly over modules, times and directions.
 *
 * The safe burns are no convex set: a pair can be passed on either side, and a gap between two
 * neighbours may be safe where more and less are not. So the best burns are kept from several
 * regions. Sizes grow until one is safe, and from then on lie about the smallest safe one.
 *
 * A narrow gap is seldom hit. So burns that are smaller and nearly safe are kept too. */
#ifndef PCF_AVOIDANCE_SEARCH_EXPLORE_H
#define PCF_AVOIDANCE_SEARCH_EXPLORE_H

#include "avoidance/search/candidate.h"

#define PCF_REGIONS 6u

/* The best burn of each of several regions, the best first. */
typedef struct {
    uint32_t count;
    pcf_candidate kept[PCF_REGIONS];
} pcf_regions;

typedef struct {
    uint32_t drawn, left;
    double scale_m_s;
    pcf_regions best;
    pcf_regions near_misses; /* smaller than the best burn, and of none of those regions */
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
