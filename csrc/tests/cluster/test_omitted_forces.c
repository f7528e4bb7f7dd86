#include "check.h"
#include "cluster/clusters.h"

#define MU 3.986004418e14
#define GROUND_M 6378137.0
#define GEOSTATIONARY_M 35786e3
#define DAY_S 86400.0
#define OMITTED (PCF_WARN_NO_DRAG | PCF_WARN_NO_RADIATION)

static uint32_t warnings_of(test_cluster *cluster, double horizon_s)
{
    cluster->scenario.horizon_s = horizon_s;
    cluster->scenario.verdict_only = 1u;
    CHECK(assess(cluster) == PCF_OK);
    CHECK(cluster->result.cluster.verdict == PCF_CLEAR);
    CHECK_EQUAL(cluster->result.cluster.flags & OMITTED, cluster->pairs[0].flags & OMITTED);
    return cluster->pairs[0].flags & OMITTED;
}

static uint32_t on_a_circle(double altitude_m, double horizon_s)
{
    test_cluster *cluster = cluster_in_line(2u);
    cluster->modules[1].estimate.state[1] = 5e4;
    cluster->scenario.mean_motion_rad_s = sqrt(MU / pow(GROUND_M + altitude_m, 3.0));
    return warnings_of(cluster, horizon_s);
}

TEST(drag_matters_within_an_orbit_at_350_km_within_a_day_at_550_and_not_at_900)
{
    CHECK_EQUAL(on_a_circle(350e3, 0.0), PCF_WARN_NO_DRAG);
    CHECK_EQUAL(on_a_circle(350e3, 1000.0), 0u);
    CHECK_EQUAL(on_a_circle(550e3, 0.0), 0u);
    CHECK_EQUAL(on_a_circle(550e3, DAY_S), PCF_WARN_NO_DRAG);
    CHECK_EQUAL(on_a_circle(900e3, DAY_S), 0u);
}

TEST(radiation_matters_over_days_in_geostationary_orbit)
{
    CHECK_EQUAL(on_a_circle(GEOSTATIONARY_M, 0.0), 0u);
    CHECK_EQUAL(on_a_circle(GEOSTATIONARY_M, 2.0 * DAY_S), PCF_WARN_NO_RADIATION);
}

/* Two modules on either side of the Earth, both at perigee. */
static uint32_t from_perigee(double altitude_m, double eccentricity, uint32_t forces)
{
    test_cluster *cluster = cluster_in_line(2u);
    const double radius_m = GROUND_M + altitude_m;
    for (uint32_t i = 0u; i < 2u; i++) {
        const double side = (i == 0u) ? 1.0 : -1.0;
        double *state = cluster->modules[i].estimate.state;
        state[0] = side * radius_m;
        state[1] = 0.0;
        state[4] = side * sqrt(MU * (1.0 + eccentricity) / radius_m);
    }
    cluster->scenario.frame = PCF_FRAME_INERTIAL;
    cluster->scenario.dynamics = pcf_orbit_dynamics();
    cluster->scenario.state_forces = forces;
    cluster->scenario.atmosphere.scale_height_m = 6e4;
    return warnings_of(cluster, 0.25 * DAY_S);
}

TEST(an_eccentric_orbit_is_judged_by_the_time_that_it_spends_near_perigee)
{
    CHECK_EQUAL(from_perigee(450e3, 0.0, 0u), PCF_WARN_NO_DRAG);
    CHECK_EQUAL(from_perigee(450e3, 0.3, 0u), 0u);
    CHECK_EQUAL(from_perigee(250e3, 0.3, 0u), PCF_WARN_NO_DRAG);
}

TEST(a_force_that_is_chosen_gets_no_warning)
{
    CHECK_EQUAL(from_perigee(250e3, 0.0, PCF_FORCE_DRAG), 0u);
}
