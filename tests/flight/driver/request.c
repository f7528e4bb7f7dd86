#include "request.h"

static void draw_limits(pcf_avoidance *request)
{
    request->target = magnitude(-23, -14);
    request->in_track_only = one_in(4u) ? 1u : 0u;
    request->max_delta_v_m_s = one_in(6u) ? magnitude(-8, -3) : 0.0;
    request->min_delta_v_m_s = one_in(5u) ? magnitude(-9, -4) : 0.0;
    request->execution_sigma_fraction = one_in(3u) ? 0.0 : 0.02;
    request->execution_sigma_m_s = one_in(4u) ? 1e-4 : 0.0;
}

void draw_spacecraft(avoidance *drawn)
{
    static const avoidance empty;
    *drawn = empty;
    pcf_avoidance *const request = &drawn->request;
    request->threats = drawn->threats;
    request->modules = drawn->modules;
    request->flown = one_in(4u) ? NULL : drawn->flown;
    request->earliest_s = -magnitude(10, 13);
    request->latest_s = one_in(3u) ? request->earliest_s : between(request->earliest_s, 600.0);
    draw_limits(request);
}

/* The module passes through a point near `place_m` at `time_s`. */
static void aim(pcf_module *module, double place_m, double time_s, double rate)
{
    static const pcf_module empty;
    *module = empty;
    double *const state = module->estimate.state;
    for (uint32_t axis = 0u; axis < 3u; axis++) {
        state[axis] = between(-2.0, 2.0) + ((axis == 1u) ? place_m : 0.0);
        state[axis + 3u] = between(-0.12, 0.12);
    }
    expect(pcf_cw_propagate(&module->estimate, rate, -time_s, &module->estimate) == PCF_OK);
    draw_covariance(module->estimate.covariance, 0.25, 2e-4);
    module->radius_m = between(1.0, 2.5);
    module->drag_area_to_mass_m2_kg = between(0.01, 0.03);
}

void draw_meetings(avoidance *drawn, uint32_t most_modules)
{
    draw_spacecraft(drawn);
    draw_cluster(&drawn->cluster, below(2u), most_modules);
    pcf_avoidance *const request = &drawn->request;
    pcf_scenario *const scenario = &drawn->cluster.scenario;
    const bool has_two_meetings = (scenario->module_count == 4u) && !one_in(3u);
    const double time_s = between(300.0, 500.0);
    for (uint32_t i = 0u; i < scenario->module_count; i++) {
        const double place_m = (has_two_meetings && (i >= 2u)) ? 500.0 : 0.0;
        aim(&drawn->cluster.modules[i], place_m, time_s, scenario->mean_motion_rad_s);
    }
    scenario->cross_covariance_count = 0u;
    scenario->horizon_s = time_s + 100.0;
    scenario->threshold = 1e-5;
    scenario->effort = 1u;
    if (one_in(3u)) {
        add_orbit(&drawn->cluster);
    }
    request->scenario = scenario;
    request->target = one_in(2u) ? 0.0 : request->target;
    request->no_hold = below(2u);
    request->hold_s = (request->no_hold == 0u) ? between(1.0, 200.0) : 0.0;
    request->earliest_s = one_in(8u) ? (time_s + 50.0) : between(0.0, 60.0);
    request->latest_s = request->earliest_s + (one_in(4u) ? 0.0 : 600.0);
    request->module_count = one_in(4u) ? (1u + below(2u)) : 0u;
    drawn->modules[0] = below(scenario->module_count);
    drawn->modules[1] = below(scenario->module_count);
}

void add_threat(avoidance *drawn, threat_kind kind)
{
    pcf_avoidance *const request = &drawn->request;
    pcf_threat *const threat = &drawn->threats[request->threat_count++];
    pcf_conjunction *const conjunction = &threat->conjunction;
    double *const first = conjunction->first.estimate.state;
    double *const second = conjunction->second.estimate.state;
    const bool in_cluster = request->scenario != NULL;
    const double sigma_m = in_cluster ? magnitude(0, 1) : magnitude(1, 5);
    threat->module = in_cluster ? below(request->scenario->module_count) : 0u;
    threat->time_s = between(in_cluster ? 400.0 : 0.0, 3000.0);
    draw_orbit(first);
    draw_orbit(second);
    for (uint32_t i = 0u; i < 3u; i++) {
        second[i] = first[i] + (sigma_m * between(-2.0, 2.0));
        second[i + 3u] = (kind == SLOW) ? (first[i + 3u] + between(-1.0, 1.0)) : second[i + 3u];
    }
    draw_covariance(conjunction->first.estimate.covariance, one_in(16u) ? 0.0 : sigma_m,
                    sigma_m * 1e-3);
    draw_covariance(conjunction->second.estimate.covariance, sigma_m, sigma_m * 1e-3);
    conjunction->cross_covariance[0][1] = one_in(4u) ? (1e-3 * sigma_m * sigma_m) : 0.0;
    conjunction->hbr_m = one_in(32u) ? 0.0 : magnitude(1, 3);
    conjunction->position_only = (kind == POSITION_ONLY) ? 1u : 0u;
    conjunction->doubted = one_in(16u) ? 1u : 0u;
}

static void spoil_number(avoidance *drawn)
{
    pcf_avoidance *const request = &drawn->request;
    double *const numbers[] = {
        &request->earliest_s,
        &request->latest_s,
        &request->target,
        &request->hold_s,
        &request->min_delta_v_m_s,
        &request->max_delta_v_m_s,
        &request->execution_sigma_fraction,
        &request->execution_sigma_m_s,
        &drawn->threats[0].time_s,
        &drawn->threats[0].conjunction.hbr_m,
    };
    const uint32_t which = below(COUNT(numbers));
    *numbers[which] = spoiled(0.0, 1u);
}

static void spoil_word(avoidance *drawn)
{
    pcf_avoidance *const request = &drawn->request;
    uint32_t *const words[] = {
        &request->threat_count,
        &request->module_count,
        &request->in_track_only,
        &request->no_hold,
        &drawn->modules[0],
        &drawn->threats[0].module,
        &drawn->cluster.scenario.maneuver_count,
    };
    const uint32_t which = below(COUNT(words));
    *words[which] = 0x10000u;
}

void spoil_request(avoidance *drawn, uint32_t rarity)
{
    pcf_avoidance *const request = &drawn->request;
    request->threats = OR_NULL(4u, request->threats);
    request->modules = OR_NULL(5u, request->modules);
    request->scenario = OR_NULL(6u, request->scenario);
    if (!one_in(rarity)) {
        return;
    }
    switch (below(6u)) {
    case 0u:
    case 1u:
        spoil_word(drawn);
        break;
    case 2u:
        spoil_estimate(&drawn->threats[0].conjunction.first.estimate, 1u);
        spoil_estimate(&drawn->cluster.modules[1].estimate, 1u);
        break;
    case 3u:
        spoil_cluster(&drawn->cluster);
        break;
    default:
        spoil_number(drawn);
        break;
    }
}
