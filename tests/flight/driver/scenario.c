#include "scenario.h"

static double orbit_radius_m;

/* On a closed relative orbit or at rest, and sometimes drifting or crossing fast. */
static void draw_module(pcf_module *module, double spacing_m, double sigma_m, double rate)
{
    double *const state = module->estimate.state;
    const double swing = one_in(3u) ? 0.0 : (0.3 * spacing_m);
    state[0] = swing * between(-1.0, 1.0);
    state[1] = spacing_m * between(-1.0, 1.0);
    state[2] = swing * between(-1.0, 1.0);
    state[3] = swing * rate * between(-1.0, 1.0);
    state[4] = one_in(4u) ? 0.0 : (-2.0 * rate * state[0]);
    state[5] = one_in(8u) ? magnitude(-4, 4) : (swing * rate * between(-1.0, 1.0));
    draw_covariance(module->estimate.covariance, sigma_m, sigma_m * rate * magnitude(-3, 2));
    module->radius_m = one_in(8u) ? 0.0 : magnitude(-1, 2);
    module->drag_area_to_mass_m2_kg = between(0.01, 0.03);
}

/* The second module's error is half the first's plus its own. */
static void correlate(cluster *drawn, uint32_t first, uint32_t second)
{
    pcf_cross_covariance *const cross = &drawn->crosses[drawn->scenario.cross_covariance_count++];
    cross->first = first;
    cross->second = second;
    for (uint32_t i = 0u; i < 6u; i++) {
        for (uint32_t j = 0u; j < 6u; j++) {
            cross->covariance[i][j] = 0.5 * drawn->modules[first].estimate.covariance[i][j];
            drawn->modules[second].estimate.covariance[i][j] += 0.5 * cross->covariance[i][j];
        }
    }
}

/* Three equal modules, of which the first is correlated with both others. With correlations above
 * 0.707, each pair is possible but the three together are not. */
static void correlate_third(cluster *drawn)
{
    const double correlation = between(0.3, 0.8);
    for (uint32_t other = 1u; other < 3u; other++) {
        pcf_cross_covariance *const cross = &drawn->crosses[other - 1u];
        cross->first = other;
        cross->second = 0u;
        for (uint32_t i = 0u; i < 36u; i++) {
            const double entry = drawn->modules[0].estimate.covariance[i / 6u][i % 6u];
            cross->covariance[i / 6u][i % 6u] = correlation * entry;
            drawn->modules[other].estimate.covariance[i / 6u][i % 6u] = entry;
        }
    }
    drawn->scenario.cross_covariance_count = 2u;
}

void draw_cluster(cluster *drawn, uint32_t method, uint32_t most_modules)
{
    static const cluster empty;
    *drawn = empty;
    pcf_scenario *const scenario = &drawn->scenario;
    orbit_radius_m = EARTH_RADIUS_M + between(250e3, 900e3);
    const double rate = __builtin_sqrt(EARTH_MU / orbit_radius_m) / orbit_radius_m;
    const double spacing_m = magnitude(2, 10);
    const double sigma_m = magnitude(-6, 4);
    scenario->modules = drawn->modules;
    scenario->cross_covariances = drawn->crosses;
    scenario->module_count = 2u + below(most_modules - 1u);
    scenario->mean_motion_rad_s = rate;
    scenario->horizon_s = one_in(3u) ? 0.0 : magnitude(7, 12);
    scenario->step_s = one_in(3u) ? 0.0 : magnitude(4, 9);
    scenario->threshold = one_in(4u) ? 0.0 : magnitude(-30, -3);
    scenario->method = method;
    scenario->effort = one_in(4u) ? 0u : 1u;
    scenario->verdict_only = ((method == PCF_METHOD_REFINED) && one_in(4u)) ? 1u : 0u;
    scenario->max_lanes = below(9u);
    scenario->motion = one_in(2u) ? below(4u) : (uint32_t)PCF_MOTION_DEFAULT;
    for (uint32_t i = 0u; i < scenario->module_count; i++) {
        draw_module(&drawn->modules[i], spacing_m, sigma_m, rate);
    }
    if (one_in(3u)) {
        const uint32_t first = below(2u);
        correlate(drawn, first, 1u - first);
        if (scenario->module_count > 3u) {
            correlate(drawn, 3u, 2u);
        } else if (scenario->module_count > 2u) {
            correlate_third(drawn);
        }
    }
}

/* About a point on the x axis, of an inclined and slightly eccentric orbit. */
static void make_inertial(cluster *drawn)
{
    const double speed = drawn->scenario.mean_motion_rad_s * orbit_radius_m * between(1.0, 1.05);
    const double cosine = between(-1.0, 1.0);
    const double sine = __builtin_sqrt(1.0 - (cosine * cosine));
    for (uint32_t i = 0u; i < drawn->scenario.module_count; i++) {
        double *const state = drawn->modules[i].estimate.state;
        const double along = state[1];
        state[0] += orbit_radius_m;
        state[1] = (cosine * along) - (sine * state[2]);
        state[2] = (sine * along) + (cosine * state[2]);
        state[3] -= drawn->scenario.mean_motion_rad_s * along;
        state[4] = cosine * speed;
        state[5] = sine * speed;
    }
    drawn->scenario.frame = PCF_FRAME_INERTIAL;
}

void draw_atmosphere(pcf_atmosphere *air)
{
    air->density_kg_m3 = one_in(16u) ? 1e-6 : 2.4e-11;
    air->altitude_m = 300e3;
    air->scale_height_m = 53.6e3;
    air->relative_sigma = one_in(2u) ? 0.0 : 0.1;
    for (uint32_t i = below(3u); i < 3u; i++) {
        air->correlation_times_s[2u - i] = magnitude(8, 16);
    }
}

double draw_epoch(void)
{
    return one_in(32u) ? 0.0 : between(40000.0, 80000.0);
}

double draw_noise(void)
{
    return one_in(4u) ? magnitude(-44, -26) : 0.0;
}

void add_orbit(cluster *drawn)
{
    pcf_scenario *const scenario = &drawn->scenario;
    scenario->inclination_rad = between(0.0, 3.14);
    scenario->state_forces = below(8u);
    scenario->covariance_forces = one_in(3u) ? below(8u) : scenario->state_forces;
    scenario->epoch_mjd = draw_epoch();
    scenario->motion = one_in(3u) ? below(4u) : (uint32_t)PCF_MOTION_DEFAULT;
    for (uint32_t i = 0u; i < scenario->module_count; i++) {
        pcf_module *const module = &drawn->modules[i];
        module->drag_sigma_fraction = one_in(3u) ? between(0.0, 0.3) : 0.0;
        module->radiation_area_to_mass_m2_kg = one_in(8u) ? 0.0 : magnitude(-7, 0);
        module->radiation_sigma_fraction = one_in(3u) ? between(0.0, 0.3) : 0.0;
        module->acceleration_noise_m2_s3 = draw_noise();
    }
    draw_atmosphere(&scenario->atmosphere);
    scenario->maneuvers = drawn->maneuvers;
    scenario->maneuver_count = one_in(2u) ? 0u : below(COUNT(drawn->maneuvers) + 1u);
    for (uint32_t i = 0u; i < scenario->maneuver_count; i++) {
        pcf_maneuver *const burn = &drawn->maneuvers[i];
        burn->module = one_in(32u) ? MOST_MODULES : below(scenario->module_count);
        burn->time_s = spoiled(one_in(6u) ? 0.0 : magnitude(4, 12), 32u);
        for (uint32_t axis = 0u; axis < 3u; axis++) {
            burn->delta_v_m_s[axis] = spoiled(between(-0.01, 0.01), 96u);
            burn->sigma_m_s[axis] = spoiled(one_in(3u) ? 0.0 : 1e-4, 96u);
        }
    }
    scenario->failed_maneuver = one_in(3u) ? below(scenario->maneuver_count + 1u) : 0u;
    if (one_in(2u)) {
        make_inertial(drawn);
    }
}

static void spoil_number(cluster *drawn)
{
    pcf_scenario *const scenario = &drawn->scenario;
    double *const numbers[] = {
        &scenario->mean_motion_rad_s,
        &scenario->inclination_rad,
        &scenario->horizon_s,
        &scenario->step_s,
        &scenario->threshold,
        &scenario->atmosphere.density_kg_m3,
        &scenario->atmosphere.altitude_m,
        &scenario->atmosphere.scale_height_m,
        &scenario->atmosphere.relative_sigma,
        &scenario->atmosphere.correlation_times_s[0],
        &drawn->modules[0].radius_m,
        &drawn->modules[1].drag_area_to_mass_m2_kg,
        &drawn->modules[0].drag_sigma_fraction,
        &drawn->modules[1].radiation_area_to_mass_m2_kg,
        &drawn->modules[0].radiation_sigma_fraction,
        &drawn->modules[1].acceleration_noise_m2_s3,
        &scenario->epoch_mjd,
        &drawn->crosses[0].covariance[1][2],
    };
    const uint32_t which = below(COUNT(numbers));
    const double value = spoiled(0.0, 1u);
    /* A rate of 1 is allowed, but makes the horizon a thousand orbits. */
    *numbers[which] = ((which == 0u) && (value == 1.0)) ? 2.0 : value;
}

static void spoil_word(cluster *drawn)
{
    pcf_scenario *const scenario = &drawn->scenario;
    uint32_t *const words[] = {
        &scenario->module_count,
        &scenario->frame,
        &scenario->method,
        &scenario->effort,
        &scenario->verdict_only,
        &scenario->state_forces,
        &scenario->covariance_forces,
        &scenario->failed_maneuver,
        &scenario->motion,
        &drawn->crosses[0].first,
        &drawn->crosses[0].second,
    };
    const uint32_t which = below(COUNT(words));
    *words[which] = one_in(2u) ? 1u : 0x10000u;
}

void spoil_cluster(cluster *drawn)
{
    pcf_scenario *const scenario = &drawn->scenario;
    for (uint32_t i = 0u; i < MOST_MODULES; i++) {
        spoil_estimate(&drawn->modules[i].estimate, 16u);
    }
    switch (below(40u)) {
    case 0u:
    case 1u:
    case 2u:
    case 3u:
        spoil_number(drawn);
        break;
    case 4u:
    case 5u:
        spoil_word(drawn);
        break;
    case 6u:
        drawn->crosses[1] = drawn->crosses[0];
        scenario->cross_covariance_count = 2u;
        break;
    case 7u:
        scenario->modules = one_in(3u) ? NULL : scenario->modules;
        scenario->cross_covariances = NULL;
        scenario->maneuvers = NULL;
        break;
    default:
        break;
    }
}
