/* The probes are of a round Gaussian beside a sphere of 1 m, along the x axis. */
#include "check.h"
#include "risk/fixtures.h"
#include "risk/refine/curvature.h"

static pcf_curvature_sums sums;

static void add(double sigma_m, double sigmas, double shift_sigmas, double drift_sigmas)
{
    const double variance = sigma_m * sigma_m;
    const pcf_probe probe = {{1.0 + (sigmas * sigma_m)},
                             {variance, 0.0, 0.0, variance, 0.0, variance},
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
        CHECK_CLOSE(pc + (3.0 * pcf_curvature_error(&sums, pc)), 0.1 * exact_tail(3.5), 1e-9);
        CHECK_CLOSE(pcf_curvature_kept_share(&sums), exact_tail(6.5) / exact_tail(5.0), 1e-9);
    }
}

TEST(a_near_certain_contact_has_the_error_of_what_it_may_lose)
{
    pcf_curvature_start(&sums, 1.0);
    add(0.01, -2.0, 1.0, 0.0);
    CHECK_CLOSE(pcf_curvature_error(&sums, exact_tail(-2.0)),
                (exact_tail(-2.0) - exact_tail(1.0)) / 3.0, 1e-9);
}

TEST(the_integrators_drift_counts_both_ways_too)
{
    pcf_curvature_start(&sums, 1.0);
    add(2.0, 5.0, 0.0, 0.1);
    const double pc = exact_tail(5.0);
    CHECK_CLOSE(pc + (3.0 * pcf_curvature_error(&sums, pc)), exact_tail(4.7), 1e-9);
    CHECK_CLOSE(pcf_curvature_kept_share(&sums), exact_tail(5.3) / pc, 1e-9);
}

TEST(an_approach_that_the_segments_put_out_of_reach_counts_if_its_shift_closes_the_gap)
{
    /* Three shifts would pass right through the sphere. */
    pcf_curvature_start(&sums, 1.0);
    add(0.01, 6.0, 0.0, 0.0);
    add(0.01, 500.0, -600.0, 0.0);
    CHECK_CLOSE(pcf_curvature_error(&sums, exact_tail(6.0)), 1.0 / 3.0, 1e-6);

    pcf_curvature_start(&sums, 1.0);
    add(0.01, 500.0, -600.0, 0.0);
    CHECK(pcf_curvature_error(&sums, 0.0) > 0.01);
}

TEST(a_far_approach_with_a_small_shift_has_no_error_to_speak_of)
{
    pcf_curvature_start(&sums, 1.0);
    add(1e6, 500.0, 1.0, 0.0);
    CHECK_EQUAL(pcf_curvature_error(&sums, 0.0), 0.0);
}

TEST(each_approach_counts_by_its_mass)
{
    /* With sigmas far above the radius, twice the sigma holds an eighth of the mass. */
    pcf_curvature_start(&sums, 1.0);
    add(1e3, 3.0, 0.0, 0.0);
    add(2e3, 3.0, 0.0, 1e3);
    CHECK_CLOSE(pcf_curvature_kept_share(&sums), 8.0 / 9.0, 1e-5);
}

TEST(probes_that_missed_the_source_of_the_probability_leave_it_wholly_in_doubt)
{
    pcf_curvature_start(&sums, 1.0);
    CHECK_EQUAL(pcf_curvature_error(&sums, 0.0), 1.0);
    CHECK_EQUAL(pcf_curvature_kept_share(&sums), 0.0);
    add(2.0, 6.0, 0.0, 0.0);
    CHECK_EQUAL(pcf_curvature_error(&sums, 990.0 * exact_tail(6.0)), 0.0);
    CHECK_EQUAL(pcf_curvature_error(&sums, 1010.0 * exact_tail(6.0)), 1.0);
}

TEST(the_error_is_at_most_one)
{
    pcf_curvature_start(&sums, 1.0);
    add(2.0, 6.0, 2.0, 0.0);
    CHECK_EQUAL(pcf_curvature_error(&sums, 100.0 * exact_tail(6.0)), 1.0);
}
