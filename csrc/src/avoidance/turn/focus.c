#include "avoidance/turn/focus.h"

#include "motion/context.h"

/* Costs, in the unit of pcf_resume. */
#define PAIRS_PER_UNIT 12u
#define PAIRS_PER_JOB 1024u
#define COUNTED_PER_UNIT 24u
#define THREATS_WORK 2u

const pcf_pair_result *pcf_assessed_pair(const pcf_planning *planning, uint32_t one, uint32_t other)
{
    return &planning->result.pairs[pcf_either_pair_index(one, other, planning->module_count)];
}

void pcf_start_focus(pcf_focus_search *search)
{
    const pcf_focus_search fresh = {.focus = {.threat = PCF_NO_THREAT}};
    *search = fresh;
}

/* Counts a hazard that is at risk. Returns whether it is the earliest so far that a burn can move.
 */
static bool takes_focus(pcf_focus_search *search, bool can_burn, double time_s)
{
    if (search->at_risk == 0u) {
        search->is_found = false; /* a pair within the target gives way to any that is over it */
    }
    search->at_risk++;
    return can_burn && (!search->is_found || (time_s < search->focus.time_s));
}

static void set_focus(pcf_focus_search *search, uint32_t first, uint32_t second, double time_s)
{
    search->focus.pair[0] = first;
    search->focus.pair[1] = second;
    search->focus.time_s = time_s;
    search->is_found = true;
}

/* A module may be at risk by the sum of its pairs alone. Its greatest is then the focus. */
static void consider_pair(pcf_focus_search *search, const pcf_planning *planning,
                          const pcf_pair_result *pair)
{
    const pcf_risk *modules = planning->result.modules;
    const bool can_burn = planning->may_burn[pair->first] || planning->may_burn[pair->second];
    const bool is_refined = (pair->flags & (uint32_t)PCF_HAS_PC) != 0u;
    const double peak_s = is_refined ? pair->peak_time_s : planning->scenario.horizon_s;
    if (pair->pc_counted > planning->target) {
        if (takes_focus(search, can_burn, peak_s)) {
            set_focus(search, pair->first, pair->second, peak_s);
        }
    } else if ((search->at_risk == 0u) && can_burn && is_refined &&
               (pair->pc_counted > search->greatest) &&
               ((modules[pair->first].verdict != (uint32_t)PCF_CLEAR) ||
                (modules[pair->second].verdict != (uint32_t)PCF_CLEAR))) {
        search->greatest = pair->pc_counted;
        set_focus(search, pair->first, pair->second, peak_s);
    }
}

static void consider_threats(pcf_focus_search *search, const pcf_planning *planning,
                             const pcf_trial *trial)
{
    for (uint32_t i = 0u; i < planning->request->threat_count; i++) {
        const uint32_t module = planning->request->threats[i].module;
        if (!trial->findings[i].is_met &&
            takes_focus(search, planning->may_burn[module], trial->spans[i].start_s)) {
            set_focus(search, module, module, trial->spans[i].start_s);
            search->focus.threat = i;
        }
    }
}

static uint32_t hazards_at_risk(const pcf_planning *planning, const pcf_trial *trial,
                                uint32_t module)
{
    uint32_t count = 0u;
    for (uint32_t other = 0u; other < planning->module_count; other++) {
        if ((other != module) &&
            (pcf_assessed_pair(planning, module, other)->pc_counted > planning->target)) {
            count++;
        }
    }
    for (uint32_t i = 0u; i < planning->request->threat_count; i++) {
        if ((planning->request->threats[i].module == module) && !trial->findings[i].is_met) {
            count++;
        }
    }
    return count;
}

static void choose_burners(pcf_focus_search *search, const pcf_planning *planning,
                           const pcf_trial *trial)
{
    pcf_focus *focus = &search->focus;
    uint32_t counts[PCF_BURNERS] = {0u, 0u};
    for (uint32_t i = 0u; i < ((focus->threat == PCF_NO_THREAT) ? PCF_BURNERS : 1u); i++) {
        if (planning->may_burn[focus->pair[i]]) {
            focus->burners[focus->burner_count] = focus->pair[i];
            counts[focus->burner_count] = hazards_at_risk(planning, trial, focus->pair[i]);
            focus->burner_count++;
        }
    }
    if (counts[1] > counts[0]) {
        focus->burners[0] = focus->pair[1];
        focus->burners[1] = focus->pair[0];
    }
    const uint32_t most = (counts[1] > counts[0]) ? counts[1] : counts[0];
    focus->prefers_first = counts[0] != counts[1];
    focus->has_others = most > 1u;
    focus->is_last = most == search->at_risk;
}

bool pcf_focus_job(pcf_focus_search *search, const pcf_planning *planning, const pcf_trial *trial,
                   uint32_t *work)
{
    const uint32_t left = PCF_PAIR_COUNT(planning->module_count) - search->next_pair;
    if (left > 0u) {
        const uint32_t count = (left < PAIRS_PER_JOB) ? left : PAIRS_PER_JOB;
        for (uint32_t i = 0u; i < count; i++) {
            consider_pair(search, planning, &planning->result.pairs[search->next_pair + i]);
        }
        search->next_pair += count;
        *work += 1u + (count / PAIRS_PER_UNIT);
        return false;
    }
    consider_threats(search, planning, trial);
    if (search->is_found) {
        choose_burners(search, planning, trial);
    }
    *work += THREATS_WORK + ((PCF_BURNERS * planning->module_count) / COUNTED_PER_UNIT);
    return true;
}
