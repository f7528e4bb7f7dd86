/* The margins of radiation and of process noise: cases worked by hand, and true motion. */
#include "dynamics/sunlight.h"
#include "fixtures.h"
#include "motion/orbit/force_margin.h"

#define EXACT 1e-12

static pcf_common_step common;
static pcf_body first, second;
static pcf_pair_step pair;
static pcf_pair_size size;
static test_cluster cluster;

/* A step of 100 s that ends after 2,000 s, on an orbit of 8,000 s. A push is 5e-6 per m^2/kg. */
static void set_up(void)
{
    common = (pcf_common_step){.span_s = 100.0,
                               .longest_span_s = 200.0,
                               .end_s = 2000.0,
                               .sunlight.to_push = {3e-6, 0.0, 4e-6}};
    first = (pcf_body){.mean_motion = 2.0 * ORBIT_PI / 8000.0};
    first.step.from_frame.radius_m = 1.1e7;
    first.step.to_frame.radius_m = 1e7;
    second = first;
    pair = (pcf_pair_step){.common = &common, .first = &first, .second = &second};
    size = (pcf_pair_size){.sigma_m = 0.0};
}

TEST(the_radiation_margin_of_a_worked_case)
{
    set_up();
    first.parameters.radiation_area_to_mass_m2_kg = 2.0;
    second.parameters.radiation_area_to_mass_m2_kg = 6.0;
    first.parameters.radiation_sigma_fraction = 0.1;
    second.parameters.radiation_sigma_fraction = 0.2;
    size.range_m = 0.1 * pcf_penumbra_width(1e7);
    /* The pushes differ by 2e-5, the light by up to a fifth, and 42 sigmas are 2.94e-4. The drift
     * takes 20 s^2, and the step 0.2 s^2 in a steady light and 100 s^2 at an edge. */
    const double push = 2e-5 + 4e-6 + 2.94e-4;
    CHECK_CLOSE(pcf_radiation_margin(&pair, &size), push * 20.2, EXACT);
    for (int i = 0; i < 2; i++) {
        first.step.light.varies = i == 0;
        second.step.light.varies = i == 1;
        CHECK_CLOSE(pcf_radiation_margin(&pair, &size), push * 120.0, EXACT);
    }
    size.range_m = 1e6;
    CHECK_CLOSE(pcf_radiation_margin(&pair, &size), (push + 1.6e-5) * 120.0, EXACT);
}

TEST(the_noise_margins_of_a_worked_case)
{
    set_up();
    CHECK_EQUAL(pcf_kick_margin(&pair, &size), 0.0);
    first.parameters.acceleration_noise_m2_s3 = 1e-9;
    second.parameters.acceleration_noise_m2_s3 = 2e-9;
    CHECK_CLOSE(pcf_roughness_margin(&pair), 6.0 * sqrt(2.5e-4), EXACT);
    /* The variance is 0.04 m^2 too great, and four times that from one orbit on. */
    CHECK_CLOSE(pcf_kick_margin(&pair, &size), 6.0 * 0.2, EXACT);
    CHECK_CLOSE(pcf_kicks_in_sigmas(&pair, &size), 3.0, EXACT);
    size.covariance_inertial = (pcf_symmetric){.xx = 1e4, .yy = 25.0, .zz = 100.0};
    CHECK_CLOSE(pcf_kick_margin(&pair, &size), 6.0 * 0.04 / 5.0, EXACT);
    CHECK_CLOSE(pcf_kicks_in_sigmas(&pair, &size), 3.0 * 0.04 / 25.0, EXACT);
    common.end_s = 1e5;
    CHECK_CLOSE(pcf_kick_margin(&pair, &size), 6.0 * 0.16 / 5.0, EXACT);
}

typedef struct {
    double radius_m, eccentricity, miss, phase, orbits;
    double first_load, second_load, ahead_m;
    double sigma_fraction; /* of the second; its truth is PCF_FAR_SIGMAS of these off */
} eclipse;

static void make_sunlit_pair(const eclipse *given, double a[6], double b[6])
{
    state_near_shadow(given->radius_m, given->eccentricity, given->miss, given->phase, a);
    kepler(a, given->ahead_m / norm3(&a[3]), b);
    make_pair(&cluster, a, b, given->orbits * period_of(a));
    cluster.scenario.state_forces = cluster.scenario.covariance_forces = PCF_FORCE_RADIATION;
    cluster.scenario.epoch_mjd = TEST_EPOCH_MJD;
    cluster.modules[0].radiation_area_to_mass_m2_kg = given->first_load;
    cluster.modules[1].radiation_area_to_mass_m2_kg = given->second_load;
    cluster.modules[1].radiation_sigma_fraction = given->sigma_fraction;
}

/* The position at PCF_FAR_SIGMAS of the one error, on the side where `truth` is. */
static void far_position(const pcf_segment *segment, double s, const double truth[3], double at[3])
{
    pcf_symmetric p;
    pcf_position_at(segment, s, at, &p);
    const double off[3] = {truth[0] - at[0], truth[1] - at[1], truth[2] - at[2]};
    const double v[3] = {p.xx * off[0] + p.xy * off[1] + p.xz * off[2],
                         p.xy * off[0] + p.yy * off[1] + p.yz * off[2],
                         p.xz * off[0] + p.yz * off[1] + p.zz * off[2]};
    for (int i = 0; i < 3 && norm3(v) > 0.0; i++) {
        at[i] += PCF_FAR_SIGMAS * sqrt(p.xx + p.yy + p.zz) * v[i] / norm3(v);
    }
}

/* The greatest error of the distance between the modules, as a share of the margin. */
static double worst_share(const eclipse *given, bool on_track)
{
    const double true_load = given->second_load * (1.0 + PCF_FAR_SIGMAS * given->sigma_fraction);
    double a[6], b[6], reached_s = 0.0, worst = 0.0;
    pcf_segment segment;
    pcf_offer offer;
    make_sunlit_pair(given, a, b);
    cluster.context.negligible = -1.0; /* no step is far enough */
    on_track ? open_track(&cluster, false) : start_screening(&cluster);
    while (on_track ? next_segment(&cluster, &segment)
                    : (next_offer(&cluster, &offer) && offer.kind == PCF_OFFER_SEGMENT)) {
        segment = on_track ? segment : *offer.segment;
        for (double s = 0.0625; s <= 1.0; s += 0.0625) {
            const double time_s = segment.start_s + s * segment.span_s;
            double truth[3], found[3];
            fly_in_sunlight(a, reached_s, time_s, given->first_load);
            fly_in_sunlight(b, reached_s, time_s, true_load);
            reached_s = time_s;
            position_in_ric(a, b, truth);
            far_position(&segment, s, truth, found);
            worst = fmax(worst, fabs(norm3(found) - norm3(truth)) / segment.margin_m);
        }
    }
    return worst;
}

TEST(true_motion_lies_within_the_margin_across_the_edge_and_in_grazing_eclipses)
{
    static const double misses[5] = {0.0, 0.6, 0.97, 0.999, 1.001};
    for (int i = 0; i < 20; i++) {
        const eclipse given = {.radius_m = (i & 1) ? GEOSTATIONARY_M : LOW_ORBIT_M,
                               .miss = misses[i / 4],
                               .phase = 1.5 + 0.07 * i,
                               .orbits = 0.7,
                               .second_load = 1.0};
        CHECK_BETWEEN(worst_share(&given, (i & 2) != 0), 0.005, 1.0);
    }
}

TEST(so_it_does_for_many_orbits_for_equal_modules_and_with_an_error)
{
    static const eclipse cases[5] = {
        {.radius_m = LOW_ORBIT_M, .miss = 0.3, .orbits = 6.0, .second_load = 1.0},
        {LOW_ORBIT_M, 0.6, 0.0, 3.0, 1.5, 0.0, 1.0, 0.0, 0.0},
        {LOW_ORBIT_M, 0.0, 0.3, 1.0, 1.0, 10.0, 10.0, 2000.0, 0.0},
        {LOW_ORBIT_M, 0.0, 0.3, 1.0, 1.0, 0.1, 0.1, 0.0, 0.2},
        {GEOSTATIONARY_M, 0.0, 0.9, 2.0, 0.5, 0.01, 0.01, 0.0, 0.2}};
    for (int i = 0; i < 5; i++) {
        CHECK_BETWEEN(worst_share(&cases[i], true), 0.005, 1.0);
    }
}

/* How many of the last steps screening takes as far. */
static int far_steps(void)
{
    int count = 0;
    pcf_offer offer;
    start_screening(&cluster);
    while (next_offer(&cluster, &offer)) {
        count = (offer.kind == PCF_OFFER_SEGMENT) ? 0 : count;
        count += offer.kind == PCF_OFFER_FAR_STRETCH;
    }
    return count;
}

TEST(a_step_is_not_far_if_radiation_or_noise_could_close_the_gap_within_it)
{
    /* One step of 200 s in the umbra, where a module in full light would move by 9 m. */
    eclipse given = {.radius_m = LOW_ORBIT_M, .phase = 3.0, .orbits = 0.035, .ahead_m = 15.0};
    double a[6], b[6];
    make_sunlit_pair(&given, a, b);
    CHECK_EQUAL(far_steps(), 1);
    cluster.modules[1].acceleration_noise_m2_s3 = 1e-2;
    CHECK_EQUAL(far_steps(), 0);
    given.second_load = 100.0;
    make_sunlit_pair(&given, a, b);
    CHECK_EQUAL(far_steps(), 0);
    given.ahead_m = 100.0;
    make_sunlit_pair(&given, a, b);
    CHECK_EQUAL(far_steps(), 1);
    cluster.modules[1].radiation_sigma_fraction = 1.0;
    CHECK_EQUAL(far_steps(), 0);
}

/* White noise on the second module moves it across the orbit's plane with this variance. */
static double cross_track_variance(double noise, double time_s)
{
    const double rate = sqrt(ORBIT_MU / pow(LOW_ORBIT_M, 3.0));
    return noise * (0.5 * time_s - sin(2.0 * rate * time_s) / (4.0 * rate)) / (rate * rate);
}

TEST(six_sigmas_of_the_kicks_are_within_the_margin_of_those_of_white_noise)
{
    for (double horizon_s = 300.0; horizon_s < 4e4; horizon_s *= 10.0) {
        double worst = 0.0;
        int steps = 0;
        pcf_segment segment;
        make_train(&cluster, 50.0, horizon_s);
        cluster.modules[1].acceleration_noise_m2_s3 = 1e-10;
        open_track(&cluster, false);
        for (; next_segment(&cluster, &segment); steps++) {
            for (double s = 0.25; s <= 1.0; s += 0.25) {
                double mean[3];
                pcf_symmetric p;
                pcf_position_at(&segment, s, mean, &p);
                const double truth =
                    cross_track_variance(1e-10, segment.start_s + s * segment.span_s);
                worst = fmax(worst, 6.0 * fabs(sqrt(p.zz) - sqrt(truth)) / segment.margin_m);
            }
        }
        CHECK(steps >= 32);
        CHECK_BETWEEN(worst, 0.1, 1.0);
    }
}

TEST(screening_adds_the_roughness_to_its_margin)
{
    pcf_offer offer;
    make_train(&cluster, 50.0, 3300.0);
    set_sigmas(&cluster.modules[1], 10.0, 1e-4);
    cluster.modules[1].acceleration_noise_m2_s3 = 1.2e-9;
    start_screening(&cluster);
    CHECK(next_offer(&cluster, &offer) && offer.kind == PCF_OFFER_SEGMENT);
    CHECK_CLOSE(offer.segment->span_s, 100.0, EXACT);
    CHECK_BETWEEN(offer.segment->margin_m, 0.06, 0.065);
}
