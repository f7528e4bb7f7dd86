/* Screening, fed by a model of motion that reads its offers from a script. The segments are those
 * of a pair at rest with a round uncertainty of 1 m, whose bound is the normal tail of its gap. */
#include <string.h>

#include "check.h"
#include "cluster/checks.h"
#include "cluster/clusters.h"
#include "cluster/screen.h"

#define RADIUS_M 5.0
#define MOST_OFFERS 12u
/* The bound adds a millionth for round-off, and a little for the turning of its half-spaces. */
#define BOUND_EXCESS 1e-4

static pcf_offer script[MOST_OFFERS];
static uint32_t script_length, offers_made;
static test_cluster *cluster;

static void start_script(const pcf_context *context)
{
    (void)context;
    offers_made = 0u;
}

static void read_script(const pcf_context *context, pcf_offer *offer, uint32_t *work)
{
    (void)context;
    CHECK((offer->kind == PCF_OFFER_NOTHING) && !offer->too_long && !offer->needs_orbits);
    *offer =
        (offers_made < script_length) ? script[offers_made] : (pcf_offer){.kind = PCF_OFFER_END};
    offers_made++;
    *work += 30u;
}

static void start(uint32_t modules)
{
    cluster = cluster_in_line(modules);
    cluster->scenario.verdict_only = 1u;
    script_length = 0u;
}

static pcf_offer *offer(pcf_offer_kind kind, uint32_t pair, double chance)
{
    script[script_length] = (pcf_offer){.kind = kind, .pair = pair, .chance = chance};
    return &script[script_length++];
}

/* The pair rests `sigmas` outside the sphere, along `axis`. */
static pcf_offer *offer_segment(uint32_t pair, uint32_t axis, double sigmas)
{
    static pcf_segment segments[MOST_OFFERS];
    static pcf_curve curves[MOST_OFFERS][4];
    pcf_curve *own = curves[script_length];
    memset(own, 0, sizeof curves[0]);
    own[0].terms[axis][0] = RADIUS_M + sigmas;
    for (uint32_t i = 0u; i < 3u; i++) {
        own[i + 1u].terms[i][0] = 1.0;
    }
    segments[script_length] = (pcf_segment){.span_s = 1.0, .curves = own, .columns = 3u};
    pcf_offer *made = offer(PCF_OFFER_SEGMENT, pair, 0.0);
    made->segment = &segments[script_length - 1u];
    return made;
}

static void screen(bool interleaves_pairs)
{
    static double memory[4096];
    const pcf_dynamics model = {.start_screen = start_script,
                                .next_offer = read_script,
                                .largest_offer_work = 30u,
                                .interleaves_pairs = interleaves_pairs};
    pcf_context context;
    CHECK(pcf_make_context(&cluster->scenario, &context) == PCF_OK);
    context.result = &cluster->result;
    const size_t doubles = pcf_screen_doubles(&cluster->scenario, &model);
    memset(memory, 0xff, sizeof memory);
    memory[doubles] = 1.0;
    pcf_screen_start(&context, &model, memory);
    for (bool done = false; !done;) {
        uint32_t work = 0u;
        done = pcf_screen_job(&context, memory, &work);
        CHECK(work <= PCF_MIN_SLICE_WORK);
    }
    CHECK_EQUAL(memory[doubles], 1.0);
}

static void check_upper(uint32_t pair, double exact)
{
    CHECK_BETWEEN(cluster->pairs[pair].upper, exact, exact * (1.0 + BOUND_EXCESS));
}

static double tail(double sigmas)
{
    return 0.5 * erfc(sigmas / sqrt(2.0));
}

TEST(segments_that_join_count_what_they_share_once)
{
    start(2u);
    for (uint32_t i = 0u; i < 8u; i++) {
        offer_segment(0u, 1u, 3.0);
    }
    offer(PCF_OFFER_PAIR_END, 0u, 0.0);
    screen(false);
    check_upper(0u, tail(3.0));
}

TEST(the_bound_starts_again_where_the_frame_turns)
{
    start(2u);
    offer_segment(0u, 1u, 3.0);
    offer(PCF_OFFER_FRAME_TURN, 0u, 0.0);
    offer(PCF_OFFER_FRAME_TURN, 0u, 0.0);
    offer_segment(0u, 2u, 3.5);
    offer(PCF_OFFER_PAIR_END, 0u, 0.0);
    screen(false);
    check_upper(0u, tail(3.0) + tail(3.5));
}

TEST(a_far_stretch_adds_its_chance_and_parts_the_segments_around_it)
{
    start(2u);
    offer_segment(0u, 1u, 3.0);
    offer(PCF_OFFER_FAR_STRETCH, 0u, 1e-3);
    offer_segment(0u, 1u, 3.0);
    offer(PCF_OFFER_FAR_STRETCH, 0u, 2e-3);
    offer(PCF_OFFER_PAIR_END, 0u, 0.0);
    screen(false);
    check_upper(0u, (2.0 * tail(3.0)) + 3e-3);
}

TEST(upper_stays_between_the_least_probability_and_one)
{
    start(3u);
    offer(PCF_OFFER_FAR_STRETCH, 0u, 0.0);
    offer(PCF_OFFER_PAIR_END, 0u, 0.0);
    offer(PCF_OFFER_FAR_STRETCH, 1u, 0.75);
    offer(PCF_OFFER_FAR_STRETCH, 1u, 0.75);
    offer(PCF_OFFER_PAIR_END, 1u, 0.0);
    screen(false);
    CHECK_EQUAL(cluster->pairs[0].upper, 1e-300);
    CHECK_EQUAL(cluster->pairs[1].upper, 1.0);
}

TEST(a_pair_whose_stretches_never_reach_the_horizon_is_not_bounded)
{
    start(2u);
    offer_segment(0u, 1u, 30.0);
    screen(false);
    CHECK_EQUAL(cluster->pairs[0].upper, 1.0);
}

TEST(the_lesser_of_two_bounds_stands)
{
    start(3u);
    for (uint32_t pair = 0u; pair < 2u; pair++) {
        offer(PCF_OFFER_HORIZON_BOUND, pair, (pair == 0u) ? 1e-2 : 1e-4);
        offer_segment(pair, 1u, 3.0);
        offer(PCF_OFFER_PAIR_END, pair, 0.0);
    }
    offer(PCF_OFFER_HORIZON_BOUND, 2u, 1e-9);
    offer(PCF_OFFER_HORIZON_BOUND, 2u, 1e-8);
    screen(false);
    check_upper(0u, tail(3.0));
    CHECK_EQUAL(cluster->pairs[1].upper, 1e-4);
    CHECK_EQUAL(cluster->pairs[2].upper, 1e-9);
}

TEST(pairs_keep_apart_whether_they_come_in_turn_or_interleaved)
{
    for (uint32_t interleaved = 0u; interleaved < 2u; interleaved++) {
        start(3u);
        offer_segment(0u, 1u, 2.0);
        if (interleaved == 1u) {
            offer_segment(2u, 0u, 4.0);
        }
        offer(PCF_OFFER_PAIR_END, 0u, 0.0);
        offer_segment(2u, 0u, 4.0);
        offer(PCF_OFFER_PAIR_END, 2u, 0.0);
        screen(interleaved == 1u);
        check_upper(0u, tail(2.0));
        check_upper(2u, tail(4.0));
    }
}

static bool has_curvature_warning(uint32_t pair)
{
    return (cluster->pairs[pair].flags & PCF_WARN_CURVATURE) != 0u;
}

TEST(an_ellipsoid_that_is_too_long_gets_the_warning_whatever_the_risk)
{
    start(3u);
    offer(PCF_OFFER_NOTHING, 1u, 0.0)->too_long = true;
    screen(true);
    CHECK(!has_curvature_warning(0u) && has_curvature_warning(1u));
}

TEST(a_pair_that_the_linear_model_gets_wrong_gets_that_warning)
{
    start(3u);
    offer(PCF_OFFER_NOTHING, 1u, 0.0)->needs_orbits = true;
    screen(true);
    CHECK_EQUAL(cluster->pairs[0].flags, 0u);
    CHECK_EQUAL(cluster->pairs[1].flags, PCF_WARN_NEEDS_ORBITS);
}

/* One pair on a grid of two steps, with a singular covariance at the second. */
static void offer_block_with_a_singular_step(void)
{
    static pcf_block block;
    block.y[0] = block.y[1] = RADIUS_M + 3.0;
    block.xx[0] = block.yy[0] = block.zz[0] = 1.0;
    cluster->scenario.verdict_only = 0u;
    cluster->scenario.step_s = 1e6;
    offer(PCF_OFFER_PAIR_BLOCK, 0u, 0.0)->grid = (pcf_grid_steps){NULL, &block, 0u, 2u};
}

TEST(a_singular_step_fails_only_the_published_method)
{
    start(2u);
    offer_block_with_a_singular_step();
    screen(false);
    CHECK(cluster->pairs[0].status == PCF_OK);
    CHECK_CLOSE(cluster->pairs[0].mahalanobis_distance, 3.0, 1e-15);

    start(2u);
    offer_block_with_a_singular_step();
    cluster->scenario.method = PCF_METHOD_PUBLISHED;
    screen(false);
    CHECK(cluster->pairs[0].status == PCF_SINGULAR_COVARIANCE);
}
