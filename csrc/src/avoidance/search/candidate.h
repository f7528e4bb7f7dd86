/* A burn as the search sees it, and the limits on it. */
#ifndef PCF_AVOIDANCE_SEARCH_CANDIDATE_H
#define PCF_AVOIDANCE_SEARCH_CANDIDATE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint32_t first_burner, burner_count;
    double earliest_s, latest_s;
    double radian_s; /* the time in which the orbit turns by a radian */
    double least_m_s, limit_m_s;
    bool in_track_only;
} pcf_search_space;

typedef struct {
    uint32_t burner;
    double time_s, size_m_s, direction_ric[3];
    double load; /* see forecast/forecast.h */
} pcf_candidate;

static inline bool pcf_is_safe(const pcf_candidate *candidate)
{
    return candidate->load <= 1.0;
}

/* Safe burns rank by size and before all others, which rank by load. In a tie, `b` stays. */
static inline bool pcf_is_better(const pcf_candidate *a, const pcf_candidate *b)
{
    return (pcf_is_safe(a) && pcf_is_safe(b)) ? (a->size_m_s < b->size_m_s) : (a->load < b->load);
}

static inline bool pcf_time_is_free(const pcf_search_space *space)
{
    return space->latest_s > space->earliest_s;
}

#endif
