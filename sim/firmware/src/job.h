/* One scenario on its way through the board: loaded, assessed or planned for in slices, and read
 * back. */
#ifndef PCFLIGHT_JOB_H
#define PCFLIGHT_JOB_H

#include <pcflight.h>
#include <stdbool.h>

/* They set the firmware's need of RAM. */
#ifndef JOB_MAX_MODULES
#define JOB_MAX_MODULES 64u
#endif
#ifndef JOB_MAX_MANEUVERS
#define JOB_MAX_MANEUVERS 256u
#endif
#ifndef JOB_HAS_PLANNER
#define JOB_HAS_PLANNER 1
#endif

typedef enum {
    OUTCOME_DONE = 0,
    OUTCOME_UNSUPPORTED = 1, /* version, kind, table, dynamics or threats */
    OUTCOME_MALFORMED = 2,
    OUTCOME_TOO_LARGE = 3,
    OUTCOME_NO_SUCH_JOB = 4,
    OUTCOME_OUT_OF_ORDER = 5
} outcome;

enum {
    TABLE_MODULES,
    TABLE_CROSS_COVARIANCES,
    TABLE_MANEUVERS,
    TABLE_RISKS,
    TABLE_PAIRS,
    TABLE_BURNS
};

typedef enum { TASK_ASSESS, TASK_PLAN } job_task;

typedef struct {
    pcf_status status;
    uint32_t slices;
    uint64_t ticks;
    uint32_t longest_slice_ticks;
    uint32_t stack_bytes;
} job_progress;

/* Starts from all zeros. There can be only one, since its tables are static. */
typedef struct {
    uint32_t id; /* 0 is no job */
    uint32_t loaded[TABLE_MANEUVERS + 1];
    job_task task;
    job_progress progress;
    pcf_scenario scenario;
    pcf_result result;
    pcf_avoidance avoidance;
    pcf_plan plan;
} job_state;

/* Drop any other job, and take this scenario's settings and counts from their wire form. */
outcome job_begin(job_state *job, uint32_t id, uint32_t dynamics, const uint8_t *scenario);

/* Append records to an input table. Those that it already has stay as they are. */
outcome job_put(job_state *job, uint32_t table, uint32_t first, const uint8_t *bytes,
                uint32_t count);

/* Make a job that has not run yet a plan. The `count` bytes hold the settings, then the modules
 * that may burn. A job that is a plan already stays as it is. */
outcome job_plan(job_state *job, const uint8_t *bytes, uint32_t count);

/* If just `slices` are done, do more of `work` units each, until `ticks` have passed. */
outcome job_run(job_state *job, job_task task, uint32_t slices, uint32_t work, uint32_t ticks);

/* Write as many records of a result table as fit in `*count` bytes, and set that to their size. */
outcome job_get(const job_state *job, uint32_t table, uint32_t first, uint8_t *bytes,
                uint32_t *count);

#endif
