#include "avoidance/search/search.h"

#include "math/invariant.h"
#include "math/lanes.h"

#define SEARCH_KINDS 4u

/* How many burns each kind of search tries. docs/planner.md has what these reach. */
typedef struct {
    uint32_t explored;   /* at one time and in all directions */
    uint32_t per_region; /* 0 polishes the best region alone */
    uint32_t finishing;
} search_effort;

static const search_effort search_efforts[SEARCH_KINDS] = {
    [PCF_SEARCH_QUICK] = {12u, 0u, 8u},
    [PCF_SEARCH_CONVEX] = {250u, 30u, 120u},
    [PCF_SEARCH_FULL] = {800u, 26u, 90u},
    [PCF_SEARCH_NEAR_BEST] = {0u, 0u, 30u},
};

/* A window takes more burns to explore: as many again for each so many radians of it, up to a
 * limit. In-track burns take fewer. */
#define RADIANS_PER_EFFORT 8.0
#define GREATEST_WINDOW_EFFORT 4.0
#define IN_TRACK_SAVING 4u
/* A region is passed over if its best burn is this many times the best so far. */
#define HOPELESS_RATIO 1.4
#define POLISHED_NEAR_MISSES 3u

/* The first steps of a polish: in a region, in the best one, and near the last search's best. */
#define REGION_STEP_RAD 0.3
#define FINISHING_STEP_RAD 0.15
#define NEAR_STEP_RAD 0.03

static void start_finishing(pcf_search *search, double step_rad)
{
    pcf_start_polish(&search->polish, &search->best, search_efforts[search->kind].finishing,
                     step_rad);
    search->stage = PCF_SEARCH_FINISH;
}

void pcf_start_search(pcf_search *search, pcf_search_kind kind)
{
    const pcf_search_space *space = &search->space;
    PCF_INVARIANT((space->least_m_s > 0.0) && (space->least_m_s <= space->limit_m_s));
    PCF_INVARIANT((space->earliest_s <= space->latest_s) && (space->burner_count > 0u));
    search->kind = kind;
    if (kind == PCF_SEARCH_NEAR_BEST) {
        start_finishing(search, NEAR_STEP_RAD);
        return;
    }
    const double window_rad = (space->latest_s - space->earliest_s) / space->radian_s;
    const double effort = pcf_min(1.0 + (window_rad / RADIANS_PER_EFFORT), GREATEST_WINDOW_EFFORT);
    uint32_t burns = (uint32_t)(int32_t)(effort * (double)(int32_t)search_efforts[kind].explored);
    burns /= space->in_track_only ? IN_TRACK_SAVING : 1u;
    pcf_start_exploring(&search->exploration, space, burns);
    search->stage = PCF_SEARCH_EXPLORE;
}

/* The burn that region `region` starts from: the best regions come first, then the near misses.
 * Null if there is none, or if it is not worth polishing. */
static const pcf_candidate *start_of_region(const pcf_search *search, uint32_t region)
{
    const pcf_exploration *exploration = &search->exploration;
    const pcf_candidate *best = &search->best;
    if (region >= PCF_REGIONS) {
        const uint32_t miss = region - PCF_REGIONS;
        const bool is_smaller = (miss < exploration->near_misses.count) &&
                                (exploration->near_misses.kept[miss].size_m_s < best->size_m_s);
        return is_smaller ? &exploration->near_misses.kept[miss] : NULL;
    }
    if (region >= exploration->best.count) {
        return NULL;
    }
    const pcf_candidate *kept = &exploration->best.kept[region];
    const bool is_promising =
        pcf_is_safe(kept) && (kept->size_m_s < (HOPELESS_RATIO * best->size_m_s));
    return (is_promising || !pcf_is_safe(best)) ? kept : NULL;
}

/* Polishes the next region from this one on, or else the best burn so far. */
static void go_to_region(pcf_search *search, uint32_t first)
{
    const uint32_t burns = search_efforts[search->kind].per_region;
    for (uint32_t region = first; (burns > 0u) && (region < (PCF_REGIONS + POLISHED_NEAR_MISSES));
         region++) {
        const pcf_candidate *start = start_of_region(search, region);
        if (start != NULL) {
            pcf_start_polish(&search->polish, start, burns, REGION_STEP_RAD);
            search->stage = PCF_SEARCH_REGIONS;
            search->region = region;
            return;
        }
    }
    start_finishing(search, FINISHING_STEP_RAD);
}

pcf_search_state pcf_search_next(pcf_search *search)
{
    pcf_exploration *exploration = &search->exploration;
    if (search->stage == PCF_SEARCH_EXPLORE) {
        if (exploration->left > 0u) {
            return pcf_draw_candidate(exploration, &search->space, &search->asked, &search->cutoff)
                       ? PCF_SEARCH_ASKS
                       : PCF_SEARCH_BUSY;
        }
        /* The first burn that counts is kept, whatever its load. */
        PCF_INVARIANT(exploration->best.count > 0u);
        search->best = exploration->best.kept[0];
        go_to_region(search, 0u);
        return PCF_SEARCH_BUSY;
    }
    if (pcf_polish_next(&search->polish, &search->space, &search->asked, &search->cutoff)) {
        return PCF_SEARCH_ASKS;
    }
    if (search->stage == PCF_SEARCH_FINISH) {
        search->best = search->polish.best;
        return PCF_SEARCH_ENDED;
    }
    if (pcf_is_better(&search->polish.best, &search->best)) {
        search->best = search->polish.best;
    }
    go_to_region(search, search->region + 1u);
    return PCF_SEARCH_BUSY;
}

void pcf_search_tell(pcf_search *search, double load)
{
    search->asked.load = load;
    if (search->stage != PCF_SEARCH_EXPLORE) {
        pcf_polish_tell(&search->polish, &search->asked);
    } else if (load <= search->cutoff) {
        pcf_keep_candidate(&search->exploration, &search->space, &search->asked);
    }
}
