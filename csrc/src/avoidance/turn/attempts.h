/* What a turn remembers of its trials. With that it corrects the sizes that the forecast proposes,
 * and goes on without the forecast once that has proved wrong. */
#ifndef PCF_AVOIDANCE_TURN_ATTEMPTS_H
#define PCF_AVOIDANCE_TURN_ATTEMPTS_H

#include "avoidance/search/bracket.h"
#include "avoidance/trial/trial.h"

/* A turn goes by the forecast for at most so many trials, and then by a bracket. */
#define PCF_MOST_FORECAST_TRIALS 5u

typedef struct {
    /* The smallest burn that was met, or else the one with the least risk. */
    pcf_maneuver best;
    double best_risk;
    bool was_met;
    uint32_t surprises; /* trials that came out far from the forecast */
    /* The size of the trial before the latest, and by how much the search then wanted to change it.
     * The change is 0 if a whole search came between them. */
    double earlier_size_m_s, earlier_change_m_s;
    bool is_bracketing;
    pcf_bracket bracket;
} pcf_attempts;

void pcf_forget_attempts(pcf_attempts *attempts);

/* Takes a burn that was met before the turn, so that no larger one is tried. */
void pcf_note_met_burn(pcf_attempts *attempts, const pcf_maneuver *burn, double risk);

/* A trial that has just ended. */
typedef struct {
    const pcf_maneuver *burn;
    double risk; /* to hold against the target */
    bool is_met;
    bool was_aimed; /* the forecast expected it to be at the target */
} pcf_attempt;

void pcf_note_attempt(pcf_attempts *attempts, const pcf_attempt *attempt, double target);

bool pcf_trusts_forecast(const pcf_attempts *attempts, uint32_t trials);

/* The size to try in place of `wanted_m_s`, which a search near the burn last tried has found. */
double pcf_hastened_size(pcf_attempts *attempts, double tried_m_s, double wanted_m_s);

/* Sets the next burn of the bracket. Returns false if none is left that could save this share. */
bool pcf_bracket_burn(pcf_attempts *attempts, const pcf_planning *planning,
                      const pcf_search_space *space, double saving, pcf_maneuver *burn);

#endif
