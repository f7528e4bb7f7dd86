#include "motion/orbit/aim.h"

#include <stddef.h>

#include "math/elementary.h"
#include "math/nearest.h"
#include "motion/moments.h"

/* The search takes Gauss-Newton steps within a bracket. It ends when a step promises less than this
 * gain in squared sigmas, which most segments reach at once or at one of their ends. */
#define LEAST_GAIN 0.01
#define MOST_TRIES 12u
/* Stands for a mean on the sphere or inside it. */
#define LEAST_SIGMAS 0.01
/* Of a bracket that has no end yet. */
#define OPEN_BEFORE (-1.0)
#define OPEN_AFTER 2.0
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

double pcf_sphere_softening(const pcf_symmetric *covariance, double radius_m)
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

double pcf_log_peak_density(const pcf_shifted_factor *softened)
{
    return 0.5 *
           pcf_log((softened->per_pivot[0] * softened->per_pivot[1]) * softened->per_pivot[2]);
}

void pcf_aim_start(pcf_aim_search *search, const pcf_segment *segment, double hint_s)
{
    const double hint = (hint_s - segment->start_s) / segment->span_s;
    search->s = ((hint >= 0.0) && (hint <= 1.0)) ? hint : 0.5;
    search->low = OPEN_BEFORE;
    search->high = OPEN_AFTER;
    search->tries = 0u;
}

/* Moves the search towards the closest approach of the likeliest trajectory that touches the
 * sphere. That is closest in the metric of the softening whose pull puts it on the surface. Sets
 * that trajectory's sweep, and returns what the step promises to gain. */
static double take_step(pcf_aim_search *search, const pcf_segment *segment, double softening_m2,
                        pcf_approach *tried)
{
    const pcf_shifted_factor factor = pcf_factor_shifted(&tried->covariance, softening_m2);
    const double s = search->s;
    double pull[3];
    double pull_rate[3];
    pcf_solve_shifted(&factor, tried->mean, pull);
    likeliest_velocity(segment, s, pull, tried->sweep_m);
    pcf_solve_shifted(&factor, tried->sweep_m, pull_rate);
    const double slope = pcf_dot(pull, tried->sweep_m);
    const double step = -slope / (pcf_dot(tried->sweep_m, pull_rate) + LEAST_SQUARE_SPEED);
    search->low = (step > 0.0) ? s : search->low;
    search->high = (step > 0.0) ? search->high : s;
    search->s = pcf_clamp(s + step, 0.0, 1.0);
    const double gain = slope * (s - search->s);
    if (!((search->s > search->low) && (search->s < search->high))) {
        search->s = pcf_clamp(0.5 * (search->low + search->high), 0.0, 1.0);
    }
    return gain;
}

bool pcf_aim_try(pcf_aim_search *search, const pcf_segment *segment, double radius_m)
{
    pcf_approach tried = {.segment_start_s = segment->start_s,
                          .time_s = segment->start_s + (search->s * segment->span_s)};
    double normal[3];
    pcf_position_at(segment, search->s, tried.mean, &tried.covariance);
    const double sigmas = pcf_max(
        pcf_separating_plane(tried.mean, &tried.covariance, radius_m, normal), LEAST_SIGMAS);
    const pcf_shifted_factor softened =
        pcf_factor_shifted(&tried.covariance, pcf_sphere_softening(&tried.covariance, radius_m));
    tried.score = pcf_log_peak_density(&softened) - (0.5 * (sigmas * sigmas));
    const double gap_m = pcf_abs(pcf_dot(normal, tried.mean) - radius_m);
    const double softening_m2 =
        ((radius_m * gap_m) / (sigmas * sigmas)) + pcf_sphere_softening(&tried.covariance, 0.0);
    const double gain = take_step(search, segment, softening_m2, &tried);
    if ((search->tries == 0u) || (tried.score > search->best.score)) {
        search->best = tried;
    }
    search->tries++;
    return !(gain > LEAST_GAIN) || (search->tries == MOST_TRIES);
}

static double free_error(uint32_t index)
{
    uint32_t bits = (index + 1u) * HASH_FACTOR;
    bits = (bits ^ (bits >> 16u)) * HASH_FACTOR;
    return ROOT_OF_THREE * (((double)(int32_t)(bits >> 1u) * 0x1p-30) - 1.0);
}

static double softening_within_reach(const pcf_approach *approach, double radius_m)
{
    double softening_m2 = pcf_sphere_softening(&approach->covariance, radius_m);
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
    const double s = pcf_place_of_approach(approach, segment);
    double *z = &approach->z[(size_t)draw * columns];
    double *position = approach->expected_m[draw];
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
