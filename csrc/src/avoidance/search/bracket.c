#include "avoidance/search/bracket.h"

#include "math/elementary.h"
#include "motion/relative_motion.h"

/* While none is met, the size grows by this factor, and to at least this, which a thruster can
 * fire.
 */
#define GROWTH 2.5
#define LEAST_GROWN_M_S 2e-4
/* While no smaller burn has failed, the size falls by this factor. */
#define FALL 4.0
/* A trial lies at least this share of the bracket from each end, and aims this much of it past the
 * secant's root, so that it is more likely met than not. */
#define LEAST_INSET 0.1
#define PAST_ROOT 0.02

void pcf_start_bracket(pcf_bracket *bracket, double target)
{
    const pcf_bracket fresh = {.target = target};
    *bracket = fresh;
}

void pcf_bracket_tell(pcf_bracket *bracket, pcf_bracket_end trial, bool is_met)
{
    *(is_met ? &bracket->met : &bracket->failed) = trial;
    bracket->stalls = (bracket->trials > 1u) && (is_met == bracket->was_met);
    bracket->was_met = is_met;
}

/* About the distance in sigmas, which is nearly straight in the size of a burn. */
static double sigmas_of(double risk)
{
    return pcf_sqrt(-2.0 * pcf_log(pcf_clamp(risk, PCF_LEAST_PROBABILITY, 1.0)));
}

/* A trial may fail with a risk within the target, if it is not clear. The secant then has no root.
 */
static double share_of_bracket(const pcf_bracket *bracket)
{
    const double short_by = sigmas_of(bracket->target) - sigmas_of(bracket->failed.risk);
    const double rise = sigmas_of(bracket->met.risk) - sigmas_of(bracket->failed.risk);
    return (!bracket->stalls && (short_by > 0.0) && (rise > 0.0))
               ? pcf_clamp((short_by / rise) + PAST_ROOT, LEAST_INSET, 1.0 - LEAST_INSET)
               : 0.5;
}

double pcf_bracket_next(pcf_bracket *bracket, const pcf_search_space *space, double saving)
{
    const double low_m_s = bracket->failed.size_m_s;
    const double high_m_s = bracket->met.size_m_s;
    if (bracket->trials == PCF_MOST_BRACKET_TRIALS) {
        return 0.0;
    }
    bracket->trials++;
    if (!(high_m_s > 0.0)) {
        return (low_m_s < ((1.0 - saving) * space->limit_m_s))
                   ? pcf_min(pcf_max(GROWTH * low_m_s, LEAST_GROWN_M_S), space->limit_m_s)
                   : 0.0;
    }
    if (!(pcf_max(low_m_s, space->least_m_s) < ((1.0 - saving) * high_m_s))) {
        return 0.0;
    }
    const double size_m_s = (low_m_s > 0.0)
                                ? (low_m_s + (share_of_bracket(bracket) * (high_m_s - low_m_s)))
                                : (high_m_s / FALL);
    return pcf_max(size_m_s, space->least_m_s);
}
