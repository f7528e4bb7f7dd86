#include "avoidance/turn/hazards.h"

#include "math/elementary.h"

/* A verdict counts three errors on top of `pc`, which is about 5% more. */
#define FIRST_NEIGHBOUR_FACTOR 1.05
/* A pass does not count if the tail beyond it is under about a thousandth of the target. The
 * Gaussian's exponent overstates that tail tenfold. */
#define FAR_SHARE 0.02
/* What a pair may have if its neighbour's other pairs leave it nothing. A later burn lowers those.
 */
#define LEAST_ALLOWANCE_SHARE 0.01

/* A comparison tells nothing of the risk near the target if both values are below the first share
 * of it, or both above the second. */
#define LEAST_TELLING_SHARE 0.01
#define GREATEST_TELLING_SHARE 30.0
/* An estimate is typically right within a third. Off by more than this factor, its stretches are
 * not where the burn truly takes the module. */
#define DOUBTFUL_FACTOR 10.0
#define LEAST_FACTOR 0.01
#define GREATEST_FACTOR 1e4

/* The forecast aims this share below the target, by how an assessment scatters about its trend: a
 * cluster's is sampled, the curved method's is a quadrature, and the disc integral is exact. */
#define CLUSTER_MARGIN 0.03
#define CURVED_MARGIN 2e-3
#define PLANE_MARGIN 1e-6
/* Each trial that fails widens that margin by this factor. */
#define MARGIN_GROWTH 2.0
/* A threat that is within the target but not clear counts as this many times the target. */
#define UNCLEAR_SHARE 3.0

#define NEIGHBOURS_PER_UNIT 14u

static void widen_for_factor(const pcf_evidence *evidence, double factor)
{
    const double least = (FAR_SHARE * evidence->planning->target) / pcf_max(factor, 1.0);
    evidence->forecast->far_sigmas =
        pcf_max(pcf_sqrt(-2.0 * pcf_log(least)), evidence->forecast->far_sigmas);
}

void pcf_reset_forecast(const pcf_evidence *evidence)
{
    const pcf_avoidance *request = evidence->planning->request;
    pcf_forecast *forecast = evidence->forecast;
    forecast->module_count = evidence->planning->module_count;
    forecast->stamp = 1u;
    forecast->far_sigmas = 0.0;
    widen_for_factor(evidence, 1.0);
    for (uint32_t i = 0u; i < PCF_THREATS; i++) {
        const bool exists = i < request->threat_count;
        const pcf_hazard threat = {.allowance = evidence->planning->target,
                                   .factor = 1.0,
                                   .module = exists ? request->threats[i].module : UINT32_MAX,
                                   .map = i,
                                   .can_wait = exists && (i != evidence->focus->threat) &&
                                               !evidence->trial->findings[i].is_met};
        forecast->hazards[i] = threat;
        forecast->has_map[i] = false;
        forecast->is_fast[i] = false;
    }
}

/* A pair that was not refined counts as its `upper`, which is far more than it will when it is. */
static double refined_count(const pcf_pair_result *pair)
{
    return ((pair->flags & (uint32_t)PCF_HAS_PC) != 0u) ? pair->pc_counted : 0.0;
}

/* What the neighbour's other pairs leave of the target, shared with those that are over it. */
static double allowance_of(const pcf_planning *planning, uint32_t module, uint32_t neighbour)
{
    double left = planning->target;
    double shares = 1.0;
    for (uint32_t other = 0u; other < planning->module_count; other++) {
        if ((other != module) && (other != neighbour)) {
            const double counted = refined_count(pcf_assessed_pair(planning, neighbour, other));
            if (counted > planning->target) {
                shares += 1.0;
            } else {
                left -= counted;
            }
        }
    }
    return (left > 0.0) ? (left / shares) : (LEAST_ALLOWANCE_SHARE * planning->target);
}

void pcf_allow_for_neighbour(const pcf_evidence *evidence, uint32_t burner, uint32_t neighbour,
                             bool is_new, uint32_t *work)
{
    const pcf_planning *planning = evidence->planning;
    const pcf_focus *focus = evidence->focus;
    const uint32_t module = focus->burners[burner];
    pcf_hazard *hazard =
        &evidence->forecast->hazards[pcf_neighbour_hazard(evidence->forecast, burner, neighbour)];
    if (is_new) {
        const bool is_focus = (neighbour == focus->pair[0]) || (neighbour == focus->pair[1]);
        const pcf_hazard fresh = {
            .factor = FIRST_NEIGHBOUR_FACTOR,
            .module = (neighbour == module) ? UINT32_MAX : module,
            .map = PCF_THREATS + burner,
            .can_wait = !is_focus && (pcf_assessed_pair(planning, module, neighbour)->pc_counted >
                                      planning->target)};
        *hazard = fresh;
    }
    hazard->allowance = (neighbour == module) ? 1.0 : allowance_of(planning, module, neighbour);
    *work += 1u + (planning->module_count / NEIGHBOURS_PER_UNIT);
}

pcf_burn_part pcf_part_of_burn(const pcf_evidence *evidence, uint32_t burner, uint32_t *work)
{
    const pcf_planning *planning = evidence->planning;
    const pcf_forecast *forecast = evidence->forecast;
    const uint32_t module = evidence->focus->burners[burner];
    pcf_burn_part part = {true, 0.0};
    for (uint32_t i = 0u; i < PCF_THREATS; i++) {
        if (pcf_hazard_counts(forecast, i, module)) {
            part.is_done = part.is_done && evidence->trial->findings[i].is_met;
            part.load = pcf_max(evidence->trial->findings[i].pc / planning->target, part.load);
        }
    }
    double own_risk = 0.0;
    for (uint32_t other = 0u; other < planning->module_count; other++) {
        const uint32_t index = pcf_neighbour_hazard(forecast, burner, other);
        if (pcf_hazard_counts(forecast, index, module)) {
            const double counted = refined_count(pcf_assessed_pair(planning, module, other));
            own_risk += counted;
            part.load = pcf_max(counted / forecast->hazards[index].allowance, part.load);
        }
    }
    part.load = pcf_max(own_risk / forecast->own_allowance, part.load);
    part.is_done = part.is_done && (part.load <= 1.0);
    *work += 1u + (planning->module_count / NEIGHBOURS_PER_UNIT);
    return part;
}

static double margin_of(const pcf_planning *planning, uint32_t index, uint32_t failures)
{
    double margin = CLUSTER_MARGIN;
    if (!planning->has_cluster) {
        const bool is_plane_only =
            planning->request->threats[index].conjunction.position_only != 0u;
        margin = is_plane_only ? PLANE_MARGIN : CURVED_MARGIN;
    }
    for (uint32_t i = 0u; i < failures; i++) {
        margin *= MARGIN_GROWTH;
    }
    return margin;
}

/* The risk that the trial found for the hazard, or -1 if it has none to compare with. */
static double assessed_risk(const pcf_evidence *evidence, uint32_t index, const pcf_hazard *hazard)
{
    const pcf_planning *planning = evidence->planning;
    if (index >= PCF_THREATS) {
        const uint32_t neighbour =
            index - pcf_neighbour_hazard(evidence->forecast, hazard->map - PCF_THREATS, 0u);
        const pcf_pair_result *pair = pcf_assessed_pair(planning, hazard->module, neighbour);
        return ((pair->flags & (uint32_t)PCF_HAS_PC) != 0u) ? pair->pc_counted : -1.0;
    }
    const pcf_threat_finding *finding = &evidence->trial->findings[index];
    const bool is_unclear = !finding->is_met && (finding->pc <= planning->target);
    if (is_unclear) {
        return UNCLEAR_SHARE * planning->target;
    }
    /* Without a burn, a slow threat is assessed over less time than the forecast covers. */
    const bool is_alike =
        evidence->forecast->is_fast[index] || (evidence->forecast->size_m_s > 0.0);
    return is_alike ? finding->pc : -1.0;
}

bool pcf_calibrate_hazard(const pcf_evidence *evidence, uint32_t index, uint32_t failures)
{
    const pcf_forecast *forecast = evidence->forecast;
    if (!pcf_hazard_counts(forecast, index, forecast->burn.module) ||
        !forecast->has_map[forecast->hazards[index].map]) {
        return false;
    }
    pcf_hazard *hazard = &forecast->hazards[index];
    const double target = evidence->planning->target;
    const double assessed = assessed_risk(evidence, index, hazard);
    const double estimate = pcf_estimate_of(forecast, hazard);
    const double expected = hazard->factor * estimate;
    if ((assessed < 0.0) ||
        (pcf_max(assessed, expected) < (LEAST_TELLING_SHARE * hazard->allowance)) ||
        (pcf_min(assessed, expected) > (GREATEST_TELLING_SHARE * target))) {
        return false;
    }
    const double ratio = (assessed < (GREATEST_FACTOR * estimate))
                             ? pcf_max(assessed / estimate, LEAST_FACTOR)
                             : GREATEST_FACTOR;
    hazard->factor = ratio * (1.0 + margin_of(evidence->planning, index, failures));
    widen_for_factor(evidence, hazard->factor);
    return (ratio > DOUBTFUL_FACTOR) || (ratio < (1.0 / DOUBTFUL_FACTOR));
}
