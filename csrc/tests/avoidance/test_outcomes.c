/* Each way in which a call ends without burns to fire. */
#include <string.h>

#include "avoidance/requests.h"
#include "conjunction/examples.h"

static void check_unknown(const pcf_plan_risk *risk)
{
    CHECK(risk->verdict == PCF_UNKNOWN);
    CHECK_EQUAL(risk->pc, 1.0);
    CHECK_EQUAL(risk->pc_counted, 1.0);
}

static void check_no_plan_is_left(const pcf_plan *plan, pcf_status fault)
{
    CHECK_EQUAL(plan->fault, fault);
    CHECK(plan->outcome == PCF_NO_PLAN);
    CHECK(plan->cause == PCF_CAUSE_NOT_ASSESSED);
    CHECK(plan->burn_count + plan->attempt_count == 0u);
    CHECK_EQUAL(plan->delta_v_m_s + size_of_burn(plan->burns), 0.0);
    check_unknown(&plan->before);
    check_unknown(&plan->after);
    check_unknown(&plan->if_failed);
}

/* The plan holds what an earlier call might have left. */
static void check_refused(test_request *test, pcf_status status)
{
    test->plan = (pcf_plan){.outcome = PCF_PLANNED,
                            .burn_count = 1u,
                            .after = {.verdict = PCF_CLEAR},
                            .burns = {{.delta_v_m_s = {0.1}}}};
    CHECK_EQUAL(make_plan(test), status);
    check_no_plan_is_left(&test->plan, status);
}

#define REFUSED(change, status)                                                                    \
    do {                                                                                           \
        test_request *test = meeting();                                                            \
        add_threat(test, 1u, 700.0, fast_pass(true));                                              \
        change;                                                                                    \
        check_refused(test, status);                                                               \
    } while (0)

TEST(a_bad_setting_is_refused_and_leaves_no_plan)
{
    REFUSED(test->request.earliest_s = -1.0, PCF_OUT_OF_RANGE);
    REFUSED(test->request.latest_s = 29.0, PCF_OUT_OF_RANGE);
    REFUSED(test->request.earliest_s = test->request.latest_s, PCF_OUT_OF_RANGE);
    REFUSED(test->request.latest_s = NAN, PCF_NOT_FINITE);
    REFUSED(test->request.target = 1.5, PCF_OUT_OF_RANGE);
    REFUSED(test->request.target = -1e-6, PCF_OUT_OF_RANGE);
    REFUSED(test->scenario.threshold = 0.0, PCF_OUT_OF_RANGE);
    REFUSED(test->request.hold_s = 100.0, PCF_OUT_OF_RANGE);
    REFUSED(test->request.no_hold = 2u, PCF_OUT_OF_RANGE);
    REFUSED(test->request.in_track_only = 2u, PCF_OUT_OF_RANGE);
    REFUSED(test->request.min_delta_v_m_s = 6.0, PCF_OUT_OF_RANGE);
    REFUSED(test->request.max_delta_v_m_s = -1.0, PCF_OUT_OF_RANGE);
    REFUSED(test->request.execution_sigma_fraction = 1.5, PCF_OUT_OF_RANGE);
    REFUSED(test->request.execution_sigma_m_s = INFINITY, PCF_NOT_FINITE);
    REFUSED(test->request.module_count = PCF_MAX_MODULES + 1u, PCF_OUT_OF_RANGE);
    REFUSED(let_burn(test, 2u), PCF_BAD_MODULE_INDEX);
}

TEST(a_bad_scenario_or_threat_is_refused_and_leaves_no_plan)
{
    REFUSED(test->scenario.module_count = 1u, PCF_OUT_OF_RANGE);
    REFUSED(test->scenario.maneuver_count = PCF_MAX_MANEUVERS + 1u, PCF_OUT_OF_RANGE);
    REFUSED(test->scenario.mean_motion_rad_s = NAN, PCF_NOT_FINITE);
    REFUSED(test->request.threat_count = PCF_MAX_THREATS + 1u, PCF_OUT_OF_RANGE);
    REFUSED(test->threats[0].module = 2u, PCF_BAD_MODULE_INDEX);
    REFUSED(test->threats[0].time_s = NAN, PCF_NOT_FINITE);
    REFUSED(test->threats[0].time_s = (PCF_MAX_WINDOW_ORBITS + 1) * PERIOD_S, PCF_OUT_OF_RANGE);
    REFUSED(test->threats[0].conjunction.hbr_m = -1.0, PCF_NEGATIVE_RADIUS);
    REFUSED(test->threats[0].conjunction.second.estimate.covariance[0][1] = 100.0,
            PCF_ASYMMETRIC_COVARIANCE);
}

TEST(a_null_pointer_or_a_short_workspace_leaves_no_plan)
{
    REFUSED(test->request.threats = NULL, PCF_NULL_POINTER);
    REFUSED((let_burn(test, 0u), test->request.modules = NULL), PCF_NULL_POINTER);
    REFUSED(test->scenario.modules = NULL, PCF_NULL_POINTER);
    REFUSED((test->scenario.maneuver_count = 1u, test->scenario.maneuvers = NULL),
            PCF_NULL_POINTER);
    check_refused(lone_spacecraft(), PCF_NULL_POINTER);
    test_request *test = meeting();
    const size_t doubles = pcf_plan_workspace_doubles(&test->request);
    double *workspace = dirty_workspace(test, 0);
    CHECK(pcf_plan_avoidance(&test->request, NULL, workspace, doubles) == PCF_NULL_POINTER);
    CHECK(pcf_plan_avoidance(&test->request, &test->plan, NULL, doubles) == PCF_NULL_POINTER);
    CHECK(pcf_plan_avoidance(NULL, &test->plan, workspace, doubles) == PCF_NULL_POINTER);
    check_no_plan_is_left(&test->plan, PCF_NULL_POINTER);
    CHECK(pcf_plan_avoidance(&test->request, &test->plan, workspace, doubles - 1u) ==
          PCF_WORKSPACE_TOO_SMALL);
    check_no_plan_is_left(&test->plan, PCF_WORKSPACE_TOO_SMALL);
    CHECK(pcf_resume_plan(NULL, 0u) == PCF_NULL_POINTER);
    CHECK(pcf_plan_workspace_doubles(NULL) == 0u);
}

TEST(a_clear_cluster_needs_no_burn)
{
    test_request *test = meeting();
    test->modules[1].estimate.state[1] += 300.0;
    const pcf_plan *plan = plan_with(test, PCF_NOT_NEEDED, PCF_CAUSE_NONE);
    CHECK(plan->before.verdict == PCF_CLEAR);
    CHECK(plan->after.verdict == PCF_CLEAR);
    CHECK_EQUAL(plan->assessments, 1u);
}

TEST(a_module_that_cannot_be_assessed_stops_the_plan)
{
    test_request *test = meeting();
    add_module(test, 5000.0, 0.0, 0.0);
    test->modules[2].estimate.state[0] = NAN;
    check_no_plan_is_left(plan_with(test, PCF_NO_PLAN, PCF_CAUSE_NOT_ASSESSED), PCF_NOT_FINITE);
}

TEST(there_is_no_plan_if_no_module_at_risk_may_burn)
{
    test_request *test = meeting();
    add_module(test, 5000.0, 0.0, 0.0);
    let_burn(test, 2u);
    CHECK(plan_with(test, PCF_NO_PLAN, PCF_CAUSE_NO_MODULE)->after.verdict == PCF_AT_RISK);
}

TEST(there_is_no_plan_if_the_window_opens_after_the_meeting)
{
    test_request *test = meeting();
    test->request.earliest_s = MEETING_S + 100.0;
    CHECK(plan_with(test, PCF_NO_PLAN, PCF_CAUSE_TOO_LATE)->after.verdict == PCF_AT_RISK);
}

TEST(too_low_a_limit_gives_the_best_risk_reached_and_no_burn_to_fire)
{
    test_request *test = meeting();
    test->request.max_delta_v_m_s = 0.7 * PLANNED(test)->delta_v_m_s;
    const pcf_plan *plan = plan_with(test, PCF_NO_PLAN, PCF_CAUSE_LIMIT);
    const pcf_plan_risk reached = cluster_after(test, plan->burns, 1u, plan->horizon_s);
    CHECK_EQUAL(plan->attempt_count, 1u);
    CHECK_BETWEEN(size_of_burn(plan->burns), 0.0, test->request.max_delta_v_m_s);
    CHECK(plan->after.verdict == PCF_AT_RISK);
    CHECK_EQUAL(plan->after.pc, reached.pc);
    CHECK_BETWEEN(plan->after.pc, TARGET, 0.1 * plan->before.pc);
}

TEST(there_is_no_plan_if_the_scenario_has_no_room_for_another_burn)
{
    test_request *test = meeting();
    test->scenario.maneuver_count = PCF_MAX_MANEUVERS;
    plan_with(test, PCF_NO_PLAN, PCF_CAUSE_LIMIT);
}

TEST(modules_without_a_radius_are_neither_clear_nor_planned_for)
{
    test_request *test = meeting();
    test->modules[0].radius_m = 0.0;
    test->modules[1].radius_m = 0.0;
    const pcf_plan *plan = plan_with(test, PCF_NO_PLAN, PCF_CAUSE_INCONCLUSIVE);
    CHECK((plan->after.flags & PCF_WARN_ZERO_RADIUS) != 0u);
    CHECK(plan->after.verdict != PCF_CLEAR);
}
