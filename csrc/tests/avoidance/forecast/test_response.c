#include "avoidance/forecast/response.h"
#include "avoidance/requests.h"
#include "check.h"
#include "dynamics/orbits.h"

#define EPOCH_S 500.0

static void displacement_of(const double state[6], const pcf_maneuver *burn, double time_s,
                            double moved_m[3])
{
    pcf_burn_map map;
    pcf_position_partials partials;
    pcf_response response;
    CHECK(pcf_start_burn_map(state, EPOCH_S, &map));
    pcf_set_burn_time(&map, burn->time_s);
    pcf_position_partials_at(&map, time_s, &partials);
    pcf_response_of(&partials, &map, &response);
    pcf_displacement(&response, burn->delta_v_m_s, moved_m);

    const double direction[3] = {0.48, -0.6, 0.64};
    double by_axis[3];
    pcf_response_along(&response, direction, by_axis);
    CHECK_NEAR(dot3(by_axis, burn->delta_v_m_s), dot3(direction, moved_m), 1e-12 * norm3(moved_m));
}

TEST(on_a_circle_the_response_is_that_of_clohessy_and_wiltshire)
{
    double state[6];
    state_at_perigee(7e6, 0.0, state);
    const double n = 2.0 * ORBIT_PI / period_of(state);
    const pcf_maneuver burn = {.time_s = -700.0, .delta_v_m_s = {0.3, -0.2, 0.5}};
    const double *v = burn.delta_v_m_s;
    for (double angle = 0.1; angle < 30.0; angle *= 1.7) {
        double moved_m[3];
        displacement_of(state, &burn, burn.time_s + angle / n, moved_m);
        const double s = sin(angle), c = cos(angle);
        CHECK_NEAR(moved_m[0], (s * v[0] + 2.0 * (1.0 - c) * v[1]) / n, 1e-6);
        CHECK_NEAR(moved_m[1], (2.0 * (c - 1.0) * v[0] + (4.0 * s - 3.0 * angle) * v[1]) / n, 1e-6);
        CHECK_NEAR(moved_m[2], s * v[2] / n, 1e-6);
    }
}

TEST(on_an_ellipse_the_response_is_the_central_difference_of_kepler_orbits)
{
    double perigee[6], state[6];
    state_at_perigee(7e6, 0.4, perigee);
    kepler(perigee, 900.0, state);
    for (int i = 0; i < 12; i++) {
        const double time_s = 1000.0 + 5000.0 * (i / 3);
        pcf_maneuver burn = {.time_s = -2000.0 + 200.0 * i};
        double moved_m[3], plus[6], minus[6], ric[3][3];
        kepler(state, time_s - EPOCH_S, plus);
        kepler(state, time_s - EPOCH_S, minus);
        axes_by_hand(plus, ric);
        burn.delta_v_m_s[i % 3] = -0.01;
        fly_by_kepler(minus, time_s, &burn);
        burn.delta_v_m_s[i % 3] = 0.01;
        fly_by_kepler(plus, time_s, &burn);
        displacement_of(state, &burn, time_s, moved_m);
        for (int axis = 0; axis < 3; axis++) {
            CHECK_NEAR(moved_m[axis], 0.5 * (dot3(ric[axis], plus) - dot3(ric[axis], minus)),
                       1e-6 * norm3(moved_m));
        }
    }
}

TEST(an_orbit_that_is_not_bound_has_no_response)
{
    double state[6];
    pcf_burn_map map;
    state_at_perigee(7e6, 1.2, state);
    CHECK(!pcf_start_burn_map(state, 0.0, &map));
}
