#include <string.h>

#include "check.h"
#include "risk/fixtures.h"
#include "risk/refine/refine.h"
#include "risk/sphere/integrals.h"

typedef struct {
    double radius_m;
    uint32_t effort;
    bool wide_batches;
    bool without_work; /* as if the allowance were spent from the start */
    pcf_history_row *rows;
    uint32_t row_count;
} options;

static pcf_refinement refinement;

static void run_pass(const test_motion *motion)
{
    const pcf_refine_stage stage = refinement.stage;
    for (uint32_t i = 0u; (i < motion->segment_count) && (refinement.stage == stage); i++) {
        pcf_curve curves[1u + TEST_MOST_COLUMNS];
        const pcf_segment segment = segment_of(motion, i, curves);
        bool finished = false;
        while (!finished) {
            uint32_t work = 0u;
            finished = pcf_refine_segment(&refinement, &segment, &work);
            CHECK(work <= PCF_MIN_SLICE_WORK);
        }
    }
    if (refinement.stage == stage) {
        pcf_refine_next_stage(&refinement, &(uint32_t){0u});
    }
}

static pcf_pair_result refined(const test_motion *motion, options wanted)
{
    static double memory[PCF_WIDE_BATCH_DOUBLES];
    const pcf_refine_request request = {.radius_m = wanted.radius_m,
                                        .period_s = 2.0 * TEST_PI,
                                        .horizon_s = motion->horizon_s,
                                        .effort = wanted.effort ? wanted.effort : 2u,
                                        .lanes = 1u,
                                        .columns = motion->columns,
                                        .is_integrated = wanted.wide_batches,
                                        .rows = wanted.rows,
                                        .row_count = wanted.row_count,
                                        .memory = memory};
    memset(&refinement, 0, sizeof refinement);
    pcf_refine_start(&refinement, &request);
    if (wanted.without_work) {
        refinement.work_limit = 1u;
    }
    for (int jobs = 0; refinement.stage != PCF_REFINE_DONE; jobs++) {
        CHECK(jobs < 10000);
        if (pcf_refine_wants_segments(&refinement)) {
            run_pass(motion);
        } else {
            pcf_refine_next_stage(&refinement, &(uint32_t){0u});
        }
    }
    pcf_pair_result pair = {.upper = 1.0};
    pcf_refine_finish(&refinement, &pair);
    return pair;
}

/* Within three of its own errors of the truth, and with no warning. */
static void check_pc(const pcf_pair_result *pair, double exact)
{
    CHECK_NEAR(pair->pc, exact, 3.0 * pair->pc_error);
    CHECK_BETWEEN(pair->pc_error, 0.001 * exact, 0.02 * exact);
    CHECK_EQUAL(pair->flags, PCF_HAS_PC);
}

/* Nearest at 0.3 s, with sigmas of 1 m, and along none of the axes. */
static test_motion straight_pass(double miss_m, double speed_m_s)
{
    const double to_miss[3] = {2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0};
    const double heading[3] = {3.0 / 7.0, -6.0 / 7.0, 2.0 / 7.0};
    test_path mean = {0};
    for (int i = 0; i < 3; i++) {
        mean.drift[i] = speed_m_s * heading[i];
        mean.fixed[i] = miss_m * to_miss[i] - 0.3 * mean.drift[i];
    }
    return isotropic_motion(mean, 1.0);
}

/* The same line, run back and forth, with a pass at every odd quarter of an orbit. */
static test_motion repeated_passes(uint32_t passes)
{
    test_motion motion = isotropic_motion((test_path){.fixed = {4.0}, .cosine = {0.0, 30.0}}, 1.0);
    motion.horizon_s = passes * TEST_PI;
    motion.segment_count = 7u * passes;
    return motion;
}

TEST(a_straight_pass_has_the_probability_of_the_disc_at_any_speed_and_effort)
{
    for (uint32_t effort = 1u; effort <= PCF_MAX_EFFORT; effort++) {
        const test_motion motion = straight_pass(2.0 + effort, pow(10.0, 1.0 + effort));
        const pcf_pair_result pair = refined(&motion, (options){.radius_m = 2.0, .effort = effort});
        const double at_peak = exact_ball_mass(2.0 + effort, 2.0);
        check_pc(&pair, exact_disc_mass(2.0 + effort, 2.0));
        CHECK_BETWEEN(pair.lower, 0.8 * at_peak, 0.999 * at_peak);
        CHECK_NEAR(pair.peak_time_s, 0.3, 2.0 / pow(10.0, 1.0 + effort));
        CHECK_EQUAL(refinement.repeats.batches, 0u);
    }
}

/* With no error in the velocity, the inward speed has a kink on the sphere. Here the kink lies
 * along the rows of nodes, so their errors do not average out, and `pc_error` understates them. */
TEST(a_straight_pass_along_a_principal_axis_is_within_five_per_cent)
{
    for (double miss_m = 2.5; miss_m < 7.0; miss_m += 1.0) {
        const test_path mean = {.fixed = {miss_m, -30.0}, .drift = {0.0, 100.0}};
        const test_motion motion = isotropic_motion(mean, 1.0);
        CHECK_CLOSE(refined(&motion, (options){.radius_m = 2.0}).pc, exact_disc_mass(miss_m, 2.0),
                    0.05);
    }
}

TEST(at_rest_pc_is_the_mass_inside_and_lower_is_a_thousandth_less)
{
    const test_motion motion = isotropic_motion((test_path){.fixed = {3.0}}, 1.0);
    const pcf_pair_result pair = refined(&motion, (options){.radius_m = 1.0});
    const double exact = exact_ball_mass(3.0, 1.0);
    CHECK_CLOSE(pair.pc, exact, 1e-4);
    CHECK_BETWEEN(pair.lower / exact, 0.998, 0.9991);
}

TEST(lower_is_discounted_further_where_coarse_nodes_are_poor)
{
    const test_motion motion = isotropic_motion((test_path){.fixed = {33.0}}, 1.0);
    const double exact = exact_ball_mass(33.0, 30.0);
    const pcf_estimate position = {.state = {33.0},
                                   .covariance = {{1.0}, {0.0, 1.0}, {0.0, 0.0, 1.0}}};
    const double coarse = pcf_mass_within(&(pcf_sphere){30.0, PCF_SPHERE_COARSE, 1u}, &position);
    const double lower = refined(&motion, (options){.radius_m = 30.0}).lower;
    CHECK(fabs(coarse - exact) > 1e-6 * exact);
    CHECK_NEAR(0.999 * exact - lower, 3.0 * fabs(coarse - exact), 0.5 * fabs(coarse - exact));
}

TEST(the_margin_shrinks_the_sphere_for_lower_and_adds_to_the_error)
{
    test_motion motion = isotropic_motion((test_path){.fixed = {3.0}}, 1.0);
    motion.margin_m = 0.02;
    const pcf_pair_result pair = refined(&motion, (options){.radius_m = 1.0});
    CHECK_BETWEEN(pair.lower / exact_ball_mass(3.0, 0.98), 0.998, 0.9991);
    CHECK(pair.pc_error > 0.02 * pair.pc);
}

TEST(a_pass_that_repeats_counts_once_in_pc_and_each_time_in_expected_contacts)
{
    const double exact = exact_disc_mass(4.0, 2.0);
    for (uint32_t passes = 2u; passes <= 3u; passes++) {
        const test_motion motion = repeated_passes(passes);
        const pcf_pair_result pair = refined(&motion, (options){.radius_m = 2.0});
        check_pc(&pair, exact);
        CHECK_CLOSE(pair.expected_contacts, passes * exact, 0.02);
    }
}

TEST(a_history_rises_at_the_first_pass_and_not_at_its_repeat)
{
    pcf_history_row rows[3] = {{.time_s = 0.5}, {.time_s = TEST_PI}, {.time_s = 2.0 * TEST_PI}};
    const test_motion motion = repeated_passes(2u);
    const double pc =
        refined(&motion, (options){.radius_m = 2.0, .rows = rows, .row_count = 3u}).pc;
    CHECK_NEAR(rows[0].pc, 0.0, 1e-6 * pc);
    CHECK_CLOSE(rows[1].pc, pc, 0.02);
    CHECK_CLOSE(rows[2].pc, pc, 1e-12);
}

TEST(a_pair_that_starts_inside_has_that_mass_and_the_entries_after_it)
{
    /* It leaves along a line, so it meets the half ball behind it and the half cylinder ahead. */
    const test_motion motion =
        isotropic_motion((test_path){.fixed = {0.5}, .drift = {0.0, 20.0}}, 1.0);
    const double exact = 0.5 * (exact_ball_mass(0.5, 1.0) + exact_disc_mass(0.5, 1.0));
    const pcf_pair_result pair = refined(&motion, (options){.radius_m = 1.0});
    CHECK_CLOSE(pair.pc, exact, 0.02);
    CHECK_CLOSE(pair.expected_contacts, exact, 0.02);
    CHECK_EQUAL(pair.flags, PCF_HAS_PC | PCF_WARN_OVERLAP);
}

TEST(pc_agrees_with_a_brute_force_sample_of_looping_motion)
{
    const int samples = 6000;
    const test_motion motion = looping_motion();
    const double sampled = sampled_contact_share(&motion, 2.5, samples);
    const pcf_pair_result pair = refined(&motion, (options){.radius_m = 2.5});
    CHECK_NEAR(pair.pc, sampled,
               3.0 * hypot(pair.pc_error, sqrt(sampled * (1.0 - sampled) / samples)));
    CHECK(pair.expected_contacts > 1.2 * pair.pc);
    CHECK_EQUAL(pair.flags, PCF_HAS_PC);
}

TEST(wide_batches_give_the_same_pc_in_far_fewer_passes)
{
    const test_motion motion = looping_motion();
    const pcf_pair_result narrow = refined(&motion, (options){.radius_m = 2.5});
    const uint32_t narrow_batches = refinement.repeats.batches;
    const pcf_pair_result wide = refined(&motion, (options){.radius_m = 2.5, .wide_batches = true});
    CHECK_NEAR(wide.pc, narrow.pc, 3.0 * hypot(wide.pc_error, narrow.pc_error));
    CHECK((2u * refinement.repeats.batches) < narrow_batches);
}

TEST(integrated_orbits_get_an_allowance_of_work_for_every_32_segments)
{
    test_motion motion = isotropic_motion((test_path){.fixed = {3.0}}, 1.0);
    motion.segment_count = 96u;
    (void)refined(&motion, (options){.radius_m = 1.0});
    const uint32_t for_one_orbit = refinement.work_limit;
    (void)refined(&motion, (options){.radius_m = 1.0, .wide_batches = true});
    CHECK_EQUAL(refinement.work_limit, 3u * for_one_orbit);
}

/* A pair at rest, 2 sigmas from the sphere. Its probe is shifted towards the sphere. */
static pcf_pair_result probed(double margin_m, double shift_m)
{
    test_motion motion = isotropic_motion((test_path){.fixed = {3.0}}, 1.0);
    motion.margin_m = margin_m;
    (void)refined(&motion, (options){.radius_m = 1.0});
    CHECK(pcf_refine_wants_probes(&refinement) == (margin_m > 0.01));
    const pcf_probe probe = {{3.0}, {1.0, 0.0, 0.0, 1.0, 0.0, 1.0}, 0.0, {-shift_m}, 0.0};
    pcf_refine_begin_probes(&refinement);
    pcf_refine_take_probe(&refinement, &probe, &(uint32_t){0u});
    CHECK(!pcf_refine_wants_probes(&refinement));
    pcf_pair_result pair = {.upper = 1.0};
    pcf_refine_finish(&refinement, &pair);
    return pair;
}

TEST(what_the_probes_measure_takes_the_place_of_the_margin_in_the_error)
{
    const pcf_pair_result wide_margin = probed(0.5, 0.0);
    CHECK_BETWEEN(wide_margin.pc_error, 0.0, 0.01 * wide_margin.pc);

    const pcf_pair_result shifted = probed(0.001, 0.1);
    const double most = exact_tail(1.7) / exact_tail(2.0);
    CHECK_CLOSE(shifted.pc + (3.0 * shifted.pc_error), most * shifted.pc, 1e-3);
    CHECK_CLOSE(shifted.lower, shifted.pc * exact_tail(2.3) / exact_tail(2.0), 0.01);
    CHECK_EQUAL(shifted.flags, PCF_HAS_PC | PCF_WARN_CURVATURE);
}

/* A refinement at effort 2 whose integral has just ended with 0.25 entries, taken on to the stage
 * after the check of its nodes. */
static void end_integral(uint32_t level, double typical_rate_error, uint32_t work)
{
    static double memory[(PCF_BATCH * (1u + PCF_SAMPLE_ROWS)) + PCF_SCRATCH_ROWS];
    const pcf_refine_request request = {.radius_m = 2.0,
                                        .period_s = 1.0,
                                        .effort = 2u,
                                        .lanes = 1u,
                                        .columns = 1u,
                                        .memory = memory};
    pcf_estimate typical = {0};
    for (int i = 0; i < 6; i++) {
        typical.covariance[i][i] = 1.0;
    }
    /* The chi density with three degrees of freedom, times the mean inward speed. */
    const double exact_rate = 8.0 * exact_density(2.0) * exact_density(0.0);
    memset(&refinement, 0, sizeof refinement);
    pcf_refine_start(&refinement, &request);
    refinement.stage = PCF_REFINE_INTEGRATE;
    refinement.work = work;
    refinement.integral.sphere.level = level;
    refinement.integral.typical = typical;
    refinement.integral.typical_rate = exact_rate / (1.0 + typical_rate_error);
    pcf_entry_cdf_add(&refinement.integral.entry_cdf, &(pcf_panel){0.0, 1.0, 0.25, 0.25, 0.25});
    do {
        pcf_refine_next_stage(&refinement, &(uint32_t){0u});
    } while (refinement.stage == PCF_REFINE_FINER_RATE);
}

TEST(nodes_that_pass_their_check_or_are_fine_leave_their_typical_error)
{
    end_integral(PCF_SPHERE_COARSE, 0.0, 0u);
    CHECK(refinement.stage == PCF_REFINE_COARSE_MASS);
    CHECK_EQUAL(refinement.node_error, 0.005);
    end_integral(PCF_SPHERE_FINE, 0.1, 0u);
    CHECK(refinement.stage == PCF_REFINE_COARSE_MASS);
    CHECK_EQUAL(refinement.node_error, 0.0025);
}

TEST(coarse_nodes_that_miss_the_aim_start_the_integral_again_on_fine_ones)
{
    end_integral(PCF_SPHERE_COARSE, -0.1, 0u);
    CHECK(refinement.stage == PCF_REFINE_INTEGRATE);
    CHECK_EQUAL(refinement.integral.sphere.level, PCF_SPHERE_FINE);
    CHECK_EQUAL(refinement.integral.entry_cdf.entries, 0.0);
    CHECK_CLOSE(refinement.integral.floor, 0.25, 1e-15);
}

TEST(without_the_work_for_a_second_integral_half_the_gap_goes_into_the_error)
{
    end_integral(PCF_SPHERE_COARSE, 0.1, 6000u);
    CHECK(refinement.stage == PCF_REFINE_COARSE_MASS);
    CHECK_CLOSE(refinement.node_error, 0.05, 0.01);
}

TEST(without_work_to_resolve_a_pass_the_error_covers_it_and_there_is_a_warning)
{
    const test_motion motion = straight_pass(4.0, 1e4);
    const pcf_pair_result pair = refined(&motion, (options){.radius_m = 2.0, .without_work = true});
    CHECK_NEAR(pair.pc, exact_disc_mass(4.0, 2.0), pair.pc_error);
    CHECK(pair.pc_error > 0.1 * pair.pc);
    CHECK_EQUAL(pair.flags, PCF_HAS_PC | PCF_WARN_WORK_LIMIT);
}
