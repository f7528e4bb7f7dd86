#include "check.h"
#include "risk/fixtures.h"
#include "risk/refine/error.h"

TEST(each_source_of_error_counts_with_its_weight)
{
    const pcf_error_sources sampling = {.entries = 0.5, .first_share_error = 0.02};
    const pcf_error_sources rules = {.first_share = 0.5, .rule_gaps = 0.02};
    const pcf_error_sources skipped = {.first_share = 0.5, .skipped = 0.02};
    const pcf_error_sources relative = {.node_error = 0.02, .margin_error = 0.01};
    CHECK_CLOSE(pcf_standard_error(&sampling, 0.25), 0.01, 1e-14);
    CHECK_CLOSE(pcf_standard_error(&rules, 0.25), 0.001, 1e-14);
    CHECK_CLOSE(pcf_standard_error(&skipped, 0.25), 0.0025, 1e-14);
    CHECK_CLOSE(pcf_standard_error(&relative, 0.25), 0.0075, 1e-14);
}

TEST(independent_errors_add_in_squares_and_the_unresolved_part_whole_at_any_scale)
{
    for (double pc = 0.1; pc > 1e-295; pc *= 1e-50) {
        /* Parts of 2%, 3% and 6% make 7%. */
        const pcf_error_sources sources = {.entries = pc,
                                           .first_share = 1.0,
                                           .first_share_error = 0.02,
                                           .rule_gaps = 0.2 * pc,
                                           .skipped = 0.04 * pc,
                                           .node_error = 0.06,
                                           .unresolved = 0.5 * pc};
        CHECK_CLOSE(pcf_standard_error(&sources, pc), 0.57 * pc, 1e-14);
    }
}

TEST(a_hundred_samples_to_each_listed_time_double_the_variance_of_sampling)
{
    const pcf_error_sources sources = {
        .entries = 1.0, .first_share_error = 0.01, .sample_count = 400u, .time_count = 3u};
    CHECK_CLOSE(pcf_standard_error(&sources, 0.5), 0.01 * sqrt(2.0), 1e-14);
}

TEST(an_estimate_of_zero_keeps_only_the_unresolved_part)
{
    const pcf_error_sources sources = {.first_share = 1.0, .skipped = 1e-3, .unresolved = 1e-6};
    CHECK_EQUAL(pcf_standard_error(&sources, 0.0), 1e-6);
}

TEST(an_estimate_below_the_least_probability_is_measured_against_that)
{
    const pcf_error_sources sources = {.entries = 1e-302, .first_share_error = 0.5};
    CHECK_CLOSE(pcf_standard_error(&sources, 1e-302), 0.005e-302, 1e-12);
}

/* With sigmas of 2 m, a radius of 20 m and a margin of 2 mm. */
static double margin_error_at(double sigmas)
{
    const pcf_peak peak = {.mean = {0.0, 20.0 + 2.0 * sigmas, 0.0},
                           .margin_m = 0.002,
                           .covariance = {4.0, 0.0, 0.0, 4.0, 0.0, 4.0}};
    return pcf_margin_error(&peak, 20.0);
}

TEST(the_margin_counts_for_about_a_third_of_what_it_could_add_to_the_tail)
{
    for (double sigmas = 0.5; sigmas < 20.0; sigmas *= 2.0) {
        const double most = exact_tail(sigmas - 0.001) / exact_tail(sigmas) - 1.0;
        CHECK_BETWEEN(margin_error_at(sigmas), 0.3 * most, 0.4 * most);
    }
}

TEST(the_margin_counts_with_the_mean_just_inside_but_not_deep_inside)
{
    CHECK_CLOSE(margin_error_at(-2.9), 0.3 * 0.001, 1e-12);
    CHECK_EQUAL(margin_error_at(-3.1), 0.0);
}

TEST(a_mean_on_the_surface_gives_a_margin_error_that_is_a_number)
{
    CHECK_BETWEEN(margin_error_at(0.0), 0.0, 0.001);
}

TEST(the_error_from_curvature_adds_in_squares_however_small_both_are)
{
    const pcf_error_sources sources = {.node_error = 0.03, .curvature_error = 4e-202};
    CHECK_CLOSE(pcf_standard_error(&sources, 1e-200), 5e-202, 1e-12);
    CHECK_EQUAL(pcf_standard_error(&sources, 0.0), 4e-202);
}
