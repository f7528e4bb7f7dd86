/* What a turn asks of the search, and what it makes of the answer. */
#ifndef PCF_AVOIDANCE_TURN_AIM_H
#define PCF_AVOIDANCE_TURN_AIM_H

#include "avoidance/turn/state.h"

void pcf_set_aim(pcf_burn_turn *turn, pcf_turn_aim aim);

/* Returns false if the other burns leave no room for this one. */
bool pcf_set_search_space(pcf_burn_turn *turn);

/* Takes the turn to a search of the kind that its aim and its trials call for. */
void pcf_start_aimed_search(pcf_burn_turn *turn);

/* Whether a wider search, or a lesser aim, may do better than the search that has ended. It then
 * sets the turn up for that. */
bool pcf_can_search_anew(pcf_burn_turn *turn);

/* Of the best burn of the search that has ended. Call it once for each trial. */
double pcf_size_to_try(pcf_burn_turn *turn);

void pcf_burn_of(const pcf_burn_turn *turn, const pcf_candidate *candidate, double size_m_s,
                 pcf_maneuver *burn);

/* The share of a burn that another trial must be expected to save. */
double pcf_least_saving(const pcf_burn_turn *turn);

#endif
