/* What the next burn is for: the earliest pair or threat that is still at risk. */
#ifndef PCF_AVOIDANCE_TURN_FOCUS_H
#define PCF_AVOIDANCE_TURN_FOCUS_H

#include "avoidance/forecast/forecast.h"
#include "avoidance/trial/trial.h"

#define PCF_NO_THREAT PCF_THREATS

typedef struct {
    uint32_t threat;  /* or PCF_NO_THREAT for a pair */
    uint32_t pair[2]; /* its modules */
    double time_s;    /* at which its risk peaks, or its encounter begins */
    /* Those of its modules that may burn. The first has no fewer hazards at risk than the other. */
    uint32_t burners[PCF_BURNERS], burner_count;
    bool prefers_first; /* it has more, so that its burn may spare another */
    bool has_others;    /* a burner has other hazards at risk */
    bool is_last;       /* the first burner has all hazards that are at risk */
} pcf_focus;

typedef struct {
    pcf_focus focus;
    uint32_t next_pair;
    uint32_t at_risk; /* pairs over the target, and threats that are not met */
    bool is_found;    /* false if no module that may burn can lower any of those */
    double greatest;  /* that a pair within the target counts for, while none is over it */
} pcf_focus_search;

void pcf_start_focus(pcf_focus_search *search);

/* Looks at a trial that is over and not met. Returns whether the search has ended. */
bool pcf_focus_job(pcf_focus_search *search, const pcf_planning *planning, const pcf_trial *trial,
                   uint32_t *work);

/* A pair of the latest assessment, by its modules in either order. */
const pcf_pair_result *pcf_assessed_pair(const pcf_planning *planning, uint32_t one,
                                         uint32_t other);

#endif
