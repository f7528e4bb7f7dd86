/* Small cases worked by hand from docs/orbit-margins.md, and true trajectories that must lie within
 * the margins. */
#include "fixtures.h"
#include "motion/orbit/margin.h"

#define EXACT 1e-12

static pcf_common_step common;
static pcf_body first, second;
static pcf_ric frame;
static pcf_pair_step pair;
static pcf_pair_size size;
static test_cluster cluster;

static void set3(double *to, double x, double y, double z)
{
    to[0] = x;
    to[1] = y;
    to[2] = z;
}

static void set_drag_delta_v(pcf_body *body, double x, double y, double z, double variance)
{
    body->step.transition[3][PCF_DENSITY_ERROR] = x;
    body->step.transition[4][PCF_DENSITY_ERROR] = y;
    body->step.transition[5][PCF_DENSITY_ERROR] = z;
    body->force_variances[PCF_DENSITY_ERROR] = variance;
}

/* A step of 100 s at a radius of 10,000 km, twice as long as one of full accuracy, which ends after
 * two radians. There are no errors yet. */
static void set_up(void)
{
    common = (pcf_common_step){.span_s = 100.0, .end_s = 2000.0, .rate = 0.004};
    frame = (pcf_ric){.radius_m = 1e7};
    first = (pcf_body){.mean_motion = 1e-3, .initial_radius_m = 8e6, .step.to_frame = frame};
    second = (pcf_body){.mean_motion = 5e-4, .initial_radius_m = 8e6, .step.to_frame = frame};
    pair = (pcf_pair_step){.common = &common, .first = &first, .second = &second};
    pair.ends[PCF_AT_END].frame = (pcf_turning_frame){.ric = &frame, .yaw_rate = 1e-3};
    size = (pcf_pair_size){.sigma_m = 0.0};
}

static void set_least_sigma(double sigma_m)
{
    size.covariance_inertial = (pcf_symmetric){.xx = 1e4, .yy = sigma_m * sigma_m, .zz = 1e4};
}

TEST(the_size_is_that_of_the_difference_of_the_errors)
{
    /* One z moves the modules by these vectors, whose difference is (2, 3, 6, 0.1, 0.4, 0.8). */
    static const double a[6] = {1.0, -2.0, 4.0, 0.3, 0.1, -0.2};
    static const double b[6] = {3.0, 1.0, 10.0, 0.4, 0.5, 0.6};
    pcf_matrix cross;
    set_up();
    for (int i = 0; i < 36; i++) {
        first.end_covariance[i / 6][i % 6] = a[i / 6] * a[i % 6];
        second.end_covariance[i / 6][i % 6] = b[i / 6] * b[i % 6];
        cross.at[i / 6][i % 6] = a[i / 6] * b[i % 6];
    }
    set3(pair.ends[PCF_AT_START].gap_inertial, 30.0, 0.0, 40.0);
    set3(pair.ends[PCF_AT_END].gap_inertial, 0.0, 20.0, 0.0);
    pcf_pair_measure(&pair, &cross, &size);
    const pcf_symmetric *p = &size.covariance_inertial;
    CHECK(p->xx == 4.0 && p->xy == 6.0 && p->xz == 12.0);
    CHECK(p->yy == 9.0 && p->yz == 18.0 && p->zz == 36.0);
    CHECK_CLOSE(size.sigma_m, 7.0, EXACT);
    CHECK_CLOSE(size.speed_sigma_m_s, 0.9, EXACT);
    CHECK_CLOSE(size.range_m, 50.0, EXACT);
    pcf_pair_measure(&pair, NULL, &size);
    CHECK_CLOSE(size.sigma_m, sqrt(21.0 + 110.0), EXACT);
}

TEST(the_numerical_margin_of_a_worked_case)
{
    set_up();
    size = (pcf_pair_size){.sigma_m = 3.0, .speed_sigma_m_s = 0.002, .range_m = 1000.0};
    first.sigma_m = 400.0;
    second.sigma_m = 600.0;
    set3(&pair.ends[PCF_AT_END].gap_inertial[3], 0.3, 0.4, 0.0);
    set_drag_delta_v(&first, 1e-3, 2e-3, 3e-3, 0.25);
    set_drag_delta_v(&second, 2e-3, 4e-3, 5e-3, 0.25);
    /* The extent is 1000 + 500 + 42 (3 + 0.1 + 2) = 1714.2 m, and drag's is 0.3 (1 + 21) = 6.6 m.
     */
    const double quintics = 64.0 * (2.5713e-4 + 1.32e-3);
    const double integration = 5.0 * (8.571e-8 + 2e-8);
    CHECK_CLOSE(pcf_numerical_margin(&pair, &size), quintics + integration, EXACT);
}

TEST(own_errors_of_drag_do_not_cancel_in_the_numerical_margin)
{
    set_up();
    const double without_m = pcf_numerical_margin(&pair, &size);
    common.own_errors = 1u;
    first.step.transition[3][PCF_DRAG_ERROR] = 1e-3;
    second.step.transition[3][PCF_DRAG_ERROR] = 2e-3;
    first.force_variances[PCF_DRAG_ERROR] = 0.01;
    second.force_variances[PCF_DRAG_ERROR] = 0.04;
    /* At 42 sigmas they move the modules by 0.42 and 1.68 m. */
    CHECK_CLOSE(pcf_numerical_margin(&pair, &size) - without_m, 64.0 * 2e-4 * 2.1, EXACT);
}

/* At six sigmas the errors are 6000 m along the orbit and 300 m off it. */
static void set_up_bend(double sigma_m)
{
    set_up();
    size = (pcf_pair_size){.sigma_m = sigma_m, .speed_sigma_m_s = 0.002, .range_m = 95.0};
    first.sigma_m = 400.0;
    second.sigma_m = 600.0;
    first.off_orbit_sigma_m = 20.0;
    second.off_orbit_sigma_m = 30.0;
    first.eccentricity = 0.1;
    second.eccentricity = 0.2;
}

TEST(the_bend_of_errors_that_can_close_the_gap)
{
    set_up_bend(50.0);
    /* 100 m close the gap, the curvature is uneven by 0.25361, and the axis changes by 9 mm. */
    const double geometric = 100.0 * (760.83 + 300.0) / 1e7;
    set_least_sigma(0.0181);
    CHECK_CLOSE(pcf_pair_bend(&pair, &size, 5.0), geometric + 0.009, EXACT);
    set_least_sigma(0.0179);
    CHECK_CLOSE(pcf_pair_bend(&pair, &size, 5.0), geometric + 5.0 * 0.009, EXACT);
}

TEST(the_bend_of_errors_that_mostly_cancel)
{
    set_up_bend(5.0);
    set_least_sigma(1.0);
    /* Six sigmas are 30 m, and 42 m with the velocity, so the axis changes by 1.26 mm. */
    CHECK_CLOSE(pcf_pair_bend(&pair, &size, 5.0), 30.0 * (760.809 + 300.0) / 1e7 + 0.00126, EXACT);
    first.eccentricity = 1.0;
    CHECK_CLOSE(pcf_pair_bend(&pair, &size, 5.0), 30.0 * (297010.809 + 300.0) / 1e7 + 0.00126,
                EXACT);
}

TEST(an_eccentric_orbit_adds_to_the_bend_for_each_modules_initial_error)
{
    set_up_bend(5.0);
    set_least_sigma(100.0);
    first.eccentricity = 0.5;
    const double without_m = pcf_pair_bend(&pair, &size, 5.0);
    /* The gains are 12 and 2.34375, and six sigmas squared over the radius are 0.18 and 0.72 m. */
    first.initial_sigma_m = 200.0;
    second.initial_sigma_m = 400.0;
    CHECK_CLOSE(pcf_pair_bend(&pair, &size, 5.0) - without_m, (11.0 * 0.18) + (1.34375 * 0.72),
                EXACT);
}

TEST(the_integrators_drift_is_for_six_sigmas_and_as_a_share_of_one)
{
    set_up();
    size.sigma_m = 0.999;
    size.range_m = 994.006;
    CHECK_CLOSE(pcf_drift_in_sigmas(&pair, &size), 5.0 * ((5e-11 * 1000.0) + (2e-15 * 1e7)), 1e-9);
}

TEST(a_bend_matters_beyond_a_hundredth_of_the_radius_and_a_tenth_of_the_least_sigma)
{
    set_up();
    set_least_sigma(0.1);
    CHECK(pcf_bend_matters(&size, 0.051, 5.0));
    CHECK(!pcf_bend_matters(&size, 0.049, 5.0));
    set_least_sigma(2.5);
    CHECK(pcf_bend_matters(&size, 0.26, 5.0));
    CHECK(!pcf_bend_matters(&size, 0.24, 5.0));
}

TEST(an_ellipsoid_is_too_long_when_its_sagitta_exceeds_the_radius_and_the_least_sigma)
{
    set_up();
    first.sigma_m = 3000.0;
    second.sigma_m = 4000.0;
    size.sigma_m = 5000.0;
    /* (15 km)^2 / (2 x 10,000 km) is 11.25 m. */
    set_least_sigma(11.2);
    CHECK(pcf_pair_is_too_long(&pair, &size, 11.2));
    CHECK(!pcf_pair_is_too_long(&pair, &size, 11.3));
    set_least_sigma(11.3);
    CHECK(!pcf_pair_is_too_long(&pair, &size, 11.2));
}

static double far_chance_at(double clearance_m)
{
    /* The radius takes 5 m, a speed of 0.5 m/s takes 50 m, and 3 and 7 mm/s^2 take 100 m. */
    set3(first.step.from, 7e6, 1e6, 2e6);
    set3(second.step.from, 7e6, 1e6 + 155.0 + clearance_m, 2e6);
    set3(&first.step.from[3], 1.0, 2.0, 3.0);
    set3(&second.step.from[3], 1.3, 2.0, 3.4);
    set3(&first.step.from[6], 1.0, 1.0, 1.0);
    set3(&second.step.from[6], 1.001, 1.002, 1.002);
    set3(&first.step.to[6], 2.0, 2.0, 2.0);
    set3(&second.step.to[6], 2.002, 2.003, 2.006);
    return pcf_pair_far_chance(&pair, 5.0);
}

TEST(the_far_chance_of_a_worked_case)
{
    static const double variances[6] = {4.0, 9.0, 36.0, 1e-4, 4e-4, 4e-4};
    set_up();
    for (int i = 0; i < 6; i++) {
        first.start_covariance[i][i] = variances[i];
        second.start_covariance[i][i] = 4.0 * variances[i];
    }
    set_drag_delta_v(&first, 0.02, 0.04, 0.04, 0.25);
    first.off_orbit_sigma_m = 1000.0;
    /* The first has 1.2 (7 + 3 + 3) + 6 x 0.1 x 5 = 18.6 m, and the second 1.2 (14 + 6) = 24 m. */
    const double errors_m = 42.601;
    CHECK_CLOSE(far_chance_at(9.0 * errors_m), 6.0 * exp(-32.0), 1e-8);
    CHECK_CLOSE(far_chance_at(3.01 * errors_m), 6.0 * exp(-0.5 * 2.01 * 2.01), 1e-8);
    CHECK_EQUAL(far_chance_at(2.99 * errors_m), 1.0);
    CHECK_EQUAL(far_chance_at(-9.0 * errors_m), 1.0);
    CHECK_EQUAL(far_chance_at(100.0 * errors_m), 0.0);
    /* An eccentric orbit adds 6 x 11 x 0.005 x 5 m. */
    first.eccentricity = 0.5;
    first.initial_sigma_m = 200.0;
    CHECK_CLOSE(far_chance_at(9.0 * (errors_m + 1.65)), 6.0 * exp(-32.0), 1e-8);
}

/* Over the screening of two exact modules, the greatest error of the distance between them against
 * Kepler's, as a share of the margin. */
static double worst_share_of_margin(double eccentricity, const double delta_v_ric[3], double orbits)
{
    double a[6], b[6], worst = 0.0;
    state_at_perigee(LOW_ORBIT_M, eccentricity, a);
    kepler(a, 0.01, b);
    apply_burn(delta_v_ric, b);
    make_pair(&cluster, a, b, orbits * period_of(a));
    cluster.context.negligible = -1.0; /* no step is far enough */
    start_screening(&cluster);
    pcf_offer offer;
    while (next_offer(&cluster, &offer) && offer.kind == PCF_OFFER_SEGMENT) {
        for (double s = 0.25; s <= 1.0; s += 0.25) {
            double at_a[6], at_b[6], gap[3];
            kepler(a, offer.segment->start_s + s * offer.segment->span_s, at_a);
            kepler(b, offer.segment->start_s + s * offer.segment->span_s, at_b);
            pcf_curve_at(&offer.segment->curves[0], s, gap);
            worst = fmax(worst, fabs(norm3(gap) - distance3(at_a, at_b)) / offer.segment->margin_m);
        }
    }
    return worst;
}

TEST(kepler_orbits_lie_within_the_numerical_margin)
{
    static const double eccentricities[4] = {0.0, 0.1, 0.4, 0.7};
    static const double burns[3][3] = {{0.1, 0.0, 0.2}, {0.0, 1.0, 0.0}, {20.0, -5.0, 150.0}};
    for (int i = 0; i < 12; i++) {
        CHECK_BETWEEN(worst_share_of_margin(eccentricities[i / 3], burns[i % 3], 2.0), 1e-3, 1.0);
    }
}

TEST(a_true_contact_at_six_sigmas_lies_within_the_bend)
{
    static const double closing[3] = {0.05, -0.02, 0.08};
    for (int i = 0; i < 6; i++) {
        double start[6];
        double errors[2][6] = {{300.0, -200.0, 100.0, 0.1, 0.3, -0.2},
                               {-100.0, 250.0, 400.0, -0.3, 0.1, 0.2}};
        state_at_perigee(LOW_ORBIT_M, 0.1 * (i / 2), start);
        const double horizon_s = ((i % 2 == 0) ? 0.6 : 3.3) * period_of(start);
        CHECK_BETWEEN(miss_over_margin(&cluster, start, closing, errors, horizon_s), 0.01, 1.0);
    }
}
