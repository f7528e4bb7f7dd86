/* The survey of the burners' neighbours: one function for each stage of survey/state.h. Each pair's
 * motion comes from the scenario's own model, so it has all forces and planned burns. */
#ifndef PCF_AVOIDANCE_SURVEY_NEIGHBOURS_H
#define PCF_AVOIDANCE_SURVEY_NEIGHBOURS_H

#include "avoidance/survey/state.h"

void pcf_survey_open_cluster(pcf_survey *survey, pcf_planning *planning);
void pcf_survey_next_pair(pcf_survey *survey, const pcf_planning *planning, pcf_forecast *forecast,
                          uint32_t *work);
void pcf_survey_get_segment(pcf_survey *survey, uint32_t *work);
void pcf_survey_take_segment(pcf_survey *survey, pcf_forecast *forecast, uint32_t *work);

#endif
