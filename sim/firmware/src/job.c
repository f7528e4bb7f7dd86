#include "job.h"

#include "board.h"
#include "stack.h"
#include "wire.h"

#include <pcflight.h>

#define MAX_PAIRS PCF_PAIR_COUNT(JOB_MAX_MODULES)
#define CW_DOUBLES PCF_WORKSPACE_DOUBLES(JOB_MAX_MODULES, MAX_PAIRS)
#define ORBIT_DOUBLES PCF_ORBIT_WORKSPACE_DOUBLES(JOB_MAX_MODULES, JOB_MAX_MANEUVERS)
#define PLAN_DOUBLES                                                                               \
    (JOB_HAS_PLANNER * PCF_PLAN_WORKSPACE_DOUBLES(JOB_MAX_MODULES, JOB_MAX_MANEUVERS))
#define GREATER(a, b) (((a) > (b)) ? (a) : (b))
#define WORKSPACE_DOUBLES GREATER(GREATER(CW_DOUBLES, ORBIT_DOUBLES), PLAN_DOUBLES)
#define MAX_SLICE_WORK 100000u

enum { DYNAMICS_CW = 0, DYNAMICS_ORBIT = 1 };

/* Apart, so that a sanitizer sees the end of each. */
static pcf_module modules[JOB_MAX_MODULES];
static pcf_cross_covariance cross_covariances[MAX_PAIRS];
static pcf_maneuver maneuvers[JOB_MAX_MANEUVERS];
static pcf_risk risks[JOB_MAX_MODULES];
static pcf_pair_result pairs[MAX_PAIRS];
static uint32_t burning_modules[JOB_MAX_MODULES];
static double workspace[WORKSPACE_DOUBLES]; /* of either task */

static const wire_layout *const layouts[] = {
    &wire_module, &wire_cross_covariance, &wire_maneuver, &wire_risk, &wire_pair, &wire_maneuver};

static uint32_t table_length(const job_state *job, uint32_t table)
{
    const pcf_scenario *scenario = &job->scenario;
    const uint32_t lengths[] = {
        scenario->module_count, scenario->cross_covariance_count,       scenario->maneuver_count,
        scenario->module_count, PCF_PAIR_COUNT(scenario->module_count), PCF_MAX_PLANNED_BURNS};
    return lengths[table];
}

static bool is_finished(const job_progress *progress)
{
    return progress->slices > 0u && progress->status != PCF_RUNNING &&
           progress->status != PCF_SCREENED;
}

/* Nothing of the last job may show in this one's answer. */
static void clear_results(job_state *job)
{
    job->progress = (job_progress){0};
    job->plan = (pcf_plan){0};
    job->result = (pcf_result){.pairs = pairs,
                               .modules = risks,
                               .pair_capacity = table_length(job, TABLE_PAIRS),
                               .module_capacity = table_length(job, TABLE_RISKS)};
    for (uint32_t i = 0u; i < job->result.pair_capacity; i++) {
        pairs[i] = (pcf_pair_result){0};
    }
    for (uint32_t i = 0u; i < job->result.module_capacity; i++) {
        risks[i] = (pcf_risk){0};
    }
}

outcome job_begin(job_state *job, uint32_t id, uint32_t dynamics, const uint8_t *scenario)
{
    if (id == job->id) {
        return OUTCOME_DONE;
    }
    job->id = 0u;
    if (dynamics > DYNAMICS_ORBIT) {
        return OUTCOME_UNSUPPORTED;
    }
    job->scenario = (pcf_scenario){
        .modules = modules, .cross_covariances = cross_covariances, .maneuvers = maneuvers};
    job->scenario.dynamics = (dynamics == DYNAMICS_ORBIT) ? pcf_orbit_dynamics() : NULL;
    wire_unpack(scenario, &wire_scenario, &job->scenario);
    if (job->scenario.module_count > JOB_MAX_MODULES ||
        job->scenario.cross_covariance_count > MAX_PAIRS ||
        job->scenario.maneuver_count > JOB_MAX_MANEUVERS) {
        return OUTCOME_TOO_LARGE;
    }
    for (uint32_t table = 0u; table <= TABLE_MANEUVERS; table++) {
        job->loaded[table] = 0u;
    }
    clear_results(job);
    job->task = TASK_ASSESS;
    job->id = id;
    return OUTCOME_DONE;
}

outcome job_put(job_state *job, uint32_t table, uint32_t first, const uint8_t *bytes,
                uint32_t count)
{
    if (table > TABLE_MANEUVERS) {
        return OUTCOME_UNSUPPORTED;
    }
    void *const tables[] = {modules, cross_covariances, maneuvers};
    const uint32_t size = wire_size(layouts[table]);
    uint32_t *loaded = &job->loaded[table];
    if (first > *loaded) {
        return OUTCOME_OUT_OF_ORDER;
    }
    const uint32_t end = first + (count / size);
    if ((count % size) != 0u || end > table_length(job, table)) {
        return OUTCOME_MALFORMED;
    }
    for (; *loaded < end; (*loaded)++) {
        wire_unpack(&bytes[(size_t)(*loaded - first) * size], layouts[table],
                    (uint8_t *)tables[table] + ((size_t)*loaded * size));
    }
    return OUTCOME_DONE;
}

outcome job_plan(job_state *job, const uint8_t *bytes, uint32_t count)
{
    const uint32_t size = wire_size(&wire_avoidance);
    if (count < size) {
        return OUTCOME_MALFORMED;
    }
    pcf_avoidance avoidance = {.scenario = &job->scenario, .modules = burning_modules};
    wire_unpack(bytes, &wire_avoidance, &avoidance);
    if (!JOB_HAS_PLANNER || avoidance.threat_count != 0u) {
        return OUTCOME_UNSUPPORTED;
    }
    if (avoidance.module_count > JOB_MAX_MODULES) {
        return OUTCOME_TOO_LARGE;
    }
    if (count != size + (4u * avoidance.module_count)) {
        return OUTCOME_MALFORMED;
    }
    if (job->task == TASK_PLAN) {
        return OUTCOME_DONE;
    }
    if (job->progress.slices > 0u) {
        return OUTCOME_OUT_OF_ORDER;
    }
    for (uint32_t i = 0u; i < avoidance.module_count; i++) {
        burning_modules[i] = wire_get(&bytes[size + (4u * i)]);
    }
    job->avoidance = avoidance;
    job->task = TASK_PLAN;
    return OUTCOME_DONE;
}

static pcf_status call_library(job_state *job, uint32_t work)
{
    const bool is_first = job->progress.slices == 0u;
    if (JOB_HAS_PLANNER && job->task == TASK_PLAN) {
        return is_first ? pcf_start_plan(&job->avoidance, &job->plan, workspace, WORKSPACE_DOUBLES)
                        : pcf_resume_plan(workspace, work);
    }
    return is_first ? pcf_start(&job->scenario, &job->result, workspace, WORKSPACE_DOUBLES)
                    : pcf_resume(workspace, work);
}

static uint32_t run_slice(job_state *job, uint32_t work)
{
    job_progress *progress = &job->progress;
    const uint32_t start = board_ticks();
    progress->status = call_library(job, work);
    const uint32_t ticks = board_ticks() - start;
    progress->slices++;
    progress->ticks += ticks;
    if (ticks > progress->longest_slice_ticks) {
        progress->longest_slice_ticks = ticks;
    }
    return ticks;
}

outcome job_run(job_state *job, job_task task, uint32_t slices, uint32_t work, uint32_t ticks)
{
    job_progress *progress = &job->progress;
    if (work > MAX_SLICE_WORK || ticks > board_ticks_per_s) {
        return OUTCOME_TOO_LARGE; /* the board would be deaf for too long */
    }
    if (task != job->task) {
        return OUTCOME_OUT_OF_ORDER;
    }
    for (uint32_t table = 0u; table <= TABLE_MANEUVERS; table++) {
        if (job->loaded[table] < table_length(job, table)) {
            return OUTCOME_OUT_OF_ORDER;
        }
    }
    if (slices != progress->slices || is_finished(progress)) {
        return OUTCOME_DONE;
    }
    const uintptr_t top = stack_paint();
    uint64_t spent = 0u;
    do {
        spent += run_slice(job, work);
    } while (spent < ticks && !is_finished(progress));
    const uint32_t used = stack_used(top);
    if (used > progress->stack_bytes) {
        progress->stack_bytes = used;
    }
    return OUTCOME_DONE;
}

outcome job_get(const job_state *job, uint32_t table, uint32_t first, uint8_t *bytes,
                uint32_t *count)
{
    const uint32_t room = *count;
    *count = 0u;
    if (table < TABLE_RISKS || table > TABLE_BURNS) {
        return OUTCOME_UNSUPPORTED;
    }
    if (!is_finished(&job->progress) || (table == TABLE_BURNS) != (job->task == TASK_PLAN)) {
        return OUTCOME_OUT_OF_ORDER;
    }
    const void *const tables[] = {risks, pairs, job->plan.burns};
    const uint8_t *records = tables[table - TABLE_RISKS];
    const uint32_t size = wire_size(layouts[table]);
    for (uint32_t i = first; i < table_length(job, table) && *count + size <= room; i++) {
        (void)wire_pack(&bytes[*count], layouts[table], &records[(size_t)i * size]);
        *count += size;
    }
    return (*count > 0u) ? OUTCOME_DONE : OUTCOME_MALFORMED;
}
