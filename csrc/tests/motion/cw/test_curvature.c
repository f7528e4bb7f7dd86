/* The two terms, against the true motion of pairs with one error each. */
#include <stdlib.h>

#include "check.h"
#include "cluster/checks.h"
#include "cluster/clusters.h"
#include "motion/cw/model.h"
#include "motion/cw/track.h"
#include "motion/cw/true_motion.h"

static test_cluster *cluster;
static pcf_context context;
static pcf_module_pair pair;

static void start(double angle_rad)
{
    cluster = cluster_in_line(2u);
    cluster->modules[1].estimate.state[1] = 0.0;
    cluster->scenario.horizon_s = angle_rad / HILL_MEAN_MOTION;
    CHECK(pcf_make_context(&cluster->scenario, &context) == PCF_OK);
    pair = (pcf_module_pair){0u, 1u, NULL};
}

static pcf_cw_curvature curvature_now(void)
{
    pcf_cw_curvature curvature;
    pcf_cw_curvature_of(&context, &pair, &curvature);
    return curvature;
}

/* Half of the entries are zero, so that single terms stand out. */
static void draw(double size_m, double state[6])
{
    for (int i = 0; i < 6; i++) {
        const double share = (rand() % 2) * ((rand() % 2001) - 1000) / 1000.0;
        state[i] = share * size_m * ((i < 3) ? 1.0 : HILL_MEAN_MOTION);
    }
}

static double distance(const double a[3], const double b[3])
{
    return hypot(hypot(a[0] - b[0], a[1] - b[1]), a[2] - b[2]);
}

TEST(both_terms_hold_for_errors_of_six_sigmas_and_neither_is_slack)
{
    double worst_shift = 0.0;
    double worst_bend = 0.0;
    srand(1u);
    for (int trial = 0; trial < 600; trial++) {
        const double angle = (trial % 3 == 0) ? 0.3 : (0.1 * (rand() % 150));
        double means[2][6], errors[2][6], flown[2][6], linear[6], linear_error[6];
        start(angle + 0.01);
        for (int k = 0; k < 2; k++) {
            draw(pow(10.0, rand() % 5), means[k]);
            draw(pow(10.0, (rand() % 4) - 1.0), errors[k]);
            cluster->modules[k].estimate = estimate_of(means[k], &errors[k], 1);
        }
        correlate(cluster, 0u, 1u, 0.0);
        pair.cross = cluster->crosses;
        for (int i = 0; i < 6; i++) {
            for (int j = 0; j < 6; j++) {
                cluster->crosses->covariance[i][j] = errors[0][i] * errors[1][j];
            }
            flown[0][i] = means[0][i] + (6.0 * errors[0][i]);
            flown[1][i] = means[1][i] + (6.0 * errors[1][i]);
            linear[i] = means[1][i] - means[0][i];
            linear_error[i] = 6.0 * (errors[1][i] - errors[0][i]);
        }
        double mean[3], truth[3];
        true_gap(means[0], means[1], angle, mean);
        true_gap(flown[0], flown[1], angle, truth);
        hill_advance(linear, angle);
        hill_advance(linear_error, angle);
        const pcf_cw_curvature terms = curvature_now();
        worst_shift = fmax(worst_shift,
                           distance(mean, linear) / (pcf_cw_term_at(&terms.shift, angle) + 1e-6));
        for (int i = 0; i < 3; i++) {
            mean[i] += linear_error[i];
        }
        worst_bend =
            fmax(worst_bend, distance(truth, mean) / (pcf_cw_term_at(&terms.bend, angle) + 1e-6));
    }
    CHECK_BETWEEN(worst_shift, 0.6, 1.0);
    CHECK_BETWEEN(worst_bend, 0.4, 1.0);
}

/* The first module is exact at the origin. The second is 100 m up and moves 200 m a radian
 * backwards, so S^2 = 5e4, A = 200 and D = 0. Its one error, 1 m a radian in-track, has S = 1, A =
 * 4 and D = 3, which are 6, 24 and 18 at six sigmas. */
static void start_small_case(double angle_rad)
{
    const double none[6] = {0.0};
    const double mean[6] = {100.0, 0.0, 0.0, 0.0, -200.0 * HILL_MEAN_MOTION, 0.0};
    const double error[1][6] = {{0.0, 0.0, 0.0, 0.0, HILL_MEAN_MOTION, 0.0}};
    start(angle_rad);
    cluster->modules[0].estimate = estimate_of(none, error, 0);
    cluster->modules[1].estimate = estimate_of(mean, error, 1);
}

TEST(a_small_case_has_the_terms_worked_by_hand)
{
    const double s = sqrt(5e4);
    const double r = FRAME_RADIUS_M;
    const double with_mean = (2.5 * s * 6.0) + (0.625 * 200.0 * 24.0);
    const double common = (2.5 * 6.0 * (s + 6.0)) + (0.625 * 24.0 * 224.0);
    start_small_case(10.0);
    const pcf_cw_curvature terms = curvature_now();
    CHECK_CLOSE(terms.shift.start_m * r, (2.5 * 5e4) + (0.625 * 4e4), 1e-9);
    CHECK_CLOSE(terms.shift.growth_m_per_rad * r, 5.0 * 5e4, 1e-6);
    CHECK_CLOSE(terms.shift.off_track_m, terms.shift.start_m, 1e-6);
    CHECK_CLOSE(terms.bend.start_m * r, with_mean + common, 1e-9);
    CHECK_CLOSE(terms.bend.growth_m_per_rad * r,
                (5.0 * 6.0 * ((2.0 * s) + 6.0)) +
                    (0.625 * ((200.0 * 18.0) + (18.0 * 224.0) + (42.0 * 18.0))),
                1e-6);
    CHECK_CLOSE(terms.bend.off_track_m * r, with_mean + common + (0.625 * 200.0 * 180.0), 1e-6);

    /* Over a longer time the error could drift further than the gap that it has to close. */
    start_small_case(100.0);
    CHECK_CLOSE(curvature_now().bend.off_track_m * r,
                with_mean + common + (0.625 * 200.0 * (s + 200.0 + 30.0)), 1e-5);
}

typedef struct {
    double state, amplitude, drift;
} sizes;

/* Of `factor` times the sum of the second state and `sign` times the first. The drift is measured
 * over a whole orbit, and the in-track amplitude is twice the radial one. */
static sizes sizes_of(const double states[2][6], double sign, double factor)
{
    double u[6], half[6], whole[6], square = 0.0;
    for (int i = 0; i < 6; i++) {
        half[i] = whole[i] = factor * (states[1][i] + (sign * states[0][i]));
        u[i] = half[i] / ((i < 3) ? 1.0 : HILL_MEAN_MOTION);
        square += u[i] * u[i];
    }
    const double pi = acos(-1.0);
    hill_advance(half, pi);
    hill_advance(whole, 2.0 * pi);
    return (sizes){sqrt(square), hypot(hypot(half[0] - u[0], 2.0 * u[3]), hypot(u[2], u[5])),
                   fabs(whole[1] - u[1]) / (2.0 * pi)};
}

static sizes at_least(sizes u, sizes v)
{
    return (sizes){fmax(u.state, v.state), fmax(u.amplitude, v.amplitude), fmax(u.drift, v.drift)};
}

static double term_after_a_radian(sizes u, sizes v)
{
    return ((7.5 * u.state * v.state) +
            (0.625 * (u.amplitude + u.drift) * (v.amplitude + v.drift))) /
           FRAME_RADIUS_M;
}

TEST(the_terms_have_the_sizes_of_the_sum_and_the_difference_of_correlated_paths)
{
    const double means[2][6] = {{30.0, -70.0, 50.0, 0.02, 0.04, -0.06},
                                {-80.0, 20.0, 90.0, 0.07, -0.01, 0.03}};
    const double errors[2][6] = {{1.0, 2.0, -3.0, 4e-3, 5e-3, 1e-3},
                                 {4.0, -1.0, 2.0, 1e-3, -2e-3, 6e-3}};
    start(10.0);
    correlate(cluster, 0u, 1u, 0.0);
    pair.cross = cluster->crosses;
    for (int i = 0; i < 36; i++) {
        cluster->crosses->covariance[i / 6][i % 6] = errors[0][i / 6] * errors[1][i % 6];
    }
    for (int k = 0; k < 2; k++) {
        cluster->modules[k].estimate = estimate_of(means[k], &errors[k], 1);
    }
    const sizes gap = sizes_of(means, -1.0, 1.0), own = sizes_of(errors, -1.0, 6.0);
    const sizes sum = at_least(sizes_of(means, 1.0, 1.0), gap);
    const sizes common = at_least(sizes_of(errors, 1.0, 6.0), own);
    const pcf_cw_curvature terms = curvature_now();
    CHECK_CLOSE(pcf_cw_term_at(&terms.shift, 1.0), term_after_a_radian(sum, gap), 1e-8);
    CHECK_CLOSE(pcf_cw_term_at(&terms.bend, 1.0),
                term_after_a_radian(sum, own) + term_after_a_radian(common, gap) +
                    term_after_a_radian(common, own),
                1e-8);
}

TEST(a_drift_of_the_means_is_off_the_track_by_what_it_turns_the_phase)
{
    /* 100 m up at rest: S = 100, A = 600 and D = 600, and the closing distance is no limit. */
    start_small_case(10.0);
    cluster->modules[1].estimate.state[4] = 0.0;
    CHECK_CLOSE(curvature_now().shift.off_track_m * FRAME_RADIUS_M,
                (2.5 * 1e4) + (0.625 * 36e4 * 21.0), 1e-9);
}

TEST(a_module_is_too_far_beyond_a_twentieth_of_the_radius)
{
    for (uint32_t module = 0u; module < 2u; module++) {
        start(1.0);
        cluster->modules[module].estimate.state[2] = 0.049 * FRAME_RADIUS_M;
        CHECK(!curvature_now().too_far);
        cluster->modules[module].estimate.state[2] = 0.051 * FRAME_RADIUS_M;
        CHECK(curvature_now().too_far);
    }
}

TEST(a_pair_is_too_far_if_six_sigmas_of_its_error_can_part_it_by_half_a_lap)
{
    /* For each metre of sigma, S + A is 30 m and the drift is 180 m. */
    const double sigma_m_s = (acos(-1.0) * FRAME_RADIUS_M / 210.0) * HILL_MEAN_MOTION;
    start_small_case(10.0);
    cluster->modules[1].estimate.covariance[4][4] = pow(0.99 * sigma_m_s, 2.0);
    CHECK(!curvature_now().too_far);
    cluster->modules[1].estimate.covariance[4][4] = pow(1.01 * sigma_m_s, 2.0);
    CHECK(curvature_now().too_far);
}

static bool absorbs(uint32_t thin_axis, double off_track_m)
{
    pcf_estimate relative = {0};
    for (uint32_t i = 0u; i < 6u; i++) {
        const double sigma = ((i == thin_axis) ? 1.0 : 50.0) * ((i < 3u) ? 1.0 : HILL_MEAN_MOTION);
        relative.covariance[i][i] = sigma * sigma;
    }
    return pcf_cw_absorbs(&relative, HILL_MEAN_MOTION, off_track_m);
}

TEST(a_term_is_absorbed_below_a_tenth_of_the_least_sigma)
{
    for (uint32_t axis = 0u; axis < 6u; axis++) {
        CHECK(absorbs(axis, 0.099) && !absorbs(axis, 0.101));
    }
}

TEST(a_flat_covariance_absorbs_nothing_however_wide_it_is_on_each_axis)
{
    pcf_estimate relative = {0};
    for (uint32_t i = 0u; i < 6u; i++) {
        relative.covariance[i][i] = 1e6;
    }
    relative.covariance[0][1] = relative.covariance[1][0] = 1e6;
    CHECK(!pcf_cw_absorbs(&relative, HILL_MEAN_MOTION, 0.01));
}

/* The combined radius is 5 m, the least sigma is the root of 2 m, and the angle is 10. */
static bool matters(bool is_linear, pcf_cw_curvature curvature)
{
    start(10.0);
    context.is_linear = is_linear;
    return pcf_cw_curvature_matters(&context, &pair, &curvature);
}

TEST(a_term_matters_if_it_is_neither_absorbed_nor_below_a_hundredth_of_the_radius)
{
    CHECK(matters(false, (pcf_cw_curvature){.bend = {0.031, 0.002, 0.15}}));
    CHECK(!matters(false, (pcf_cw_curvature){.bend = {0.029, 0.002, 0.15}}));
    CHECK(!matters(false, (pcf_cw_curvature){.bend = {9.0, 9.0, 0.14}}));
    CHECK(matters(false, (pcf_cw_curvature){.too_far = true}));
}

TEST(the_shift_matters_to_the_linear_model_alone_and_six_times_over)
{
    CHECK(matters(true, (pcf_cw_curvature){.shift = {0.051, 0.0, 0.024}}));
    CHECK(!matters(true, (pcf_cw_curvature){.shift = {0.051, 0.0, 0.023}}));
    CHECK(!matters(false, (pcf_cw_curvature){.shift = {9.0, 9.0, 9.0}}));
}

TEST(a_pair_is_never_taken_from_the_linear_model_to_real_orbits)
{
    start(1.0);
    cluster->modules[1].estimate.state[2] = 0.051 * FRAME_RADIUS_M;
    CHECK(pcf_cw_needs_orbits(&context, &pair));
    context.is_linear = true;
    CHECK(!pcf_cw_needs_orbits(&context, &pair));
}

TEST(a_tracks_mean_is_within_its_margin_of_the_true_one_without_any_error)
{
    const double none[6] = {0.0};
    const double means[2][6] = {{4e3, 9e3, -3e3, 5.0, -8.0, 2.0},
                                {4e3, 9.1e3, -3e3, 5.0, -8.1, 2.0}};
    static pcf_cw_track track;
    start(20.0);
    for (int k = 0; k < 2; k++) {
        cluster->modules[k].estimate = estimate_of(means[k], &none, 0);
    }
    pcf_cw_open_pair_track(&context, &pair, PCF_CW_FOR_BOUNDING, &track, &(uint32_t){0u});
    pcf_segment segment;
    while (pcf_cw_next_segment(&track, &segment)) {
        double truth[3], mean[3];
        true_gap(means[0], means[1], (segment.start_s + (0.5 * segment.span_s)) * HILL_MEAN_MOTION,
                 truth);
        for (int i = 0; i < 3; i++) {
            mean[i] = pcf_quintic(segment.curves[0].terms[i], 0.5);
        }
        CHECK_BETWEEN(distance(mean, truth), 0.0, segment.margin_m);
        CHECK(segment.margin_m < 0.01);
    }
}

/* The second module starts on the frame's own orbit, so it truly stays where it is. The linear
 * model has it drift by 6 m for each metre that it is below the frame's in-track axis, in each
 * radian. */
static const pcf_cw_track *track_of_a_train(double ahead_rad, pcf_segment *last)
{
    static pcf_cw_track track;
    const double none[6] = {0.0};
    const double mean[6] = {FRAME_RADIUS_M * (cos(ahead_rad) - 1.0),
                            FRAME_RADIUS_M * sin(ahead_rad)};
    start(10.0);
    cluster->modules[0].estimate = estimate_of(none, &none, 0);
    cluster->modules[1].estimate = estimate_of(mean, &none, 0);
    pcf_cw_open_pair_track(&context, &pair, PCF_CW_FOR_BOUNDING, &track, &(uint32_t){0u});
    while (pcf_cw_next_segment(&track, last)) {
    }
    return &track;
}

TEST(a_train_on_one_orbit_keeps_its_gap_unless_it_is_too_long_for_kepler_orbits)
{
    pcf_segment last;
    (void)track_of_a_train(0.01, &last);
    CHECK_NEAR(pcf_quintic(last.curves[0].terms[0], 1.0), 0.0, 1e-6);
    CHECK_NEAR(pcf_quintic(last.curves[0].terms[1], 1.0), 0.01 * FRAME_RADIUS_M, 1e-6);
    CHECK(!track_of_a_train(0.06, &last)->on_kepler_orbits);
}

TEST(kepler_orbits_add_their_round_off_and_the_quintics_error_of_the_shift_to_the_margin)
{
    const double round_off_m = 2e-15 * 11.0 * FRAME_RADIUS_M;
    pcf_segment last;
    (void)track_of_a_train(0.0, &last);
    CHECK_CLOSE(last.margin_m, round_off_m, 1e-9);

    const double span_rad = track_of_a_train(0.001, &last)->span_rad;
    const pcf_cw_curvature terms = curvature_now();
    const double amplitude_m = 6.0 * FRAME_RADIUS_M * (1.0 - cos(0.001));
    const double sixth_derivative_m = amplitude_m + (100.0 * pcf_cw_term_at(&terms.shift, 10.0));
    CHECK_CLOSE(last.margin_m, round_off_m + (sixth_derivative_m * pow(span_rad, 6.0) / 46080.0),
                1e-9);
}

static double last_margin(pcf_cw_purpose purpose)
{
    static pcf_cw_track track;
    pcf_segment segment = {0};
    pcf_cw_open_pair_track(&context, &pair, purpose, &track, &(uint32_t){0u});
    while (pcf_cw_next_segment(&track, &segment)) {
    }
    return segment.margin_m - track.margin_m;
}

TEST(a_margin_has_the_whole_bend_unless_it_is_for_refining_and_the_bend_is_absorbed)
{
    start(10.0);
    cluster->modules[1].estimate.state[1] = 300.0;
    pcf_cw_curvature terms = curvature_now();
    CHECK_CLOSE(last_margin(PCF_CW_FOR_BOUNDING), pcf_cw_term_at(&terms.bend, 10.0), 1e-9);
    CHECK_CLOSE(last_margin(PCF_CW_FOR_REFINING), 0.1 * terms.bend.off_track_m, 1e-9);

    start_small_case(10.0);
    terms = curvature_now();
    CHECK_CLOSE(last_margin(PCF_CW_FOR_REFINING), pcf_cw_term_at(&terms.bend, 10.0), 1e-9);
    context.is_linear = true;
    CHECK_EQUAL(last_margin(PCF_CW_FOR_BOUNDING), 0.0);
}
