#include "scenario.h"

#define MOST_PAIRS PCF_PAIR_COUNT(MOST_MODULES)

typedef struct {
    pcf_result result;
    pcf_pair_result pairs[MOST_PAIRS];
    pcf_risk modules[MOST_MODULES];
} outcome;

static cluster drawn;
static outcome whole, sliced;
static pcf_history_row rows[640];
static double *workspace;

static pcf_result *prepare(outcome *out, uint64_t workspace_bits)
{
    static const outcome empty;
    *out = empty;
    out->result.pairs = OR_NULL(4u, out->pairs);
    out->result.modules = OR_NULL(5u, out->modules);
    out->result.pair_capacity = (null_argument == 6u) ? 0u : MOST_PAIRS;
    out->result.module_capacity = (null_argument == 7u) ? 1u : MOST_MODULES;
    workspace = fill_workspace(pcf_workspace_doubles(&drawn.scenario), workspace_bits);
    return OR_NULL(1u, &out->result);
}

void record_pair(const pcf_pair_result *pair)
{
    record_word((pair->first << 16) + pair->second);
    record_word((uint32_t)pair->status);
    record_word(pair->flags);
    record_doubles(&pair->pc, sizeof *pair - offsetof(pcf_pair_result, pc));
    expect(((pair->flags & PCF_HAS_BOUNDS) == 0u) || (pair->lower <= pair->upper));
}

void record_risk(const pcf_risk *risk)
{
    record_word((uint32_t)risk->status);
    record_word(risk->verdict);
    record_word(risk->flags);
    record_doubles(&risk->pc, sizeof *risk - offsetof(pcf_risk, pc));
    expect((risk->status == PCF_OK) || (risk->verdict == PCF_UNKNOWN));
    expect(((risk->flags & PCF_WARN_ZERO_RADIUS) == 0u) || (risk->verdict != PCF_CLEAR));
}

static void record_outcome(const outcome *out, pcf_status status)
{
    for (uint32_t i = 0u; i < MOST_PAIRS; i++) {
        record_pair(&out->pairs[i]);
    }
    for (uint32_t i = 0u; i < MOST_MODULES; i++) {
        record_risk(&out->modules[i]);
    }
    record_risk(&out->result.cluster);
    record(out->result.horizon_s);
    record_word(out->result.steps);
    record_word(out->result.work);
    record_word(out->result.motion);
    expect((status == PCF_OK) || (out->result.cluster.verdict == PCF_UNKNOWN));
}

static pcf_status assess_drawn(void)
{
    spoil_cluster(&drawn);
    pcf_result *const result = prepare(&whole, NAN_BITS);
    const pcf_status status =
        pcf_assess(OR_NULL(0u, &drawn.scenario), result, workspace, workspace_doubles);
    record_outcome(&whole, status);
    return status;
}

static pcf_status start_drawn(void)
{
    pcf_result *const result = prepare(&sliced, 0x4141414141414141u);
    return pcf_start(OR_NULL(0u, &drawn.scenario), result, workspace, workspace_doubles);
}

/* The slices keep to their allowance, and end in the bits of a single call. */
static pcf_status slice_drawn(void)
{
    const pcf_status expected = assess_drawn();
    pcf_status status = start_drawn();
    while ((status == PCF_RUNNING) || (status == PCF_SCREENED)) {
        const uint32_t before = sliced.result.work;
        const uint32_t work = below(4u * PCF_MIN_SLICE_WORK);
        status = pcf_resume(workspace, work);
        record_word((uint32_t)status);
        record_word(sliced.result.work);
        expect(sliced.result.work - before <=
               ((work > PCF_MIN_SLICE_WORK) ? work : PCF_MIN_SLICE_WORK));
    }
    record_outcome(&sliced, status);
    expect(status == expected);
    expect(same_bytes(sliced.pairs, whole.pairs, sizeof whole.pairs));
    expect(same_bytes(sliced.modules, whole.modules, sizeof whole.modules));
    expect(same_bytes(&sliced.result.cluster, &whole.result.cluster, sizeof(pcf_risk)));
    return status;
}

static pcf_status history_drawn(void)
{
    static const pcf_history_row empty;
    for (uint32_t i = 0u; i < COUNT(rows); i++) {
        rows[i] = empty;
    }
    const uint32_t second = one_in(16u) ? below(8u) : (drawn.scenario.module_count - 1u);
    spoil_cluster(&drawn);
    workspace = fill_workspace(pcf_workspace_doubles(&drawn.scenario), NAN_BITS);
    const pcf_status status =
        pcf_history(OR_NULL(0u, &drawn.scenario), 0u, second, OR_NULL(1u, rows),
                    (null_argument == 4u) ? 1u : COUNT(rows), workspace, workspace_doubles);
    record_doubles(rows, sizeof rows);
    return status;
}

static uint32_t any_method(void)
{
    return one_in(3u) ? PCF_METHOD_REFINED : PCF_METHOD_PUBLISHED;
}

static pcf_status published(void)
{
    draw_cluster(&drawn, PCF_METHOD_PUBLISHED, MOST_MODULES);
    return assess_drawn();
}

static pcf_status refined(void)
{
    draw_cluster(&drawn, PCF_METHOD_REFINED, 3u);
    return assess_drawn();
}

static pcf_status resume(void)
{
    draw_cluster(&drawn, any_method(), 4u);
    return slice_drawn();
}

static pcf_status history(void)
{
    draw_cluster(&drawn, any_method(), 3u);
    return history_drawn();
}

/* Cheap, so it carries most of the bad calls. A refused start leaves nothing to resume. */
static pcf_status start(void)
{
    draw_cluster(&drawn, any_method(), 3u);
    if (one_in(2u)) {
        add_orbit(&drawn);
        drawn.scenario.dynamics = one_in(8u) ? NULL : pcf_orbit_dynamics();
    }
    spoil_cluster(&drawn);
    spoil_cluster(&drawn);
    const pcf_status status = start_drawn();
    if ((status != PCF_RUNNING) && (workspace_doubles > 0u)) {
        expect(pcf_resume(workspace, 0u) ==
               ((null_argument == 2u) ? PCF_NULL_POINTER : PCF_NOT_STARTED));
    }
    record_outcome(&sliced, status);
    return (status == PCF_RUNNING) ? PCF_OK : status;
}

/* The size itself may differ with the size of a pointer. */
static pcf_status workspace_size(void)
{
    draw_cluster(&drawn, any_method(), 2u);
    const uint32_t count = one_in(2u) ? below(8u) : below(PCF_MAX_MODULES + 64u);
    drawn.scenario.module_count = count;
    const size_t needed = pcf_workspace_doubles(OR_NULL(0u, &drawn.scenario));
    record_word((needed == 0u) ? 0u : 1u);
    expect(needed <= PCF_WORKSPACE_DOUBLES(count, drawn.scenario.cross_covariance_count));
    return (needed == 0u) ? PCF_OUT_OF_RANGE : PCF_OK;
}

static pcf_status orbit_dynamics(void)
{
    draw_cluster(&drawn, any_method(), 3u);
    add_orbit(&drawn);
    drawn.scenario.dynamics = pcf_orbit_dynamics();
    const uint32_t way = below(6u);
    return (way == 0u) ? history_drawn() : ((way == 1u) ? slice_drawn() : assess_drawn());
}

/* Close enough that contacts repeat, so that whole trajectories are followed through the noise. */
static pcf_status orbit_refined(void)
{
    draw_cluster(&drawn, PCF_METHOD_REFINED, 2u);
    add_orbit(&drawn);
    drawn.modules[0].radius_m = 4.0 * __builtin_sqrt(drawn.modules[1].estimate.covariance[0][0]);
    for (uint32_t i = 0u; i < 6u; i++) {
        drawn.modules[1].estimate.state[i] = drawn.modules[0].estimate.state[i];
    }
    drawn.modules[1].estimate.state[0] += 1.2 * drawn.modules[0].radius_m;
    drawn.scenario.dynamics = pcf_orbit_dynamics();
    drawn.scenario.atmosphere.relative_sigma = 0.1;
    drawn.scenario.horizon_s = between(1500.0, 3000.0);
    drawn.scenario.threshold = 0.0;
    drawn.scenario.effort = 1u;
    return assess_drawn();
}

const trial cluster_trials[] = {
    {"pcf_workspace_doubles", workspace_size, 200u},
    {"pcf_assess/published", published, 150u},
    {"pcf_assess/refined", refined, 40u},
    {"pcf_start", start, 600u},
    {"pcf_resume", resume, 24u},
    {"pcf_history", history, 24u},
    {"pcf_orbit_dynamics", orbit_dynamics, 48u},
    {"pcf_orbit_dynamics/refined", orbit_refined, 14u},
    {NULL, NULL, 0u},
};
