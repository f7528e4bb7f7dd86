/* The search that is left when the forecast has proved wrong: it keeps a burn's time and direction,
 * and finds its size from trials alone. The size doubles until a trial is met, and then closes in
 * from both sides. */
#ifndef PCF_AVOIDANCE_SEARCH_BRACKET_H
#define PCF_AVOIDANCE_SEARCH_BRACKET_H

#include "avoidance/search/candidate.h"

/* Bounds the work. So many trials close a bracket of 16 to 1 to within 1%, by halving alone. */
#define PCF_MOST_BRACKET_TRIALS 10u

typedef struct {
    double size_m_s; /* 0 if this end is not known */
    double risk;
} pcf_bracket_end;

typedef struct {
    pcf_bracket_end failed, met;
    double target;
    uint32_t trials;
} pcf_bracket;

void pcf_start_bracket(pcf_bracket *bracket, double target);

void pcf_bracket_tell(pcf_bracket *bracket, pcf_bracket_end trial, bool is_met);

/* The next size to try, once a trial has been told. 0 if none is left that could save this share.
 */
double pcf_bracket_next(pcf_bracket *bracket, const pcf_search_space *space, double saving);

#endif
