/* Plans for a cluster, each checked by a pcf_assess of its own. */
#include <string.h>

#include "avoidance/requests.h"
#include "conjunction/examples.h"

static const pcf_plan *cleared(test_request *test)
{
    const pcf_plan *plan = PLANNED(test);
    const pcf_plan_risk after = cluster_after(test, plan->burns, plan->burn_count, plan->horizon_s);
    CHECK(after.verdict == PCF_CLEAR);
    CHECK(plan->after.verdict == PCF_CLEAR);
    CHECK_BETWEEN(plan->after.pc_counted, 0.0, plan->target);
    return plan;
}

static test_request *two_meetings(void)
{
    test_request *test = meeting();
    add_module(test, 2000.0, MEETING_S - 150.0, 0.0);
    add_module(test, 2000.0, MEETING_S - 150.0, 0.15);
    return test;
}

TEST(a_plan_has_the_risk_before_after_and_if_its_burn_fails)
{
    test_request *test = meeting();
    const pcf_plan *plan = cleared(test);
    const pcf_plan_risk before = cluster_after(test, NULL, 0u, plan->horizon_s);
    const pcf_plan_risk after = cluster_after(test, plan->burns, 1u, plan->horizon_s);
    CHECK_EQUAL(plan->burn_count, 1u);
    CHECK_EQUAL(plan->target, TARGET);
    CHECK_EQUAL(plan->horizon_s, test->scenario.horizon_s);
    CHECK_BETWEEN(plan->assessments, 2u, 32u);
    CHECK(plan->before.verdict == PCF_AT_RISK);
    CHECK_EQUAL(plan->before.pc, before.pc);
    CHECK_EQUAL(plan->after.pc, after.pc);
    CHECK_EQUAL(plan->after.pc_counted, after.pc_counted);
    CHECK(memcmp(&plan->if_failed, &plan->before, sizeof plan->before) == 0);
}

TEST(a_burn_a_twentieth_smaller_does_not_clear)
{
    test_request *test = meeting();
    pcf_maneuver burn = cleared(test)->burns[0];
    for (int axis = 0; axis < 3; axis++) {
        burn.delta_v_m_s[axis] *= 0.95;
        burn.sigma_m_s[axis] *= 0.95;
    }
    CHECK(cluster_after(test, &burn, 1u, test->plan.horizon_s).verdict == PCF_AT_RISK);
}

TEST(a_burn_carries_its_execution_error_and_pays_for_it)
{
    test_request *test = meeting();
    const double precise_m_s = cleared(test)->delta_v_m_s;
    test->request.execution_sigma_fraction = 0.08;
    test->request.execution_sigma_m_s = 1e-3;
    const pcf_plan *plan = cleared(test);
    for (int axis = 0; axis < 3; axis++) {
        CHECK_CLOSE(plan->burns[0].sigma_m_s[axis], hypot(0.08 * plan->delta_v_m_s, 1e-3), 1e-12);
    }
    CHECK(plan->delta_v_m_s > 1.1 * precise_m_s);
}

TEST(a_target_takes_the_place_of_the_threshold)
{
    test_request *test = meeting();
    const double usual_m_s = cleared(test)->delta_v_m_s;
    test->request.target = 1e-10;
    CHECK_EQUAL(cleared(test)->target, 1e-10);
    CHECK(test->plan.delta_v_m_s > usual_m_s);
}

TEST(a_meeting_during_the_hold_is_avoided)
{
    test_request *test = meeting();
    test->scenario.horizon_s = MEETING_S - 200.0;
    plan_with(test, PCF_NOT_NEEDED, PCF_CAUSE_NONE);
    test->request.no_hold = 0u;
    test->request.hold_s = 400.0;
    CHECK_EQUAL(cleared(test)->horizon_s, MEETING_S + 200.0);
    test->request.hold_s = 0.0;
    CHECK_CLOSE(cleared(test)->horizon_s, test->scenario.horizon_s + PERIOD_S, 1e-12);
}

TEST(a_cluster_that_stays_close_is_cleared_through_a_long_hold)
{
    test_request *test = meeting();
    add_module(test, 60.0, MEETING_S, 0.0);
    for (uint32_t i = 0u; i < 3u; i++) {
        for (int axis = 3; axis < 6; axis++) {
            test->modules[i].estimate.covariance[axis][axis] = 1e-12;
        }
        test->modules[i].estimate.covariance[0][0] = 1e-6;
    }
    test->modules[1].estimate = test->modules[0].estimate;
    test->modules[1].estimate.state[2] += 20.0;
    test->request.no_hold = 0u;
    test->request.hold_s = 8.0 * PERIOD_S;
    cleared(test);
}

TEST(a_module_at_risk_by_the_sum_of_its_pairs_alone_gets_a_burn)
{
    test_request *test = meeting();
    test->scenario.module_count = 1u;
    add_module(test, 10.0, MEETING_S, 0.1);
    add_module(test, 0.0, MEETING_S, 0.0);
    for (int i = 0; i < 6; i++) { /* modules 1 and 2 pass on opposite sides of module 0 */
        test->modules[2].estimate.state[i] =
            2.0 * test->modules[0].estimate.state[i] - test->modules[1].estimate.state[i];
    }
    const double both = cluster_after(test, NULL, 0u, test->scenario.horizon_s).pc;
    test->scenario.module_count = 2u;
    const double one = cluster_after(test, NULL, 0u, test->scenario.horizon_s).pc;
    test->scenario.module_count = 3u;
    test->request.target = 0.9 * both;
    CHECK_BETWEEN(one / both, 0.2, 0.8);
    cleared(test);
}

TEST(every_model_of_motion_and_either_method_gets_a_plan)
{
    for (uint32_t motion = PCF_MOTION_DEFAULT; motion <= PCF_MOTION_AUTO; motion++) {
        test_request *test = meeting();
        test->scenario.motion = motion;
        test->scenario.method = motion % 2u;
        cleared(test);
    }
    test_request *test = meeting();
    test->scenario.state_forces = PCF_FORCE_J2;
    test->scenario.inclination_rad = 0.9;
    cleared(test);
}

TEST(the_burn_keeps_to_its_window)
{
    static const double windows[][2] = {{0.0, 0.0}, {200.0, 200.0}, {100.0, 110.0}, {400.0, 1e6}};
    for (int i = 0; i < 4; i++) {
        test_request *test = meeting();
        test->request.earliest_s = windows[i][0];
        test->request.latest_s = windows[i][1];
        CHECK_BETWEEN(cleared(test)->burns[0].time_s, windows[i][0], windows[i][1]);
    }
}

TEST(no_burn_is_below_the_least_impulse)
{
    test_request *test = meeting();
    const double least_m_s = 3.0 * cleared(test)->delta_v_m_s;
    test->request.min_delta_v_m_s = least_m_s;
    CHECK_BETWEEN(cleared(test)->delta_v_m_s, least_m_s, 1.02 * least_m_s);
    test->request.max_delta_v_m_s = least_m_s;
    CHECK_CLOSE(cleared(test)->delta_v_m_s, least_m_s, 1e-12);
}

TEST(in_track_burns_have_no_other_part)
{
    test_request *test = meeting();
    test->request.in_track_only = 1u;
    const pcf_maneuver *burn = cleared(test)->burns;
    CHECK_EQUAL(burn->delta_v_m_s[0], 0.0);
    CHECK_EQUAL(burn->delta_v_m_s[2], 0.0);
}

TEST(only_the_modules_that_may_burn_do)
{
    for (uint32_t module = 0u; module < 2u; module++) {
        test_request *test = meeting();
        let_burn(test, module);
        CHECK_EQUAL(cleared(test)->burns[0].module, module);
    }
}

TEST(a_burn_that_is_already_planned_is_honoured)
{
    test_request *test = meeting();
    const pcf_maneuver whole = cleared(test)->burns[0];
    test->maneuvers[0] = whole;
    test->scenario.maneuver_count = 1u;
    plan_with(test, PCF_NOT_NEEDED, PCF_CAUSE_NONE);
    for (int axis = 0; axis < 3; axis++) {
        test->maneuvers[0].delta_v_m_s[axis] *= 0.7;
    }
    CHECK_BETWEEN(cleared(test)->delta_v_m_s / size_of_burn(&whole), 0.25, 0.35);
}

TEST(a_neighbour_in_the_way_of_the_cheapest_burn_is_kept_clear)
{
    test_request *test = meeting();
    let_burn(test, 1u);
    const pcf_maneuver alone = cleared(test)->burns[0];
    /* A module waits where that burn takes module 1 by the horizon. */
    pcf_estimate path = test->modules[1].estimate;
    CHECK(pcf_cw_propagate(&path, MEAN_MOTION, alone.time_s, &path) == PCF_OK);
    for (int axis = 0; axis < 3; axis++) {
        path.state[axis + 3] += alone.delta_v_m_s[axis];
    }
    CHECK(pcf_cw_propagate(&path, MEAN_MOTION, 780.0 - alone.time_s, &path) == PCF_OK);
    memset(&path.state[3], 0, 3u * sizeof(double));
    CHECK(pcf_cw_propagate(&path, MEAN_MOTION, -780.0, &path) == PCF_OK);
    add_module(test, 0.0, 0.0, 0.0);
    memcpy(test->modules[2].estimate.state, path.state, sizeof path.state);
    CHECK(cluster_after(test, &alone, 1u, 800.0).verdict == PCF_AT_RISK);
    cleared(test);
}

TEST(two_meetings_get_two_burns_and_the_worse_failure)
{
    test_request *test = two_meetings();
    const pcf_plan *plan = cleared(test);
    CHECK_EQUAL(plan->burn_count, 2u);
    CHECK(plan->burns[0].time_s <= plan->burns[1].time_s);
    CHECK((plan->burns[0].module < 2u) != (plan->burns[1].module < 2u));
    const pcf_plan_risk first = cluster_after(test, &plan->burns[0], 1u, plan->horizon_s);
    const pcf_plan_risk second = cluster_after(test, &plan->burns[1], 1u, plan->horizon_s);
    CHECK(plan->if_failed.verdict == PCF_AT_RISK);
    CHECK_EQUAL(plan->if_failed.pc, fmax(first.pc, second.pc));
}

TEST(the_limit_is_on_all_burns_together)
{
    test_request *test = two_meetings();
    const double needed_m_s = cleared(test)->delta_v_m_s;
    test->request.max_delta_v_m_s = 1.05 * needed_m_s;
    CHECK_BETWEEN(cleared(test)->delta_v_m_s, 0.0, test->request.max_delta_v_m_s);
    test->request.max_delta_v_m_s = 0.8 * needed_m_s;
    const pcf_plan *plan = plan_with(test, PCF_NO_PLAN, PCF_CAUSE_LIMIT);
    CHECK(size_of_burn(&plan->burns[0]) + size_of_burn(&plan->burns[1]) <= 0.8 * needed_m_s);
}
