/* What the curvature of the orbit does to a pair's `upper`. */
#include "check.h"
#include "cluster/clusters.h"
#include "motion/cw/horizon_bound.h"
#include "motion/cw/true_motion.h"

/* The second module rests ahead of an exact one, and its one error is in that gap. */
static pcf_pair_result screened(uint32_t motion, double gap_m, double sigma_m, double angle_rad)
{
    test_cluster *cluster = cluster_in_line(2u);
    cluster->modules[0].estimate = (pcf_estimate){.state = {0.0}};
    cluster->modules[1].estimate =
        (pcf_estimate){.state = {0.0, gap_m}, .covariance = {[1] = {0.0, sigma_m * sigma_m}}};
    cluster->scenario.motion = motion;
    cluster->scenario.horizon_s = angle_rad / TEST_MEAN_MOTION;
    cluster->scenario.verdict_only = 1u;
    CHECK(assess(cluster) == PCF_OK);
    return cluster->pairs[0];
}

/* For such a pair only the states' lengths count, and both terms grow by twice their start in each
 * radian. This is their sum after ten. */
static double curvature_m(double gap_m, double sigma_m)
{
    return 21.0 * 2.5 * pow(gap_m + (6.0 * sigma_m), 2.0) / FRAME_RADIUS_M;
}

static void check_reach(uint32_t motion, double gap_m, double sigma_m, double reach_m)
{
    const pcf_pair_result pair = screened(motion, gap_m, sigma_m, 10.0);
    CHECK_CLOSE(pair.upper, pcf_cw_chance_of_longer_error((gap_m - reach_m) / sigma_m), 1e-6);
    CHECK_EQUAL(pair.flags & PCF_WARN_NEEDS_ORBITS, 0u);
}

TEST(the_bound_from_the_gap_allows_for_both_terms_of_the_curvature)
{
    check_reach(PCF_MOTION_AUTO, 1000.0, 100.0, 5.0 + curvature_m(1000.0, 100.0));
    check_reach(PCF_MOTION_AUTO, 20.0, 1.0, 5.0 + curvature_m(20.0, 1.0));
}

TEST(the_linear_model_allows_for_them_only_where_they_matter)
{
    check_reach(PCF_MOTION_CW, 1000.0, 100.0, 5.0 + curvature_m(1000.0, 100.0));
    check_reach(PCF_MOTION_CW, 20.0, 1.0, 5.0);
}

TEST(a_module_too_far_from_the_frame_has_no_bound_but_the_linear_one_with_a_warning)
{
    const double gap_m = 0.06 * FRAME_RADIUS_M;
    CHECK_EQUAL(screened(PCF_MOTION_AUTO, gap_m, 1.0, 0.01).upper, 1.0);
    const pcf_pair_result linear = screened(PCF_MOTION_CW, gap_m, 1.0, 0.01);
    CHECK_BETWEEN(linear.upper, 0.0, 1e-200);
    CHECK((linear.flags & PCF_WARN_NEEDS_ORBITS) != 0u);
}
