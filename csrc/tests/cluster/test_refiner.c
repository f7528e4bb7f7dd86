#include <string.h>

#include "check.h"
#include "cluster/checks.h"
#include "cluster/clusters.h"
#include "cluster/refiner.h"
#include "risk/fixtures.h"

/* A model whose pair rests 7 m apart with sigmas of 1 m, and whose probes double that mass. It is
 * busy on every other call. */
static struct {
    bool bends, busy;
    pcf_status fault;
    uint32_t segments_left, probes_left, probes_opened, coherent_tracks;
    test_motion motion;
} script;

static uint32_t scripted_columns(const pcf_scenario *scenario)
{
    (void)scenario;
    return script.motion.columns;
}

static void open_scripted_track(const pcf_context *context, const pcf_module_pair *pair,
                                bool coherent, uint32_t variant, uint32_t *work)
{
    (void)context, (void)pair, (void)work;
    script.segments_left = script.motion.segment_count;
    if (coherent) {
        /* A batch of samples is drawn on one pass and followed on the next. */
        CHECK_EQUAL(variant, script.coherent_tracks / 2u);
        script.coherent_tracks++;
    }
}

static pcf_track_state next_of(uint32_t *left)
{
    script.busy = !script.busy;
    if (script.busy) {
        return PCF_TRACK_BUSY;
    }
    return ((*left)-- > 0u) ? PCF_TRACK_SEGMENT : PCF_TRACK_END;
}

static pcf_track_state next_scripted_segment(const pcf_context *context, pcf_segment *segment,
                                             uint32_t *work)
{
    static pcf_curve curves[1u + TEST_MOST_COLUMNS];
    (void)context, (void)work;
    if (script.fault != PCF_OK) {
        segment->fault = script.fault;
        return PCF_TRACK_FAULT;
    }
    const uint32_t index = script.motion.segment_count - script.segments_left;
    const pcf_track_state state = next_of(&script.segments_left);
    if (state == PCF_TRACK_SEGMENT) {
        *segment = segment_of(&script.motion, index, curves);
        segment->bends = script.bends && (index == 0u);
    }
    return state;
}

static void open_scripted_probes(const pcf_context *context, const pcf_module_pair *pair,
                                 double hint_s, uint32_t *work)
{
    (void)context, (void)pair, (void)hint_s, (void)work;
    script.probes_left = 3u;
    script.probes_opened++;
}

static pcf_track_state next_scripted_probe(const pcf_context *context, pcf_probe *probe,
                                           uint32_t *work)
{
    (void)context, (void)work;
    const pcf_track_state state = next_of(&script.probes_left);
    /* The three gains are 3, 2 and 1. */
    *probe = (pcf_probe){.mean = {7.0},
                         .covariance = {1.0, 0.0, 0.0, 1.0, 0.0, 1.0},
                         .log_gain = script.busy ? 5.0 : log(script.probes_left + 1.0)};
    return state;
}

static pcf_dynamics scripted_model(bool bends)
{
    memset(&script, 0, sizeof script);
    script.bends = bends;
    script.motion = isotropic_motion((test_path){.fixed = {7.0}}, 1.0);
    script.motion.segment_count = 2u;
    return (pcf_dynamics){.columns = scripted_columns,
                          .open_track = open_scripted_track,
                          .next_segment = next_scripted_segment,
                          .open_probes = open_scripted_probes,
                          .next_probe = next_scripted_probe};
}

static pcf_pair_result refined_by(const pcf_dynamics *model)
{
    static double memory[20000];
    const pcf_module_pair pair = {0u, 1u, NULL};
    const pcf_context context = {.scenario = &cluster_in_line(2u)->scenario,
                                 .model = model,
                                 .mean_motion = 1.0,
                                 .horizon_s = script.motion.horizon_s,
                                 .lanes = 1u};
    pcf_pair_result result = {.upper = 1.0};
    CHECK(pcf_refiner_doubles(context.scenario, model) * sizeof(double) <= sizeof memory);
    memset(memory, 0xff, sizeof memory);
    pcf_refiner_start(&context, &pair, NULL, memory);
    for (int jobs = 0; !pcf_refiner_job(&context, memory, &result, &(uint32_t){0u}); jobs++) {
        CHECK(jobs < 100000);
    }
    return result;
}

TEST(a_pair_is_probed_once_if_any_segment_bends_and_every_probe_counts)
{
    for (uint32_t bends = 0u; bends < 2u; bends++) {
        const pcf_dynamics model = scripted_model(bends);
        const pcf_pair_result pair = refined_by(&model);
        CHECK_CLOSE(pair.pc, (1.0 + bends) * exact_ball_mass(7.0, 5.0), 1e-3);
        CHECK_CLOSE(pair.expected_contacts, pair.pc, 1e-12);
        CHECK_EQUAL(script.probes_opened, bends);
        CHECK_EQUAL(script.coherent_tracks, 0u);
    }
}

TEST(a_model_without_probes_is_not_asked_for_them)
{
    pcf_dynamics model = scripted_model(true);
    model.open_probes = NULL;
    model.next_probe = NULL;
    CHECK_CLOSE(refined_by(&model).pc, exact_ball_mass(7.0, 5.0), 1e-3);
}

TEST(a_fault_of_the_track_ends_the_refinement_without_a_probability)
{
    const pcf_dynamics model = scripted_model(false);
    script.fault = PCF_OUT_OF_RANGE;
    const pcf_pair_result pair = refined_by(&model);
    CHECK(pair.status == PCF_OUT_OF_RANGE);
    CHECK_EQUAL(pair.flags, 0u);
}

TEST(repeated_passes_are_sampled_on_coherent_tracks_and_count_once)
{
    const pcf_dynamics model = scripted_model(false);
    script.motion = isotropic_motion((test_path){.fixed = {7.0}, .cosine = {0.0, 60.0}}, 1.0);
    script.motion.horizon_s = 2.0 * TEST_PI;
    script.motion.segment_count = 14u;
    const pcf_pair_result pair = refined_by(&model);
    CHECK_NEAR(pair.pc, exact_disc_mass(7.0, 5.0), 3.0 * pair.pc_error);
    CHECK_BETWEEN(pair.pc_error, 0.0, 0.03 * pair.pc);
    CHECK((script.coherent_tracks > 0u) && (script.coherent_tracks % 2u == 0u));
}

/* The modules rest 7 m apart. A radial error of kilometres, which they share, bends their paths. */
static test_cluster *assessed(double shared_m, const pcf_dynamics *dynamics, uint32_t motion)
{
    test_cluster *cluster = cluster_in_line(2u);
    cluster->modules[1].estimate.state[1] = 7.0;
    correlate(cluster, 0u, 1u, 0.0);
    cluster->crosses[0].covariance[0][0] = shared_m * shared_m;
    cluster->modules[0].estimate.covariance[0][0] += shared_m * shared_m;
    cluster->modules[1].estimate.covariance[0][0] += shared_m * shared_m;
    cluster->scenario.horizon_s = 1.0;
    cluster->scenario.dynamics = dynamics;
    cluster->scenario.motion = motion;
    CHECK(assess(cluster) == PCF_OK);
    return cluster;
}

static void check_model(const test_cluster *cluster, uint32_t motion, bool warns)
{
    CHECK_EQUAL(cluster->result.motion, motion);
    CHECK(((cluster->pairs[0].flags & PCF_WARN_NEEDS_ORBITS) != 0u) == warns);
    const double exact = exact_ball_mass(7.0 / sqrt(2.0), 5.0 / sqrt(2.0));
    if (warns && (cluster->scenario.motion != PCF_MOTION_CW)) {
        CHECK_EQUAL(cluster->pairs[0].pc_counted, cluster->pairs[0].upper);
        CHECK_BETWEEN(exact, cluster->pairs[0].lower, cluster->pairs[0].upper);
    } else {
        CHECK_CLOSE(cluster->pairs[0].pc, exact, 0.02);
    }
}

TEST(a_pair_beyond_the_closed_form_is_integrated_if_it_can_be_and_else_has_a_warning)
{
    const pcf_dynamics *orbits = pcf_orbit_dynamics();
    check_model(assessed(0.0, orbits, PCF_MOTION_AUTO), PCF_MOTION_CW, false);
    check_model(assessed(0.0, NULL, PCF_MOTION_AUTO), PCF_MOTION_CW, false);
    check_model(assessed(2e3, orbits, PCF_MOTION_AUTO), PCF_MOTION_ORBITS, false);
    check_model(assessed(2e3, NULL, PCF_MOTION_AUTO), PCF_MOTION_CW, true);
    check_model(assessed(2e3, orbits, PCF_MOTION_ORBITS), PCF_MOTION_ORBITS, false);
    check_model(assessed(2e3, orbits, PCF_MOTION_CW), PCF_MOTION_CW, true);
}

TEST(a_pair_in_closed_form_does_not_hide_that_an_earlier_one_was_integrated)
{
    static double memory[20000];
    test_cluster *cluster = cluster_in_line(2u);
    const pcf_module_pair pair = {0u, 1u, NULL};
    pcf_context context;
    cluster->modules[1].estimate.state[1] = 7.0;
    CHECK(pcf_make_context(&cluster->scenario, &context) == PCF_OK);
    CHECK(pcf_refiner_doubles(&cluster->scenario, context.model) * sizeof(double) <= sizeof memory);
    context.result = &cluster->result;
    cluster->result.motion = PCF_MOTION_ORBITS;
    pcf_refiner_start(&context, &pair, NULL, memory);
    CHECK_EQUAL(cluster->result.motion, PCF_MOTION_ORBITS);
}
