/* The search that is left when the forecast has proved wrong: it keeps a burn's time and direction,
 * and finds its size from trials alone. The size grows until a trial is met, and then closes in
 * from both sides. */
#ifndef PCF_AVOIDANCE_SEARCH_BRACKET_H
#define PCF_AVOIDANCE_SEARCH_BRACKET_H

#include "avoidance/search/candidate.h"

/* Bounds the work. So many trials can grow the least burn to 0.8 m/s. */
#define PCF_MOST_BRACKET_TRIALS 10u

typedef struct {
    double size_m_s; /* 0 if this end is not known */
    double risk;
} pcf_bracket_end;

typedef struct {
    pcf_bracket_end failed, met;
    double target;
    uint32_t trials;
    bool was_met; /* the latest trial */
    bool stalls;  /* the last two moved the same end, so the next halves the bracket */
} pcf_bracket;

void pcf_start_bracket(pcf_bracket *bracket, double target);

void pcf_bracket_tell(pcf_bracket *bracket, pcf_bracket_end trial, bool is_met);

/* The next size to try, once a trial has been told. 0 if none is left that could save this share.
 */
double pcf_bracket_next(pcf_bracket *bracket, const pcf_search_space *space, double saving);

#endif
