/* A step's cubic against the moments of the light along a Kepler orbit. */
#include <string.h>

#include "check.h"
#include "dynamics/forces/shadow.h"
#include "dynamics/sunlight.h"

static pcf_sun_path sun;
static double from[9], to[9];

static void add_gravity(double kinematics[9])
{
    for (int i = 0; i < 3; i++) {
        kinematics[6 + i] = -ORBIT_MU * kinematics[i] / pow(norm3(kinematics), 3.0);
    }
}

/* Checks a step of 0.265 rad, and returns whether its light varies. */
static bool check_step(double radius_m, double miss, double phase)
{
    state_near_shadow(radius_m, 0.0, miss, phase, from);
    const pcf_path path = {from, to, 0.265 * period_of(from) / (2.0 * ORBIT_PI)};
    kepler(from, path.span_s, to);
    add_gravity(from);
    add_gravity(to);
    pcf_sun_position(TEST_EPOCH_MJD, 0.0, sun.from_m);
    pcf_sun_position(TEST_EPOCH_MJD, path.span_s, sun.to_m);
    const pcf_light light = pcf_light_along(&sun, &path);
    double moments[4] = {0.0}, least = 1.0, greatest = 0.0;
    for (int i = 0; i < 2000; i++) {
        const double s = (i + 0.5) / 2000.0;
        double state[6], sun_m[3];
        kepler(from, s * path.span_s, state);
        pcf_sun_at(&sun, s, sun_m);
        const double lit = true_light(sun_m, state);
        least = fmin(least, lit);
        greatest = fmax(greatest, lit);
        for (int k = 0; k < 4; k++) {
            moments[k] += lit * pow(s, k) / 2000.0;
        }
    }
    for (int k = 0; k < 4; k++) {
        double moment = 0.0;
        for (int power = 0; power < 4; power++) {
            moment += light.terms[power] / (power + k + 1);
        }
        CHECK_NEAR(moment, moments[k], 2e-5);
    }
    CHECK(light.varies == (least < 1.0 && greatest > 0.0));
    CHECK(light.looks <= PCF_MOST_LOOKS);
    CHECK(light.varies || pcf_light_at_start(&sun, from).terms[0] == least);
    return light.varies;
}

TEST(the_cubic_has_the_moments_of_the_light_all_round_an_orbit)
{
    static const double misses[5] = {0.0, 0.7, 0.98, 0.9999, 1.05};
    for (int i = 0; i < 10; i++) {
        int varying = 0;
        for (int step = 0; step < 24; step++) {
            varying +=
                check_step((i < 5) ? 6878137.0 : GEOSTATIONARY_M, misses[i % 5], 0.26 * step);
        }
        CHECK((varying > 0) == (misses[i % 5] < 1.0));
    }
}

TEST(an_eclipse_that_begins_and_ends_within_a_step_is_found)
{
    CHECK(check_step(GEOSTATIONARY_M, 0.9, ORBIT_PI - 0.13));
    CHECK(true_light(sun.from_m, from) == 1.0 && true_light(sun.to_m, to) == 1.0);
}

TEST(the_light_changes_no_faster_than_over_the_penumbras_width)
{
    for (int i = 0; i < 2; i++) {
        const double radius_m = (i == 0) ? 6878137.0 : GEOSTATIONARY_M;
        const double edge = ORBIT_PI - asin(ORBIT_GROUND_M / radius_m);
        double near[6], steepest = 0.0;
        pcf_sun_position(TEST_EPOCH_MJD, 0.0, sun.from_m);
        state_near_shadow(radius_m, 0.0, 0.0, edge, from);
        for (int axis = 0; axis < 3; axis++) {
            memcpy(near, from, sizeof near);
            near[axis] += 100.0;
            steepest = hypot(steepest, true_light(sun.from_m, near) - true_light(sun.from_m, from));
        }
        CHECK_BETWEEN(steepest * pcf_penumbra_width(radius_m) / 100.0, 0.95, 1.0);
    }
}
