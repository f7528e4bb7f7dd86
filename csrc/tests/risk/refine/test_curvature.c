/* The probes are of a round Gaussian beside a sphere of 1 m, along the x axis. */
#include "check.h"
#include "risk/fixtures.h"
#include "risk/refine/curvature.h"

static pcf_curvature_sums sums;
static double log_gain;

static double error_of(double estimate)
{
    return pcf_curvature_effect_of(&sums, estimate).error;
}

static double kept_share(void)
{
    return pcf_curvature_effect_of(&sums, 0.0).kept_share;
}

static void add(double sigma_m, double sigmas, double shift_sigmas, double drift_sigmas)
{
    const double variance = sigma_m * sigma_m;
    const pcf_probe probe = {{1.0 + (sigmas * sigma_m)},
                             {variance, 0.0, 0.0, variance, 0.0, variance},
                             log_gain,
                             {shift_sigmas * sigma_m},
                             drift_sigmas};
    pcf_curvature_add(&sums, &probe);
}

TEST(three_errors_cover_three_shifts_towards_the_sphere_whichever_way_the_probe_went)
{
    for (double sign = -1.0; sign < 2.0; sign += 2.0) {
        pcf_curvature_start(&sums, 1.0);
        add(2.0, 5.0, sign * 0.5, 0.0);
        const double pc = 0.1 * exact_tail(5.0);
        CHECK_CLOSE(pc + (3.0 * error_of(pc)), 0.1 * exact_tail(3.5), 1e-9);
        CHECK_CLOSE(kept_share(), exact_tail(6.5) / exact_tail(5.0), 1e-9);
    }
}

TEST(a_near_certain_contact_has_the_error_of_what_it_may_lose)
{
    pcf_curvature_start(&sums, 1.0);
    add(0.01, -2.0, 1.0, 0.0);
    CHECK_CLOSE(error_of(exact_tail(-2.0)), (exact_tail(-2.0) - exact_tail(1.0)) / 3.0, 1e-9);
}

TEST(the_integrators_drift_counts_both_ways_too)
{
    pcf_curvature_start(&sums, 1.0);
    add(2.0, 5.0, 0.0, 0.1);
    const double pc = exact_tail(5.0);
    CHECK_CLOSE(pc + (3.0 * error_of(pc)), exact_tail(4.7), 1e-9);
    CHECK_CLOSE(kept_share(), exact_tail(5.3) / pc, 1e-9);
}

TEST(an_approach_that_the_segments_put_out_of_reach_counts_if_its_shift_closes_the_gap)
{
    pcf_curvature_start(&sums, 1.0);
    add(0.001, 6.0, 0.0, 0.0);
    add(0.001, 500.0, -600.0, 0.0);
    CHECK_EQUAL(error_of(exact_tail(6.0)), 1.0);

    pcf_curvature_start(&sums, 1.0);
    add(2.0, 500.0, 0.0, 166.0);
    CHECK_CLOSE(error_of(0.0), exact_tail(2.0) / 3.0, 1e-6);
}

/* A needle along y, 1 km long and this thick, passes 50 m from the centre at five sigmas. The shift
 * is across it and across that miss, or along it. */
static double error_of_needle(double thickness_m, double across_m, double along_m)
{
    const double variance = thickness_m * thickness_m;
    const pcf_probe probe = {{50.0, 5e3, 0.0},
                             {variance, 0.0, 0.0, 1e6, 0.0, variance},
                             0.0,
                             {0.0, along_m, across_m},
                             0.0};
    pcf_curvature_start(&sums, 1.0);
    pcf_curvature_add(&sums, &probe);
    return error_of(0.0);
}

TEST(a_shift_beyond_the_radius_and_the_thickness_puts_all_within_thirty_of_it_in_doubt)
{
    CHECK_CLOSE(error_of_needle(0.01, 2.0, 0.0), exact_tail(3.0 - 0.035), 0.01);
    CHECK_CLOSE(error_of_needle(0.01, 2.0, 20.0), exact_tail(3.0 - 0.035), 0.01);
    CHECK(error_of_needle(0.01, 1.5, 0.0) < 1e-200);
    CHECK(error_of_needle(0.01, 0.0, 20.0) < 1e-200);
    CHECK_EQUAL(sums.gross, 0.0);
    CHECK(error_of_needle(0.01, 0.99, 0.0) < 1e-200);
    (void)error_of_needle(3.0, 4.0, 0.0);
    CHECK_EQUAL(sums.gross, 0.0);
    CHECK(error_of_needle(3.0, 5.0, 0.0) > 1e-3);
}

TEST(a_shift_beyond_the_thickness_alone_puts_a_grazing_needle_in_doubt)
{
    /* It misses by 0.25 m. The shift is across that miss, so that no multiple of it touches. */
    for (double shift_m = 0.05; shift_m < 0.2; shift_m *= 2.0) {
        const pcf_probe probe = {.mean = {1.25, 3e3},
                                 .covariance = {.xx = 1e-6, .yy = 1e6, .zz = 1e-6},
                                 .shift_m = {0.0, 0.0, shift_m}};
        pcf_curvature_start(&sums, 1.0);
        pcf_curvature_add(&sums, &probe);
        CHECK_NEAR(sums.gross, (shift_m > 0.25 / 3.0) ? exact_tail(3.0) : 0.0, 1e-5);
    }
}

TEST(with_a_gain_a_shift_counts_as_at_the_distance_that_the_gain_stands_for)
{
    /* The gain takes 30 sigmas to 6, and three shifts take those to 3. */
    pcf_curvature_start(&sums, 1.0);
    log_gain = 0.5 * ((30.0 * 30.0) - (6.0 * 6.0));
    add(2.0, 30.0, 0.999, 0.0);
    log_gain = 0.0;
    CHECK_CLOSE(sums.most / sums.corrected, exp(0.5 * (36.0 - 9.0)) * (30.0 / 27.0), 0.02);
    CHECK_CLOSE(sums.least / sums.corrected, exp(0.5 * (36.0 - 81.0)) * (30.0 / 33.0), 0.04);
}

TEST(without_a_shift_nothing_is_gross_however_thin_the_gaussian_is)
{
    const double variances[3] = {0.0, 1e-18, 1e-6};
    for (int i = 0; i < 3; i++) {
        const pcf_probe probe = {.mean = {0.0, 3.0},
                                 .covariance = {.xx = variances[i], .yy = 1.0, .zz = variances[i]}};
        pcf_curvature_start(&sums, 1.0);
        pcf_curvature_add(&sums, &probe);
        CHECK_EQUAL(sums.gross, 0.0);
        CHECK_CLOSE(sums.tails, exact_tail(2.0), 1e-6);
    }
}

TEST(a_far_approach_with_a_small_shift_has_no_error_to_speak_of)
{
    pcf_curvature_start(&sums, 1.0);
    add(1e6, 500.0, 1.0, 0.0);
    CHECK_EQUAL(error_of(0.0), 0.0);
}

TEST(each_approach_counts_by_its_mass)
{
    /* With sigmas far above the radius, twice the sigma holds an eighth of the mass. */
    pcf_curvature_start(&sums, 1.0);
    add(1e3, 3.0, 0.0, 0.0);
    add(2e3, 3.0, 0.0, 1e3);
    CHECK_CLOSE(kept_share(), 8.0 / 9.0, 1e-5);
}

TEST(probes_that_missed_the_source_of_the_probability_leave_it_wholly_in_doubt)
{
    pcf_curvature_start(&sums, 1.0);
    CHECK_EQUAL(error_of(0.0), 1.0);
    CHECK_EQUAL(kept_share(), 0.0);
    add(2.0, 6.0, 0.0, 0.0);
    CHECK_EQUAL(error_of(990.0 * exact_tail(6.0)), 0.0);
    CHECK_EQUAL(error_of(1010.0 * exact_tail(6.0)), 1.0);
}

TEST(the_error_is_at_most_one)
{
    pcf_curvature_start(&sums, 1.0);
    add(2.0, 6.0, 2.0, 0.0);
    CHECK_EQUAL(error_of(100.0 * exact_tail(6.0)), 1.0);
}

static pcf_curvature_effect with_gain(double sigmas, double logarithm, double estimate)
{
    pcf_curvature_start(&sums, 1.0);
    log_gain = logarithm;
    add(2.0, sigmas, 0.0, 0.0);
    log_gain = 0.0;
    return pcf_curvature_effect_of(&sums, estimate);
}

TEST(a_gain_scales_the_estimate_with_an_error_of_half_its_logarithm_up_to_one)
{
    const pcf_curvature_effect more = with_gain(6.0, 3.0, 1e-10);
    CHECK_CLOSE(more.gain, exp(3.0), 1e-12);
    CHECK_CLOSE(more.error, exp(3.0) * 1e-10, 1e-9);
    CHECK_EQUAL(more.kept_share, 1.0);
    const pcf_curvature_effect less = with_gain(6.0, -0.5, 1e-10);
    CHECK_CLOSE(less.error, 0.25 * exp(-0.5) * 1e-10, 1e-9);
    CHECK_CLOSE(less.kept_share, exp(-0.5), 1e-12);
}

TEST(three_errors_undo_any_gain_below_one)
{
    for (double logarithm = -1.0; logarithm > -20.0; logarithm *= 2.0) {
        const pcf_curvature_effect less = with_gain(6.0, logarithm, 1e-10);
        CHECK_CLOSE((less.gain * 1e-10) + (3.0 * less.error), 1e-10, 1e-9);
    }
}

TEST(a_gain_does_not_bring_a_hopeless_approach_nearer_than_it_should)
{
    /* 50 sigmas less a gain of e^1050 are about 20. */
    CHECK_BETWEEN(with_gain(50.0, 1050.0, 0.0).gain * 1e-300, 0.3 * exact_tail(20.0),
                  exact_tail(20.0));
}
