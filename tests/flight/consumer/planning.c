/* Stands in for the scheduler and guidance of the planning task in docs/flight.md. */
#include <pcflight.h>
#include <stdbool.h>
#include <stdio.h>

#define RATE 1.0948237e-3
#define MEETING_S 2000.0

void planning_start(const pcf_scenario *scenario);
bool planning_tick(bool must_decide);

static pcf_module modules[2];
static pcf_scenario scenario = {
    .modules = modules, .module_count = 2u, .mean_motion_rad_s = RATE, .threshold = 1e-6};
static const char *occasion;

void guidance_schedule(const pcf_maneuver *burn)
{
    static double workspace[PCF_ORBIT_WORKSPACE_DOUBLES(2u, 1u)];
    pcf_pair_result pair;
    pcf_risk risks[2];
    pcf_result result = {
        .pairs = &pair, .pair_capacity = 1u, .modules = risks, .module_capacity = 2u};
    pcf_scenario flown = scenario;
    flown.dynamics = pcf_orbit_dynamics();
    flown.maneuvers = burn;
    flown.maneuver_count = 1u;
    (void)pcf_assess(&flown, &result, workspace, sizeof workspace / sizeof(double));
    if (occasion != NULL) {
        printf("%s: a burn that %s\n", occasion,
               (result.cluster.verdict == PCF_CLEAR) ? "clears" : "does not clear");
    }
}

void guidance_no_plan(uint32_t cause, const pcf_plan_risk *best_reached)
{
    (void)best_reached;
    printf("%s: no plan, cause %u\n", occasion, (unsigned)cause);
}

/* Returns the ticks that it took. */
static uint32_t run(const char *name, uint32_t deadline)
{
    uint32_t tick = 0u;
    occasion = name;
    planning_start(&scenario);
    while (planning_tick(tick == deadline)) {
        tick++;
    }
    return tick;
}

int main(void)
{
    const pcf_estimate meeting = {.state = {0.0, 1.0, 0.0, 0.03, 0.0, 0.04}};
    (void)pcf_cw_propagate(&meeting, RATE, -MEETING_S, &modules[1].estimate);
    for (uint32_t i = 0u; i < 12u; i++) {
        modules[i / 6u].radius_m = 2.5;
        modules[i / 6u].estimate.covariance[i % 6u][i % 6u] = ((i % 6u) < 3u) ? 1.0 : 1e-6;
    }
    const uint32_t ticks = run(NULL, UINT32_MAX);
    run("at once", 0u);
    run("half-way", ticks / 2u);
    run("at the end", UINT32_MAX);
    scenario.threshold = 0.0;
    run("refused", UINT32_MAX);
    return 0;
}
