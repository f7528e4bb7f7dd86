/* Clusters so large that each stage takes several jobs. */
#include "scenario.h"

#define MODULES 48u

static pcf_module modules[MODULES];
static pcf_pair_result pairs[PCF_PAIR_COUNT(MODULES)];
static pcf_risk risks[MODULES];

/* A sparse string, in which only the last few modules are close. */
static pcf_status assess_large(uint32_t count, uint32_t method, bool orbit)
{
    static cluster drawn;
    draw_cluster(&drawn, method, 2u);
    for (uint32_t i = 0u; i < count; i++) {
        modules[i] = drawn.modules[i % 2u];
        modules[i].estimate.state[1] += (i + 2u < count) ? (3000.0 * (double)(count - i)) : 0.0;
    }
    spoil_estimate(&modules[3].estimate, 2u);
    pcf_scenario *const scenario = &drawn.scenario;
    scenario->modules = modules;
    scenario->module_count = count;
    scenario->horizon_s = 600.0;
    scenario->step_s = 15.0;
    scenario->threshold = 1e-6;
    scenario->verdict_only = (method == PCF_METHOD_REFINED) ? 1u : 0u;
    scenario->dynamics = orbit ? pcf_orbit_dynamics() : NULL;
    pcf_result result = {.pairs = pairs, .modules = risks};
    result.pair_capacity = COUNT(pairs);
    result.module_capacity = MODULES;
    double *const workspace = fill_workspace(pcf_workspace_doubles(scenario), NAN_BITS);
    const pcf_status status = pcf_assess(scenario, &result, workspace, workspace_doubles);
    for (uint32_t i = 0u; i < PCF_PAIR_COUNT(count); i++) {
        record_pair(&pairs[i]);
    }
    record_risk(&result.cluster);
    record_word(result.work);
    return status;
}

static pcf_status large(void)
{
    static uint32_t turn;
    turn = (turn + 1u) % 5u;
    null_argument = (turn == 0u) ? SHORT_WORKSPACE : 63u;
    const bool orbit = turn > 2u;
    return assess_large(orbit ? 18u : MODULES, turn % 2u, orbit);
}

const trial large_trials[] = {
    {"pcf_assess/large", large, 5u},
    {NULL, NULL, 0u},
};
