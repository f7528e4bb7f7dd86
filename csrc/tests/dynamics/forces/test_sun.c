/* The Sun's series against the seasons. tests/dynamics/test_orbit_orekit.py checks it more closely.
 */
#include "check.h"
#include "dynamics/forces/sun.h"
#include "dynamics/orbits.h"

#define YEAR_S (365.2422 * 86400.0)

TEST(the_sun_goes_round_the_ecliptic_once_in_a_tropical_year)
{
    double start[3], later[3], nearest = INFINITY, furthest = 0.0, highest = 0.0;
    pcf_sun_position(51544.5, 0.0, start);
    for (int day = 0; day < 366; day++) {
        pcf_sun_position(51544.5 + day, 0.0, later);
        nearest = fmin(nearest, norm3(later));
        furthest = fmax(furthest, norm3(later));
        highest = fmax(highest, asin(later[2] / norm3(later)));
    }
    CHECK_CLOSE(nearest, (1.0 - 0.0167) * PCF_ASTRONOMICAL_UNIT_M, 1e-4);
    CHECK_CLOSE(furthest, (1.0 + 0.0167) * PCF_ASTRONOMICAL_UNIT_M, 1e-4);
    CHECK_NEAR(highest * 180.0 / ORBIT_PI, 23.44, 0.01);
    /* In January it is near perihelion, and south of the equator. */
    CHECK(norm3(start) < 1.0001 * nearest && start[2] < 0.0);
    pcf_sun_position(51544.5, YEAR_S, later);
    CHECK_BETWEEN(distance3(start, later), 0.0, 1e-4 * PCF_ASTRONOMICAL_UNIT_M);
}

TEST(the_longest_horizon_still_gives_a_sun)
{
    double position[3];
    pcf_sun_position(88069.0, 1e15, position);
    CHECK_CLOSE(norm3(position), PCF_ASTRONOMICAL_UNIT_M, 0.02);
}
