/* The reference for the curvature: Newton's equations in the turning frame, integrated numerically.
 */
#ifndef TESTS_TRUE_MOTION_H
#define TESTS_TRUE_MOTION_H

#include <math.h>

#include "motion/cw/hill.h"

#define FRAME_RADIUS_M cbrt(3.986004418e14 / (HILL_MEAN_MOTION * HILL_MEAN_MOTION))

/* Lengths are in radii of the frame, from its origin, and time is its angle. */
static inline void true_slope(const long double u[6], long double slope[6])
{
    const long double x = 1.0L + u[0];
    const long double square = (x * x) + (u[1] * u[1]) + (u[2] * u[2]);
    const long double gravity = 1.0L / (square * sqrtl(square));
    for (int i = 0; i < 3; i++) {
        slope[i] = u[i + 3];
    }
    slope[3] = (2.0L * u[4]) + (x * (1.0L - gravity));
    slope[4] = (-2.0L * u[3]) + (u[1] * (1.0L - gravity));
    slope[5] = -u[2] * gravity;
}

/* An RIC state's cylindrical coordinates after the angle, in metres. Good to 1e-9 of its size. */
static inline void true_place(const double state[6], double angle_rad, double place[3])
{
    const int steps = 1 + (int)(angle_rad * 300.0);
    const long double h = (long double)angle_rad / steps;
    long double u[6];
    for (int i = 0; i < 6; i++) {
        u[i] = state[i] / (FRAME_RADIUS_M * ((i < 3) ? 1.0 : HILL_MEAN_MOTION));
    }
    for (int step = 0; step < steps; step++) {
        long double slopes[4][6], at[6];
        for (int stage = 0; stage < 4; stage++) {
            for (int i = 0; i < 6; i++) {
                at[i] = u[i] +
                        ((stage == 0) ? 0.0L : (((stage == 3) ? h : h / 2) * slopes[stage - 1][i]));
            }
            true_slope(at, slopes[stage]);
        }
        for (int i = 0; i < 6; i++) {
            u[i] += (h / 6) * (slopes[0][i] + (2 * (slopes[1][i] + slopes[2][i])) + slopes[3][i]);
        }
    }
    place[0] = (double)(FRAME_RADIUS_M * (hypotl(1.0L + u[0], u[1]) - 1.0L));
    place[1] = (double)(FRAME_RADIUS_M * atan2l(u[1], 1.0L + u[0]));
    place[2] = (double)(FRAME_RADIUS_M * u[2]);
}

static inline void true_gap(const double first[6], const double second[6], double angle_rad,
                            double gap[3])
{
    double from[3];
    true_place(first, angle_rad, from);
    true_place(second, angle_rad, gap);
    for (int i = 0; i < 3; i++) {
        gap[i] -= from[i];
    }
}

#endif
