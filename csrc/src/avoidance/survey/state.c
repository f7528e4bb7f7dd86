#include "avoidance/survey/state.h"

void pcf_enter_survey_stage(pcf_survey *survey, pcf_survey_stage stage)
{
    survey->stage = stage;
    survey->index = 0u;
}

void pcf_fail_survey(pcf_survey *survey, pcf_status fault)
{
    survey->fault = fault;
    survey->stage = PCF_SURVEY_DONE;
}

bool pcf_open_survey_map(pcf_survey *survey, pcf_burn_map *map, uint32_t module,
                         const double state_inertial[6], double epoch_s)
{
    const pcf_maneuver *burn = &survey->exact.at[survey->order.slot];
    if (!pcf_start_burn_map(state_inertial, epoch_s, map)) {
        pcf_fail_survey(survey, PCF_ORBIT_NOT_BOUND);
        return false;
    }
    survey->terms.map = map;
    survey->terms.flown = ((burn->module == module) && (pcf_burn_size(burn) > 0.0)) ? burn : NULL;
    if (survey->terms.flown != NULL) {
        pcf_set_burn_time(map, burn->time_s);
    }
    return true;
}
