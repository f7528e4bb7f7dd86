/* The search for the smallest burn whose load is at most 1, or else for the least load. It knows
 * nothing of orbits: it asks for the load of one burn after another.
 *
 * It explores, polishes the best burn of each region a little, and then the best of those fully. */
#ifndef PCF_AVOIDANCE_SEARCH_SEARCH_H
#define PCF_AVOIDANCE_SEARCH_SEARCH_H

#include "avoidance/search/explore.h"
#include "avoidance/search/polish.h"

typedef enum {
    PCF_SEARCH_QUICK,    /* any safe burn that is not far too large */
    PCF_SEARCH_CONVEX,   /* the smallest, where those that are not safe form one convex set */
    PCF_SEARCH_FULL,     /* the smallest */
    PCF_SEARCH_NEAR_BEST /* the smallest near the last search's best */
} pcf_search_kind;

typedef enum {
    PCF_SEARCH_EXPLORE,
    PCF_SEARCH_REGIONS, /* polishing the kept burn `region` */
    PCF_SEARCH_FINISH
} pcf_search_stage;

typedef enum { PCF_SEARCH_ASKS, PCF_SEARCH_BUSY, PCF_SEARCH_ENDED } pcf_search_state;

typedef struct {
    pcf_search_space space; /* set by the caller */
    pcf_search_kind kind;
    pcf_search_stage stage;
    uint32_t region;
    pcf_exploration exploration;
    pcf_polish polish;
    pcf_candidate asked; /* whose load is wanted, unless it exceeds `cutoff` */
    double cutoff;
    pcf_candidate best;
} pcf_search;

/* The most that either of the last two functions costs, in the unit of pcf_resume. */
#define PCF_SEARCH_WORK 2u

void pcf_start_search(pcf_search *search, pcf_search_kind kind);

/* With PCF_SEARCH_ASKS, the caller tells the load before it calls this again. */
pcf_search_state pcf_search_next(pcf_search *search);
void pcf_search_tell(pcf_search *search, double load);

#endif
