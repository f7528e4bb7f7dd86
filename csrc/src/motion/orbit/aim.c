#include "motion/orbit/aim.h"

#include <stddef.h>

#include "math/elementary.h"
#include "motion/moments.h"

/* Places tried on a segment: its middle, and two steps of Gauss and Newton from there. The motion
 * is nearly straight, so the first step lands close to the approach. */
#define PLACES_TRIED 3u
/* The sphere's variance is raised by these, so that a flat covariance stays regular. */
#define LEAST_SOFTENING_M2 1e-18
#define SOFTENING_PER_TRACE 1e-14
/* Keeps a trajectory at rest from dividing by zero. */
#define LEAST_SQUARE_SPEED 1e-200

/* An approach that needs errors of more than so many sigmas has a chance below 1e-15. The sphere is
 * then widened, which first gives up the thin directions, until it needs no more. */
#define FURTHEST_SIGMAS 8.0
#define WIDENING 4.0
#define MOST_WIDENINGS 32u

/* A free error is uniform with a variance of 1. The numbers are Knuth's multiplicative hash. */
#define ROOT_OF_THREE 1.7320508075688772
#define HASH_FACTOR 2654435761u

static double softening_of(const pcf_symmetric *covariance, double radius_m)
{
    const double trace = (covariance->xx + covariance->yy) + covariance->zz;
    return (0.25 * (radius_m * radius_m)) + ((SOFTENING_PER_TRACE * trace) + LEAST_SOFTENING_M2);
}

/* The pull of the sphere, (covariance + softening I)^-1 position. Minus the columns times it are
 * the errors that bring the position to the sphere. */
static void pull_of(const pcf_symmetric *covariance, double softening_m2, const double position[3],
                    double pull[3])
{
    const pcf_shifted_factor factor = pcf_factor_shifted(covariance, softening_m2);
    pcf_solve_shifted(&factor, position, pull);
}

/* Per segment, of the trajectory whose errors that pull gives. */
static void likeliest_velocity(const pcf_segment *segment, double s, const double pull[3],
                               double velocity[3])
{
    for (uint32_t k = 0u; k <= segment->columns; k++) {
        double state[6];
        pcf_curve_state(&segment->curves[k], s, 1.0, state);
        const double z = -pcf_dot(state, pull);
        for (uint32_t i = 0u; i < 3u; i++) {
            velocity[i] = (k == 0u) ? state[i + 3u] : (velocity[i] + (z * state[i + 3u]));
        }
    }
}

bool pcf_aim_improve(pcf_approach *approach, const pcf_segment *segment, double radius_m)
{
    bool improved = false;
    double s = 0.5;
    for (uint32_t tried = 1u; tried <= PLACES_TRIED; tried++) {
        double mean[3];
        double pull[3];
        pcf_symmetric covariance;
        pcf_position_at(segment, s, mean, &covariance);
        const pcf_shifted_factor factor =
            pcf_factor_shifted(&covariance, softening_of(&covariance, radius_m));
        pcf_solve_shifted(&factor, mean, pull);
        const double *per_pivot = factor.per_pivot;
        const double score =
            0.5 * (pcf_log((per_pivot[0] * per_pivot[1]) * per_pivot[2]) - pcf_dot(mean, pull));
        if (score > approach->score) {
            improved = true;
            approach->score = score;
            approach->segment_start_s = segment->start_s;
            approach->time_s = segment->start_s + (s * segment->span_s);
            approach->covariance = covariance;
            for (uint32_t i = 0u; i < 3u; i++) {
                approach->mean[i] = mean[i];
            }
        }
        if (tried < PLACES_TRIED) {
            double velocity[3];
            double pull_rate[3];
            likeliest_velocity(segment, s, pull, velocity);
            pcf_solve_shifted(&factor, velocity, pull_rate);
            const double square_speed = pcf_dot(velocity, pull_rate) + LEAST_SQUARE_SPEED;
            s = pcf_clamp(s - (pcf_dot(pull, velocity) / square_speed), 0.0, 1.0);
        }
    }
    return improved;
}

static double free_error(uint32_t index)
{
    uint32_t bits = (index + 1u) * HASH_FACTOR;
    bits = (bits ^ (bits >> 16u)) * HASH_FACTOR;
    return ROOT_OF_THREE * (((double)(int32_t)(bits >> 1u) * 0x1p-30) - 1.0);
}

static double softening_within_reach(const pcf_approach *approach, double radius_m)
{
    double softening_m2 = softening_of(&approach->covariance, radius_m);
    for (uint32_t i = 0u; i < MOST_WIDENINGS; i++) {
        double pull[3];
        pull_of(&approach->covariance, softening_m2, approach->mean, pull);
        const double square_sigmas =
            pcf_dot(pull, approach->mean) - (softening_m2 * pcf_dot(pull, pull));
        if (square_sigmas <= (FURTHEST_SIGMAS * FURTHEST_SIGMAS)) {
            break;
        }
        softening_m2 *= WIDENING;
    }
    return softening_m2;
}

static void position_of(const pcf_segment *segment, double s, const double *z, double position[3])
{
    pcf_curve_at(&segment->curves[0], s, position);
    for (uint32_t k = 0u; k < segment->columns; k++) {
        double column[3];
        pcf_curve_at(&segment->curves[k + 1u], s, column);
        for (uint32_t i = 0u; i < 3u; i++) {
            position[i] += z[k] * column[i];
        }
    }
}

void pcf_aim_draw(pcf_approach *approach, const pcf_segment *segment, double radius_m,
                  uint32_t draw, uint32_t seed)
{
    const uint32_t columns = segment->columns;
    const double s = pcf_clamp((approach->time_s - segment->start_s) / segment->span_s, 0.0, 1.0);
    double *z = &approach->z[(size_t)draw * columns];
    double *position = approach->linear_m[draw];
    for (uint32_t k = 0u; k < columns; k++) {
        z[k] = free_error((((seed * PCF_AIM_DRAWS) + draw) * columns) + k);
    }
    double pull[3];
    position_of(segment, s, z, position);
    pull_of(&approach->covariance, softening_within_reach(approach, radius_m), position, pull);
    for (uint32_t k = 0u; k < columns; k++) {
        double column[3];
        pcf_curve_at(&segment->curves[k + 1u], s, column);
        z[k] -= pcf_dot(column, pull);
    }
    position_of(segment, s, z, position);
}
