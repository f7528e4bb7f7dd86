/* True motion under a point mass and radiation, by steps that are far shorter than the penumbra. Of
 * the code under test it uses only the Sun's position. */
#ifndef TESTS_DYNAMICS_SUNLIGHT_H
#define TESTS_DYNAMICS_SUNLIGHT_H

#include "dynamics/forces/sun.h"
#include "dynamics/orbits.h"

#define TEST_EPOCH_MJD 61467.5
#define GEOSTATIONARY_M 42164e3

/* The model's ramp, from the angles that the module sees. */
static inline double true_light(const double sun[3], const double position[3])
{
    const double to_sun[3] = {sun[0] - position[0], sun[1] - position[1], sun[2] - position[2]};
    const double radius = norm3(position), distance = norm3(to_sun);
    const double from_centre = acos(fmin(-dot3(position, to_sun) / (radius * distance), 1.0));
    const double height = (from_centre - asin(ORBIT_GROUND_M / radius)) / asin(6.957e8 / distance);
    return fmax(fmin(0.5 + height / sqrt(3.0), 1.0), 0.0);
}

static inline void sunlit_slope(const double state[6], double time_s, double area_to_mass,
                                double slope[6])
{
    double sun[3];
    pcf_sun_position(TEST_EPOCH_MJD, time_s, sun);
    const double distance = norm3(sun), radius = norm3(state), in_au = distance / 1.495978707e11;
    const double push = 4.56e-6 * area_to_mass * true_light(sun, state) / (in_au * in_au);
    for (int i = 0; i < 3; i++) {
        slope[i] = state[i + 3];
        slope[i + 3] = -ORBIT_MU * state[i] / (radius * radius * radius) - push * sun[i] / distance;
    }
}

/* By the classical Runge-Kutta method, in steps of 2e-4 rad of a circular orbit at this radius. */
static inline void fly_in_sunlight(double state[6], double from_s, double to_s, double area_to_mass)
{
    const double rate = sqrt(ORBIT_MU / pow(norm3(state), 3.0));
    const int steps = 1 + (int)(fabs(to_s - from_s) * rate / 2e-4);
    const double h = (to_s - from_s) / steps;
    for (int step = 0; step < steps; step++) {
        static const double places[4] = {0.0, 0.5, 0.5, 1.0}, weights[4] = {1.0, 2.0, 2.0, 1.0};
        double slope[6] = {0.0}, sum[6] = {0.0}, point[6];
        for (int stage = 0; stage < 4; stage++) {
            for (int i = 0; i < 6; i++) {
                point[i] = state[i] + places[stage] * h * slope[i];
            }
            sunlit_slope(point, from_s + (step + places[stage]) * h, area_to_mass, slope);
            for (int i = 0; i < 6; i++) {
                sum[i] += weights[stage] * slope[i];
            }
        }
        for (int i = 0; i < 6; i++) {
            state[i] += h * sum[i] / 6.0;
        }
    }
}

/* At the perigee of an orbit that starts `phase` after noon. It passes `miss` Earth radii from the
 * shadow's axis at the distance of its perigee, so that 1 grazes the shadow on a circular orbit. */
static inline void state_near_shadow(double radius_m, double eccentricity, double miss,
                                     double phase, double state[6])
{
    double sun[6] = {0.0, 0.0, 0.0, 0.3, 0.5, 0.8}, axes[3][3];
    pcf_sun_position(TEST_EPOCH_MJD, 0.0, sun);
    ric_axes(sun, axes);
    const double sine = miss * ORBIT_GROUND_M / radius_m, cosine = sqrt(1.0 - sine * sine);
    const double speed = sqrt(ORBIT_MU * (1.0 + eccentricity) / radius_m);
    for (int i = 0; i < 3; i++) {
        const double noon = cosine * axes[0][i] + sine * axes[2][i];
        state[i] = radius_m * (cos(phase) * noon + sin(phase) * axes[1][i]);
        state[i + 3] = speed * (cos(phase) * axes[1][i] - sin(phase) * noon);
    }
}

#endif
