/* The search for the best separating plane.
 *
 * With P the covariance, the sphere's nearest point is x = shift (P + shift I)^-1 mean, for the
 * shift at which |x| is the radius. The shift is the inverse of a Lagrange multiplier, in m^2. This
 * is the secular equation of a trust-region step, and is solved as is usual there: by Newton's
 * method on 1 / |x|, which is concave in 1 / shift and nearly straight.
 *
 * The bound needs of this file only that the direction is a unit vector. */
#include "math/nearest.h"

/* Newton's method ends within a few steps. This only bounds the loop. */
#define MOST_ITERATIONS 16u
/* It ends when |x| is within this share of the radius. Near the best direction the distance is
 * flat, so its own error is far smaller. */
#define RADIUS_TOLERANCE 1e-7

/* A few units in the last place. A shift below this share of the trace, or a slope below this share
 * of the terms whose difference it is, is round-off. */
#define ROUND_OFF 1e-15
/* Limits on the shift, so that the pivots, which are products of up to four, stay in range. */
#define LEAST_SHIFT_M2 1e-40
#define LARGEST_SHIFT_M2 1e40
/* A radius of 0 would need a shift of 0, which the search would never reach. So it takes the radius
 * as at least this share of the range, plus this length. The value returned is for the true one. */
#define LEAST_RADIUS_IN_RANGES 1e-9
#define LEAST_RADIUS_M 1e-30
/* Guards against division by zero: a range, and a variance along the direction. */
#define LEAST_RANGE_M 1e-100
#define LEAST_VARIANCE_M2 1e-200

static double plane_sigmas(const double mean[3], const pcf_symmetric *covariance, double radius_m,
                           const double direction[3])
{
    double spread[3];
    pcf_multiply(covariance, direction, spread);
    return (pcf_dot(direction, mean) - radius_m) /
           pcf_sqrt(pcf_max(pcf_dot(direction, spread), LEAST_VARIANCE_M2));
}

/* Newton's method, from a shift that is too large. The mean is outside the sphere. */
static void find_direction(const double mean[3], const pcf_symmetric *covariance, double radius_m,
                           double first_shift, double direction[3])
{
    const double least_shift =
        (ROUND_OFF * ((covariance->xx + covariance->yy) + covariance->zz)) + LEAST_SHIFT_M2;
    double shift = first_shift;
    double normal[3]; /* x / shift */
    double length = 0.0;
    for (uint32_t step = 0u; step < MOST_ITERATIONS; step++) {
        shift = pcf_clamp(shift, least_shift, LARGEST_SHIFT_M2);
        const pcf_shifted_factor factor = pcf_factor_shifted(covariance, shift);
        pcf_solve_shifted(&factor, mean, normal);
        double normal_fall[3]; /* minus the derivative of `normal` by the shift */
        pcf_solve_shifted(&factor, normal, normal_fall);
        const double square = pcf_dot(normal, normal);
        length = pcf_sqrt(square);
        /* This plane is the best one for a sphere that is larger by `excess_m`. */
        const double excess_m = (shift * length) - radius_m;
        if (excess_m < (RADIUS_TOLERANCE * radius_m)) {
            break;
        }
        const double slope =
            radius_m * pcf_max(square - (shift * pcf_dot(normal, normal_fall)), ROUND_OFF * square);
        shift *= slope / (slope + (excess_m * square));
    }
    const double per_length = 1.0 / length;
    for (uint32_t i = 0u; i < 3u; i++) {
        direction[i] = normal[i] * per_length;
    }
}

double pcf_separating_plane(const double mean[3], const pcf_symmetric *covariance, double radius_m,
                            double direction[3])
{
    const double square_range = pcf_dot(mean, mean);
    const double range_m = pcf_sqrt(square_range);
    const double search_radius_m =
        pcf_max(radius_m, (LEAST_RADIUS_IN_RANGES * range_m) + LEAST_RADIUS_M);
    if (range_m > search_radius_m) {
        /* Exact if the variance in every direction were that along the line of sight. */
        double spread[3];
        pcf_multiply(covariance, mean, spread);
        const double first_shift = (pcf_dot(mean, spread) * search_radius_m) /
                                   (square_range * (range_m - search_radius_m));
        find_direction(mean, covariance, search_radius_m, first_shift, direction);
    } else {
        /* No plane separates them. Take the line of sight, or the x axis if there is none. */
        for (uint32_t i = 0u; i < 3u; i++) {
            direction[i] =
                (range_m > LEAST_RANGE_M) ? (mean[i] / range_m) : ((i == 0u) ? 1.0 : 0.0);
        }
    }
    return plane_sigmas(mean, covariance, radius_m, direction);
}
