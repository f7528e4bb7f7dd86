#include "check.h"
#include "cluster/checks.h"
#include "cluster/clusters.h"
#include "motion/cw/model.h"

static const pcf_module_pair pair = {0u, 1u, NULL};

TEST(the_closed_form_is_the_model_if_it_is_asked_for_or_alone_or_chosen_and_enough)
{
    const pcf_dynamics *cw = pcf_cw_dynamics();
    const pcf_dynamics *orbits = pcf_orbit_dynamics();
    const struct {
        const pcf_dynamics *given;
        uint32_t motion, forces, method;
        const pcf_dynamics *model, *fallback;
    } cases[] = {{NULL, PCF_MOTION_AUTO, 0u, PCF_METHOD_REFINED, cw, cw},
                 {NULL, PCF_MOTION_ORBITS, PCF_FORCE_J2, PCF_METHOD_REFINED, cw, cw},
                 {orbits, PCF_MOTION_CW, PCF_FORCE_J2, PCF_METHOD_REFINED, cw, cw},
                 {orbits, PCF_MOTION_ORBITS, 0u, PCF_METHOD_REFINED, orbits, orbits},
                 {orbits, 0u, 0u, PCF_METHOD_REFINED, orbits, orbits},
                 {orbits, PCF_MOTION_AUTO, 0u, PCF_METHOD_REFINED, cw, orbits},
                 {orbits, PCF_MOTION_AUTO, 0u, PCF_METHOD_PUBLISHED, cw, cw},
                 {orbits, PCF_MOTION_AUTO, PCF_FORCE_J2, PCF_METHOD_REFINED, orbits, orbits}};
    for (size_t i = 0u; i < sizeof cases / sizeof cases[0]; i++) {
        pcf_scenario *scenario = &cluster_in_line(2u)->scenario;
        scenario->dynamics = cases[i].given;
        scenario->motion = cases[i].motion;
        scenario->state_forces = cases[i].forces;
        scenario->method = cases[i].method;
        CHECK(pcf_model_of(scenario) == cases[i].model);
        CHECK(pcf_fallback_of(scenario, cases[i].model) == cases[i].fallback);
    }
}

TEST(the_closed_form_covers_nothing_but_free_motion_in_the_turning_frame)
{
    for (uint32_t change = 0u; change <= 7u; change++) {
        test_cluster *cluster = cluster_in_line(2u);
        cluster->scenario.frame = (change == 1u) ? PCF_FRAME_INERTIAL : PCF_FRAME_RIC;
        cluster->scenario.state_forces = (change == 2u) ? PCF_FORCE_J2 : 0u;
        cluster->scenario.covariance_forces = (change == 3u) ? PCF_FORCE_J2 : 0u;
        cluster->scenario.maneuver_count = (change == 4u) ? 1u : 0u;
        cluster->scenario.motion = (change == 5u) ? PCF_MOTION_ORBITS : PCF_MOTION_AUTO;
        cluster->modules[0].acceleration_noise_m2_s3 = (change == 6u) ? 1e-12 : 0.0;
        cluster->modules[1].acceleration_noise_m2_s3 = (change == 7u) ? 1e-12 : 0.0;
        CHECK(pcf_cw_covers(&cluster->scenario) == (change == 0u));
    }
}

/* Three modules without any error. */
static test_cluster *exact_cluster(void)
{
    test_cluster *cluster = cluster_in_line(3u);
    for (uint32_t i = 0u; i < 3u; i++) {
        cluster->modules[i].estimate = (pcf_estimate){.state = {0.0, 1e4 * i}};
    }
    return cluster;
}

static void check_has_error(const test_cluster *cluster, bool expected)
{
    CHECK(pcf_check_pair(&cluster->scenario, &pair) ==
          (expected ? PCF_OK : PCF_SINGULAR_COVARIANCE));
}

TEST(one_variance_is_enough_for_the_refined_method_and_not_for_the_published_one)
{
    check_has_error(exact_cluster(), false);
    for (uint32_t axis = 0u; axis < 6u; axis++) {
        test_cluster *cluster = exact_cluster();
        cluster->modules[axis % 2u].estimate.covariance[axis][axis] = 1.0;
        check_has_error(cluster, true);
        cluster->scenario.method = PCF_METHOD_PUBLISHED;
        check_has_error(cluster, false);
    }
}

TEST(an_exact_pair_is_taken_if_noise_or_a_burn_gives_one_of_its_own_modules_an_error)
{
    for (uint32_t module = 0u; module < 3u; module++) {
        test_cluster *cluster = exact_cluster();
        cluster->modules[module].acceleration_noise_m2_s3 = 1e-12;
        check_has_error(cluster, module < 2u);

        pcf_maneuver burns[2] = {{.module = module}, {.module = module}};
        cluster = exact_cluster();
        cluster->scenario.maneuvers = burns;
        cluster->scenario.maneuver_count = 2u;
        check_has_error(cluster, false);
        burns[module % 2u].sigma_m_s[2] = 1e-3;
        check_has_error(cluster, module < 2u);
    }
}

TEST(the_error_of_a_force_counts_only_if_that_force_acts)
{
    const uint32_t forces[2] = {PCF_FORCE_DRAG, PCF_FORCE_RADIATION};
    for (uint32_t acting = 0u; acting < 2u; acting++) {
        for (uint32_t uncertain = 0u; uncertain < 2u; uncertain++) {
            test_cluster *cluster = exact_cluster();
            cluster->scenario.state_forces = forces[acting];
            cluster->modules[1].drag_sigma_fraction = (uncertain == 0u) ? 0.1 : 0.0;
            cluster->modules[1].radiation_sigma_fraction = (uncertain == 1u) ? 0.1 : 0.0;
            check_has_error(cluster, false);
            cluster->modules[1].drag_area_to_mass_m2_kg = 0.02;
            cluster->modules[1].radiation_area_to_mass_m2_kg = 0.02;
            check_has_error(cluster, acting == uncertain);
        }
    }
}

TEST(a_correlation_above_one_is_refused_and_one_of_one_leaves_no_error)
{
    const double correlations[3] = {0.5, 1.0, 1.5};
    const pcf_status expected[3] = {PCF_OK, PCF_SINGULAR_COVARIANCE,
                                    PCF_INDEFINITE_JOINT_COVARIANCE};
    for (int i = 0; i < 3; i++) {
        test_cluster *cluster = cluster_in_line(2u);
        correlate(cluster, 0u, 1u, correlations[i]);
        const pcf_module_pair correlated = {0u, 1u, cluster->crosses};
        CHECK(pcf_check_pair(&cluster->scenario, &correlated) == expected[i]);
    }
}
