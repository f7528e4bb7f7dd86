#include "avoidance/turn/attempts.h"

#include "math/direction.h"

/* A trial is a surprise if its risk is off the target by more than this factor, or if it is within
 * the target and yet not met. After so many, the forecast is given up. */
#define SURPRISE_FACTOR 5.0
#define MOST_SURPRISES 2u
/* The most that a change of size is multiplied or divided by. */
#define GREATEST_HASTE 4.0

void pcf_forget_attempts(pcf_attempts *attempts)
{
    const pcf_attempts none = {.best_risk = DBL_MAX};
    *attempts = none;
}

void pcf_note_met_burn(pcf_attempts *attempts, const pcf_maneuver *burn, double risk)
{
    attempts->best = *burn;
    attempts->best_risk = risk;
    attempts->was_met = true;
}

void pcf_note_attempt(pcf_attempts *attempts, const pcf_attempt *attempt, double target)
{
    const pcf_maneuver *burn = attempt->burn;
    const pcf_bracket_end tried = {pcf_burn_size(burn), attempt->risk};
    if (attempts->is_bracketing) {
        pcf_bracket_tell(&attempts->bracket, tried, attempt->is_met);
        return;
    }
    if (attempt->is_met) {
        pcf_note_met_burn(attempts, burn, tried.risk);
    } else if (!attempts->was_met && (tried.size_m_s > 0.0) && (tried.risk < attempts->best_risk)) {
        attempts->best = *burn;
        attempts->best_risk = tried.risk;
    }
    const double load = tried.risk / target;
    const double least_expected = attempt->is_met ? (1.0 / SURPRISE_FACTOR) : 1.0;
    if (attempt->was_aimed && ((load > SURPRISE_FACTOR) || (load < least_expected))) {
        attempts->surprises++;
    }
}

bool pcf_trusts_forecast(const pcf_attempts *attempts, uint32_t trials)
{
    return !attempts->is_bracketing && (trials < PCF_MOST_FORECAST_TRIALS) &&
           (attempts->surprises < MOST_SURPRISES);
}

/* If the forecast misjudges what a change of size does, the trials creep towards the right size or
 * swing about it. The secant through the last two changes leads there at once. */
double pcf_hastened_size(pcf_attempts *attempts, double tried_m_s, double wanted_m_s)
{
    const double earlier_m_s = attempts->earlier_change_m_s;
    const double change_m_s = wanted_m_s - tried_m_s;
    double haste = 1.0;
    if (pcf_abs(earlier_m_s) > 0.0) {
        const double moved_m_s = pcf_abs(tried_m_s - attempts->earlier_size_m_s);
        const double gained_m_s = pcf_abs(earlier_m_s) * (1.0 - (change_m_s / earlier_m_s));
        haste = (moved_m_s < (GREATEST_HASTE * gained_m_s))
                    ? pcf_max(moved_m_s / gained_m_s, 1.0 / GREATEST_HASTE)
                    : GREATEST_HASTE;
    }
    attempts->earlier_size_m_s = tried_m_s;
    attempts->earlier_change_m_s = change_m_s;
    return tried_m_s + (haste * change_m_s);
}

bool pcf_bracket_burn(pcf_attempts *attempts, const pcf_planning *planning,
                      const pcf_search_space *space, double saving, pcf_maneuver *burn)
{
    const pcf_maneuver *best = &attempts->best;
    if (!attempts->is_bracketing) {
        const pcf_bracket_end first = {pcf_burn_size(best), attempts->best_risk};
        attempts->is_bracketing = true;
        pcf_start_bracket(&attempts->bracket, planning->target);
        pcf_bracket_tell(&attempts->bracket, first, attempts->was_met);
    }
    const double size_m_s = pcf_bracket_next(&attempts->bracket, space, saving);
    if (!(size_m_s > 0.0)) {
        return false;
    }
    double direction_ric[3] = {best->delta_v_m_s[0], best->delta_v_m_s[1], best->delta_v_m_s[2]};
    pcf_normalise(direction_ric);
    *burn = *best;
    pcf_set_impulse(planning, direction_ric, size_m_s, burn);
    return true;
}
