/* One pair's segments against Kepler orbits and their finite differences. */
#include "fixtures.h"

static test_cluster cluster;

static const double burn_ric[3] = {0.2, -0.1, 0.3};

/* The second module burns at 1000 s. */
static void true_gap(const double first[6], const double second[6], double time_s, double ric[3])
{
    double a[6], at_burn[6], b[6];
    kepler(first, time_s, a);
    kepler(second, fmin(time_s, 1000.0), at_burn);
    apply_burn(burn_ric, at_burn);
    kepler(at_burn, fmax(time_s - 1000.0, 0.0), b);
    position_in_ric(a, b, ric);
}

static void make_burning_pair(double first[6], double second[6])
{
    state_at_perigee(LOW_ORBIT_M, 0.2, first);
    kepler(first, 0.002, second);
    make_pair(&cluster, first, second, 3000.0);
    cluster.burns[0] = (pcf_maneuver){.module = 1u, .time_s = 1000.0};
    memcpy(cluster.burns[0].delta_v_m_s, burn_ric, sizeof burn_ric);
    cluster.scenario.maneuver_count = 1u;
}

TEST(the_mean_follows_kepler_orbits_through_a_burn_without_a_gap_in_time)
{
    double first[6], second[6], reached_s = 0.0;
    make_burning_pair(first, second);
    open_track(&cluster, false);
    pcf_segment segment;
    while (next_segment(&cluster, &segment)) {
        double mean[3], truth[3];
        CHECK_NEAR(segment.start_s, reached_s, 1e-9);
        reached_s = segment.start_s + segment.span_s;
        pcf_curve_at(&segment.curves[0], 0.5, mean);
        true_gap(first, second, segment.start_s + 0.5 * segment.span_s, truth);
        CHECK_BETWEEN(distance3(mean, truth), 0.0, segment.margin_m);
    }
    CHECK_NEAR(reached_s, 3000.0, 1e-9);
}

TEST(a_coherent_column_is_one_whole_trajectory)
{
    double first[6], second[6], moved[6];
    make_burning_pair(first, second);
    cluster.modules[1].estimate.covariance[4][4] = 1e-8;
    memcpy(moved, second, sizeof moved);
    moved[4] += 1e-4;
    open_track(&cluster, true);
    pcf_segment segment;
    while (next_segment(&cluster, &segment)) {
        /* Column 1 is the tiny one that the x velocity gets from the factor's jitter. */
        double column[3], without[3], with[3];
        const double time_s = segment.start_s + 0.5 * segment.span_s;
        pcf_curve_at(&segment.curves[2], 0.5, column);
        true_gap(first, second, time_s, without);
        true_gap(first, moved, time_s, with);
        for (int i = 0; i < 3; i++) {
            CHECK_NEAR(column[i], with[i] - without[i], 1e-4 * norm3(column));
        }
    }
}

static double last_variance(bool coherent)
{
    double mean[3];
    pcf_symmetric covariance = {.xx = NAN};
    pcf_segment segment;
    open_track(&cluster, coherent);
    while (next_segment(&cluster, &segment)) {
        CHECK(segment.columns <= pcf_orbit_dynamics()->columns(&cluster.scenario));
        pcf_position_at(&segment, 1.0, mean, &covariance);
    }
    return covariance.xx + covariance.yy + covariance.zz;
}

TEST(coherent_columns_have_the_covariance_of_the_burns_and_nearly_that_of_the_density)
{
    make_train(&cluster, 50.0, 3000.0);
    set_sigmas(&cluster.modules[0], 0.1, 1e-4);
    set_sigmas(&cluster.modules[1], 0.2, 1e-4);
    for (uint32_t i = 0u; i < 4u; i++) {
        cluster.burns[i] = (pcf_maneuver){
            .module = i % 2u, .time_s = 500.0 * i, .sigma_m_s = {1e-4, 3e-4, i * 1e-4}};
    }
    cluster.scenario.maneuver_count = 4u;
    const double without_drag = last_variance(false);
    CHECK_CLOSE(last_variance(true), without_drag, 1e-9);
    cluster.scenario.state_forces = cluster.scenario.covariance_forces = PCF_FORCE_DRAG;
    cluster.scenario.atmosphere = (pcf_atmosphere){.density_kg_m3 = 1e-11,
                                                   .altitude_m = 500e3,
                                                   .scale_height_m = 60e3,
                                                   .relative_sigma = 0.3,
                                                   .correlation_times_s = {1e4}};
    cluster.modules[1].drag_area_to_mass_m2_kg = 0.05;
    CHECK(last_variance(false) > 10.0 * without_drag);
    CHECK_CLOSE(last_variance(true), last_variance(false), 0.03);
}

TEST(a_slightly_indefinite_covariance_is_factored_with_pivots)
{
    make_train(&cluster, 50.0, 1e-3);
    set_sigmas(&cluster.modules[1], 2.0, 1e-3);
    double(*covariance)[6] = cluster.modules[1].estimate.covariance;
    covariance[0][1] = covariance[1][0] = 4.0 * (1.0 + 1e-6);
    CHECK_CLOSE(last_variance(false), 12.0, 1e-5);
}

static void add_all_forces(void)
{
    cluster.scenario.state_forces = PCF_FORCE_J2 | PCF_FORCE_DRAG | PCF_FORCE_RADIATION;
    cluster.scenario.covariance_forces = cluster.scenario.state_forces;
    cluster.scenario.epoch_mjd = 61467.5;
    cluster.scenario.atmosphere =
        (pcf_atmosphere){.density_kg_m3 = 1e-12, .altitude_m = 500e3, .scale_height_m = 60e3};
    for (int i = 0; i < 2; i++) {
        cluster.modules[i].drag_area_to_mass_m2_kg = 0.02;
        cluster.modules[i].radiation_area_to_mass_m2_kg = 0.1;
    }
}

TEST(own_errors_add_up_and_are_the_same_in_coherent_columns)
{
    make_train(&cluster, 50.0, 3000.0);
    add_all_forces();
    cluster.burns[0] = (pcf_maneuver){.time_s = 700.0, .delta_v_m_s = {0.0, 0.01, 0.0}};
    cluster.scenario.maneuver_count = 1u;
    double *const sigmas[4] = {
        &cluster.modules[0].drag_sigma_fraction, &cluster.modules[1].drag_sigma_fraction,
        &cluster.modules[0].radiation_sigma_fraction, &cluster.modules[1].radiation_sigma_fraction};
    double sum = 0.0;
    for (int i = 0; i < 4; i++) {
        *sigmas[i] = 0.1 * (i + 1);
        const double alone = last_variance(false);
        CHECK(alone > 0.01);
        sum += alone;
        *sigmas[i] = 0.0;
    }
    for (int i = 0; i < 4; i++) {
        *sigmas[i] = 0.1 * (i + 1);
    }
    CHECK_CLOSE(last_variance(false), sum, 1e-9);
    CHECK_CLOSE(last_variance(true), sum, 1e-9);
}

TEST(the_variants_of_a_coherent_track_have_the_noises_covariance_on_the_whole)
{
    make_train(&cluster, 50.0, 3000.0);
    cluster.modules[0].acceleration_noise_m2_s3 = 1e-10;
    cluster.modules[1].acceleration_noise_m2_s3 = 3e-10;
    cluster.burns[0] = (pcf_maneuver){.time_s = 700.0, .sigma_m_s = {3e-4, 3e-4, 3e-4}};
    cluster.scenario.maneuver_count = 1u;
    const double expected = last_variance(false);
    double sum = 0.0, square_sum = 0.0;
    for (cluster.variant = 0u; cluster.variant < 200u; cluster.variant++) {
        const double ratio = last_variance(true) / expected;
        sum += ratio / 200.0;
        square_sum += ratio * ratio / 200.0;
    }
    /* The kicks share 30 columns, so one variant's variance is off by about sqrt(2 / 30). */
    CHECK_CLOSE(sqrt(square_sum - sum * sum), sqrt(2.0 / 30.0), 0.15);
    CHECK_NEAR(sum, 1.0, 0.04);
}

TEST(all_errors_together_fit_the_columns_and_the_jobs)
{
    make_train(&cluster, 50.0, 3000.0);
    add_all_forces();
    cluster.scenario.atmosphere.relative_sigma = 0.1;
    cluster.scenario.atmosphere.correlation_times_s[0] = 1e4;
    for (uint32_t i = 0u; i < 16u; i++) {
        pcf_module *module = &cluster.modules[i % 2u];
        set_sigmas(module, 2.0, 1e-3);
        /* So indefinite that the factor needs pivots. */
        module->estimate.covariance[0][1] = module->estimate.covariance[1][0] = 4.000004;
        module->drag_sigma_fraction = module->radiation_sigma_fraction = 0.1;
        module->acceleration_noise_m2_s3 = 1e-12;
        cluster.burns[i] =
            (pcf_maneuver){.module = i % 2u, .time_s = 100.0 * i, .sigma_m_s = {1e-5, 1e-5, 1e-5}};
    }
    cluster.scenario.maneuver_count = 16u;
    CHECK_CLOSE(last_variance(true), last_variance(false), 1e-3);
}
