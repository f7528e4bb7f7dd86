/* What the orbit model offers for screening, against the promises of motion/model.h. */
#include "fixtures.h"

static test_cluster cluster;

/* What a screening offered for pair 0. */
typedef struct {
    int counts[PCF_OFFER_END + 1];
    int too_long, points;
    double largest_chance;
    double jump_within_run_m; /* of the position, between two segments that the bound joins */
    double jump_between_runs_m;
} summary;

static summary screen(void)
{
    summary seen = {.points = 0};
    double end[3];
    bool in_run = false, has_end = false;
    pcf_offer offer;
    start_screening(&cluster);
    while (next_offer(&cluster, &offer)) {
        CHECK(offer.pair < PCF_PAIR_COUNT(cluster.scenario.module_count));
        if (offer.pair != 0u) {
            continue;
        }
        CHECK(seen.counts[PCF_OFFER_PAIR_END] == 0 || offer.kind == PCF_OFFER_PAIR_BLOCK);
        seen.counts[offer.kind]++;
        seen.too_long += offer.too_long;
        if (offer.kind == PCF_OFFER_SEGMENT) {
            double start[3];
            double *jump = in_run ? &seen.jump_within_run_m : &seen.jump_between_runs_m;
            pcf_curve_at(&offer.segment->curves[0], 0.0, start);
            *jump = has_end ? fmax(*jump, distance3(start, end)) : 0.0;
            pcf_curve_at(&offer.segment->curves[0], 1.0, end);
            in_run = has_end = true;
        } else if (offer.kind == PCF_OFFER_FAR_STRETCH) {
            seen.largest_chance = fmax(seen.largest_chance, offer.chance);
            in_run = false;
        } else if (offer.kind == PCF_OFFER_FRAME_TURN) {
            in_run = false;
        } else if (offer.kind == PCF_OFFER_PAIR_BLOCK) {
            CHECK_EQUAL(offer.grid.first_step, seen.points);
            seen.points += (int)offer.grid.count;
        }
    }
    return seen;
}

/* 2000 s of this orbit are 2.2 rad, which takes 9 steps. */
static void make_uncertain_train(double ahead_m, double sigma_m)
{
    make_train(&cluster, ahead_m, 2000.0);
    set_sigmas(&cluster.modules[1], sigma_m, 1e-4 * sigma_m);
}

static summary screen_with_cross_track_burn_of(uint32_t module)
{
    make_uncertain_train(100.0, 30.0);
    cluster.burns[0] = (pcf_maneuver){.module = module, .time_s = 900.0, .delta_v_m_s = {0, 0, 8}};
    cluster.scenario.maneuver_count = 1u;
    cluster.context.negligible = -1.0; /* no step is far enough */
    return screen();
}

TEST(segments_join_unless_a_turn_of_the_frame_comes_between)
{
    const summary seen = screen_with_cross_track_burn_of(0u);
    CHECK_BETWEEN(seen.jump_within_run_m, 0.0, 1e-9);
    CHECK_EQUAL(seen.counts[PCF_OFFER_FRAME_TURN], 1);
    /* The axes turn by 8 m/s over the orbital speed, and the gap is 100 m. */
    CHECK_CLOSE(seen.jump_between_runs_m, 100.0 * 8.0 / sqrt(ORBIT_MU / LOW_ORBIT_M), 1e-3);
}

TEST(a_burn_of_the_second_module_does_not_break_the_run)
{
    const summary seen = screen_with_cross_track_burn_of(1u);
    CHECK_BETWEEN(seen.jump_within_run_m, 0.0, 1e-9);
    CHECK_EQUAL(seen.counts[PCF_OFFER_FRAME_TURN], 0);
    CHECK_EQUAL(seen.counts[PCF_OFFER_SEGMENT], 4 + 5);
}

TEST(a_near_pair_gets_a_segment_on_every_step)
{
    make_uncertain_train(20.0, 10.0);
    const summary seen = screen();
    CHECK_EQUAL(seen.counts[PCF_OFFER_SEGMENT], 9);
    CHECK_EQUAL(seen.counts[PCF_OFFER_FAR_STRETCH], 0);
    CHECK_EQUAL(seen.counts[PCF_OFFER_PAIR_BLOCK], 0);
    CHECK_EQUAL(seen.counts[PCF_OFFER_PAIR_END], 1);
    CHECK(seen.too_long == 0);
}

TEST(a_step_is_far_only_while_its_chance_is_a_millionth_of_what_is_negligible)
{
    make_uncertain_train(1000.0, 10.0);
    const summary seen = screen();
    CHECK(seen.counts[PCF_OFFER_FAR_STRETCH] > 0 && seen.counts[PCF_OFFER_SEGMENT] > 0);
    CHECK_EQUAL(seen.counts[PCF_OFFER_FAR_STRETCH] + seen.counts[PCF_OFFER_SEGMENT], 9);
    CHECK_BETWEEN(seen.largest_chance, 1e-300, 1e-6 * cluster.context.negligible);
}

TEST(blocks_cover_the_grid_whether_or_not_the_steps_need_segments)
{
    for (int i = 0; i < 8; i++) {
        const bool is_near = (i & 1) != 0, wants_bounds = (i & 2) != 0;
        make_uncertain_train(is_near ? 20.0 : 2e4, 10.0);
        cluster.context.wants_published = true;
        cluster.context.wants_bounds = wants_bounds;
        cluster.context.steps = (i & 4) ? 400u : 3u;
        const summary seen = screen();
        CHECK_EQUAL(seen.points, cluster.context.steps + 1u);
        CHECK_EQUAL(seen.counts[PCF_OFFER_SEGMENT], (wants_bounds && is_near) ? 9 : 0);
        CHECK_EQUAL(seen.counts[PCF_OFFER_FAR_STRETCH], (wants_bounds && !is_near) ? 9 : 0);
        CHECK_EQUAL(seen.counts[PCF_OFFER_PAIR_END], wants_bounds ? 1 : 0);
    }
}

/* A sigma of 10 km along the orbit, and of a centimetre across it. */
static void make_long_error(double ahead_m)
{
    double none[6] = {0.0}, along[6];
    make_train(&cluster, ahead_m, 2000.0);
    const double *state = cluster.modules[1].estimate.state;
    const double rate = norm3(&state[3]) / LOW_ORBIT_M, angle = 1e4 / LOW_ORBIT_M;
    for (int i = 0; i < 3; i++) {
        along[i] = angle * state[i + 3] / rate;
        along[i + 3] = -angle * rate * state[i];
    }
    set_one_error(&cluster, none, along);
    set_sigmas(&cluster.modules[0], 0.01, 1e-6);
}

TEST(a_long_error_bends_the_segments_of_a_track_and_a_short_one_does_not)
{
    pcf_segment segment;
    make_long_error(2e4);
    open_track(&cluster, false);
    CHECK(next_segment(&cluster, &segment) && segment.bends);
    make_uncertain_train(20.0, 10.0);
    open_track(&cluster, false);
    CHECK(next_segment(&cluster, &segment) && !segment.bends);
}

TEST(a_long_error_is_flagged_for_the_published_method_alone)
{
    make_long_error(3e6); /* so far apart that their velocities halve the steps */
    cluster.context.wants_published = true;
    const summary seen = screen();
    CHECK(seen.counts[PCF_OFFER_FAR_STRETCH] == 17 && seen.too_long == 0);
    cluster.context.wants_bounds = false;
    CHECK_EQUAL(screen().too_long, 17);
}

TEST(blocks_have_the_straight_covariance_and_segments_the_curvilinear_one)
{
    make_long_error(2e4);
    cluster.context.wants_published = true;
    start_screening(&cluster);
    pcf_offer offer;
    while (next_offer(&cluster, &offer) && offer.kind != PCF_OFFER_PAIR_BLOCK) {
    }
    /* 20 km ahead, the tangent is tilted against the first module's in-track axis. */
    CHECK_CLOSE(sqrt(offer.grid.second->xx[0]), 1e4 * 2e4 / LOW_ORBIT_M, 1e-3);
    while (next_offer(&cluster, &offer) && offer.kind != PCF_OFFER_SEGMENT) {
    }
    double mean[3];
    pcf_symmetric covariance;
    pcf_position_at(offer.segment, 0.0, mean, &covariance);
    /* The curvilinear error lies along the chord, and so it can close the gap. */
    CHECK_CLOSE(covariance.xy / covariance.yy, mean[0] / mean[1], 1e-4);
    CHECK_CLOSE(sqrt(covariance.yy), 1e4, 1e-3);
}

TEST(an_error_that_both_modules_share_cancels_after_far_steps_too)
{
    /* The second module starts 2 km behind and passes the first, both with one error of 10 m. */
    static const double error[6] = {6.0, 0.0, 8.0, 0.0, 0.0, 0.0}, closing[3] = {2.0, 0.0, 0.0};
    double a[6], contact[6], b[6], mean[3];
    state_at_perigee(LOW_ORBIT_M, 0.0, a);
    kepler(a, 2000.0, contact);
    apply_burn(closing, contact);
    kepler(contact, -2000.0, b);
    make_pair(&cluster, a, b, 2000.0);
    set_one_error(&cluster, error, error);
    CHECK(screen().counts[PCF_OFFER_FAR_STRETCH] > 0);
    start_screening(&cluster);
    pcf_offer offer;
    pcf_symmetric covariance = {.xx = NAN};
    while (next_offer(&cluster, &offer)) {
        if (offer.kind == PCF_OFFER_SEGMENT) {
            pcf_position_at(offer.segment, 1.0, mean, &covariance);
        }
    }
    CHECK_BETWEEN(sqrt(covariance.xx + covariance.yy + covariance.zz), 0.0, 0.1);
}

TEST(each_pair_of_three_gets_its_own_offers_and_a_faulty_module_none)
{
    for (int is_faulty = 0; is_faulty < 2; is_faulty++) {
        int segments[3] = {0, 0, 0}, ends[3] = {0, 0, 0};
        make_uncertain_train(20.0, 10.0);
        cluster.modules[2] = cluster.modules[1];
        cluster.modules[2].estimate.state[3] += is_faulty ? 1e4 : 0.01;
        cluster.scenario.module_count = 3u;
        cluster.pairs[1].second = cluster.pairs[2].second = 2u;
        cluster.pairs[2].first = 1u;
        start_screening(&cluster);
        pcf_offer offer;
        while (next_offer(&cluster, &offer)) {
            segments[offer.pair] += offer.kind == PCF_OFFER_SEGMENT;
            ends[offer.pair] += offer.kind == PCF_OFFER_PAIR_END;
        }
        for (int i = 0; i < 3; i++) {
            const bool is_sound = i == 0 || !is_faulty;
            CHECK_EQUAL(cluster.pairs[i].status, is_sound ? PCF_OK : PCF_ORBIT_NOT_BOUND);
            CHECK(segments[i] == (is_sound ? 9 : 0) && ends[i] == (is_sound ? 1 : 0));
        }
    }
}

TEST(a_module_that_failed_its_checks_keeps_that_fault_and_its_pair_gets_no_offer)
{
    pcf_offer offer;
    make_uncertain_train(20.0, 10.0);
    cluster.risks[1].status = PCF_NOT_FINITE;
    start_screening(&cluster);
    CHECK(!next_offer(&cluster, &offer));
    CHECK((cluster.risks[1].status == PCF_NOT_FINITE) &&
          (cluster.pairs[0].status == PCF_NOT_FINITE));
}

/* Sums over all that screening offers, which change with the gradient that carries the errors. */
typedef struct {
    double of_segments, of_blocks;
    int too_long;
} offered;

static offered screen_under(uint32_t state_forces, uint32_t covariance_forces)
{
    offered sums = {.too_long = 0};
    pcf_offer offer;
    cluster.scenario.state_forces = state_forces;
    cluster.scenario.covariance_forces = covariance_forces;
    start_screening(&cluster);
    while (next_offer(&cluster, &offer)) {
        double mean[3];
        pcf_symmetric covariance;
        sums.too_long += offer.too_long;
        if (offer.kind == PCF_OFFER_SEGMENT) {
            pcf_position_at(offer.segment, 1.0, mean, &covariance);
            sums.of_segments += covariance.xx;
        } else if (offer.kind == PCF_OFFER_PAIR_BLOCK) {
            sums.of_blocks += offer.grid.second->xx[0];
        }
    }
    return sums;
}

TEST(the_covariances_forces_shape_the_blocks_and_never_the_segments)
{
    for (uint32_t state = 0u; state <= PCF_FORCE_J2; state++) {
        make_long_error(2e4);
        cluster.context.wants_published = true;
        const offered same = screen_under(state, state);
        const offered other = screen_under(state, PCF_FORCE_J2 - state);
        CHECK(same.of_segments > 0.0 && other.of_segments == same.of_segments);
        CHECK(fabs(other.of_blocks / same.of_blocks - 1.0) > 1e-3);
        CHECK(same.too_long == 0 && other.too_long == 0);
        const summary seen = screen();
        CHECK(seen.points == 101 && seen.counts[PCF_OFFER_PAIR_END] == 1);
        cluster.context.wants_bounds = false;
        CHECK_EQUAL(screen_under(state, PCF_FORCE_J2 - state).of_blocks, other.of_blocks);
        cluster.context.wants_bounds = true;
        cluster.context.wants_published = false;
        const offered alone = screen_under(state, PCF_FORCE_J2 - state);
        CHECK(alone.of_segments == same.of_segments && alone.of_blocks == 0.0);
    }
}
