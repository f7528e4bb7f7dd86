/* Drawing a trajectory from the flux into the sphere at one time.
 *
 * A node is picked by its share of the flux. Then z is drawn from a standard normal, and four of
 * its components are replaced: three put the position on the node, and one gives the
 * inward speed. */
#include "risk/refine/samples.h"

#include "math/invariant.h"
#include "motion/moments.h"
#include "risk/refine/random.h"

/* The rows of the scratch. Rows 0 to 2 are those of the position. */
#define VELOCITY_ROW 3u
#define INWARD_ROW 6u
#define Z_ROW 7u

#define NOT_DRAWN_S (-1.0)
/* A row counts as dependent on the others if this share of its squared length, or less, is left of
 * it. That is 1e-10 of the length, still far above round-off. A zero row needs the second term. */
#define DEPENDENT_SQUARE_SHARE 1e-20
#define LEAST_SQUARE_LENGTH 1e-200
/* The flux takes a sigma as at least a millionth of the radius, and spreads its nodes so. An axis
 * whose own sigma is within ten times that is taken as exact: no z could reach such a node. */
#define EXACT_SIGMA_IN_RADII 1e-5
/* A mean speed is held to this many sigmas, so that subtracting it from a drawn speed leaves ten
 * digits. The weighting by speed has no effect long before that. */
#define LARGEST_SPEED_SIGMAS 1e6

/* The linear map from z to the state at one time, in the principal axes of the flux's window. The
 * velocity is per segment, not per second, since only its direction and its sigmas matter. */
typedef struct {
    double mean_principal[6];
    double *rows;          /* the scratch; the rows of the position are made orthonormal */
    double triangle[3][3]; /* position = mean + triangle (orthonormal rows) z; its lower half */
    uint32_t columns;
} state_map;

void pcf_samples_start(pcf_samples *samples, const pcf_sphere *sphere, double *memory)
{
    samples->sphere = *sphere;
    samples->sphere.level = PCF_SPHERE_COARSE;
    samples->counter = 0u;
    samples->time_s = memory;
}

void pcf_samples_clear(pcf_samples *samples, uint32_t count, uint32_t columns)
{
    samples->count = count;
    samples->other_entries = &samples->time_s[count];
    samples->earlier_entries = &samples->other_entries[count];
    samples->starts_inside = &samples->earlier_entries[count];
    samples->z = &samples->starts_inside[count];
    samples->scratch = &samples->z[(size_t)columns * count];
    for (uint32_t i = 0u; i < ((PCF_SAMPLE_ROWS + columns) * count); i++) {
        samples->time_s[i] = (i < count) ? NOT_DRAWN_S : 0.0;
    }
}

static double *map_row(const state_map *map, uint32_t i)
{
    PCF_INVARIANT(i < PCF_SCRATCH_ROWS);
    return &map->rows[(size_t)i * map->columns];
}

static double row_product(const double *a, const double *b, uint32_t count)
{
    double sum = 0.0;
    for (uint32_t k = 0u; k < count; k++) {
        sum += a[k] * b[k];
    }
    return sum;
}

static void add_multiple(double *to, double factor, const double *row, uint32_t count)
{
    for (uint32_t k = 0u; k < count; k++) {
        to[k] += factor * row[k];
    }
}

/* A step of modified Gram-Schmidt. Makes the row a unit vector at right angles to the first `count`
 * rows, or zero if it depends on them or no more than `least_square` is left of its square. Its
 * components along them go to `along`. Returns the length that was left. */
static double orthonormalise(const state_map *map, double *row, uint32_t count, double least_square,
                             double *along)
{
    const double before = row_product(row, row, map->columns);
    for (uint32_t j = 0u; j < count; j++) {
        along[j] = row_product(row, map_row(map, j), map->columns);
        add_multiple(row, -along[j], map_row(map, j), map->columns);
    }
    const double after = row_product(row, row, map->columns);
    const double length =
        (after > ((DEPENDENT_SQUARE_SHARE * before) + least_square)) ? pcf_sqrt(after) : 0.0;
    const double scale = (length > 0.0) ? (1.0 / length) : 0.0;
    for (uint32_t k = 0u; k < map->columns; k++) {
        row[k] *= scale;
    }
    return length;
}

static void make_map(const pcf_segment *segment, double s, const pcf_sphere_window *window,
                     state_map *map)
{
    for (uint32_t k = 0u; k <= segment->columns; k++) {
        double state_segment[6]; /* in the frame of the segment */
        pcf_curve_state(&segment->curves[k], s, 1.0, state_segment);
        for (uint32_t i = 0u; i < 6u; i++) {
            double *entry = (k == 0u) ? &map->mean_principal[i] : &map_row(map, i)[k - 1u];
            *entry = pcf_dot(window->axes[i % 3u], &state_segment[(i < 3u) ? 0u : 3u]);
        }
    }
    const double exact_m = EXACT_SIGMA_IN_RADII * window->radius_m;
    for (uint32_t i = 0u; i < 3u; i++) {
        map->triangle[i][i] =
            orthonormalise(map, map_row(map, i), i, exact_m * exact_m, map->triangle[i]);
    }
}

/* The node at which the shares, added in order, pass `target`. */
static void pick_node(const pcf_flux_nodes *nodes, double target, double point_principal[3])
{
    const uint32_t per_side = PCF_COARSE_RINGS * PCF_COARSE_RINGS;
    const double *shares = (const double *)nodes->share;
    uint32_t at = 0u;
    double sum = shares[0];
    while (((at + 1u) < (2u * per_side)) && (sum < target)) {
        at++;
        sum += shares[at];
    }
    const uint32_t node = (at % per_side) / PCF_COARSE_RINGS;
    const uint32_t ring = at % PCF_COARSE_RINGS;
    point_principal[0] = nodes->polar[ring];
    point_principal[1] = nodes->along[node][ring];
    point_principal[2] = (at < per_side) ? nodes->across[node][ring] : -nodes->across[node][ring];
}

/* Sets z's component along a unit row. */
static void set_along(const state_map *map, double *z, const double *row, double value)
{
    add_multiple(z, value - row_product(z, row, map->columns), row, map->columns);
}

/* Draws z, given that the trajectory enters the sphere at the point. */
static void draw_at(const state_map *map, const double point_principal[3], uint32_t *counter,
                    double *z)
{
    pcf_normals(counter, z, map->columns);
    /* The components that give the position, by forward substitution. */
    double fixed[3];
    for (uint32_t i = 0u; i < 3u; i++) {
        const double rest_m =
            (point_principal[i] - map->mean_principal[i]) - row_product(map->triangle[i], fixed, i);
        fixed[i] = (map->triangle[i][i] > 0.0)
                       ? pcf_clamp(rest_m / map->triangle[i][i], -PCF_FAR_SIGMAS, PCF_FAR_SIGMAS)
                       : 0.0;
        set_along(map, z, map_row(map, i), fixed[i]);
    }
    /* The component that changes the inward speed but not the position. */
    double *inward = map_row(map, INWARD_ROW);
    for (uint32_t k = 0u; k < map->columns; k++) {
        const double velocity_principal[3] = {map_row(map, VELOCITY_ROW)[k],
                                              map_row(map, VELOCITY_ROW + 1u)[k],
                                              map_row(map, VELOCITY_ROW + 2u)[k]};
        inward[k] = -pcf_dot(point_principal, velocity_principal);
    }
    double along[3];
    const double sigma = orthonormalise(map, inward, 3u, LEAST_SQUARE_LENGTH, along);
    if (sigma > 0.0) {
        const double mean =
            pcf_dot(along, fixed) - pcf_dot(point_principal, &map->mean_principal[3]);
        const double mean_sigmas = pcf_clamp(mean / sigma, -PCF_FAR_SIGMAS, LARGEST_SPEED_SIGMAS);
        set_along(map, z, inward, pcf_crossing_speed(counter, mean_sigmas) - mean_sigmas);
    }
}

static double place_in_segment(const pcf_segment *segment, double time_s)
{
    return pcf_clamp((time_s - segment->start_s) / segment->span_s, 0.0, 1.0);
}

void pcf_find_flux(pcf_samples *samples, const pcf_segment *segment, double time_s)
{
    pcf_estimate estimate;
    pcf_estimate_at(segment, place_in_segment(segment, time_s), &estimate);
    samples->flux = 0.0;
    samples->nodes.ring_phase = pcf_uniform(&samples->counter);
    samples->nodes.node_phase = pcf_uniform(&samples->counter);
    pcf_start_rate(&samples->quadrature, &samples->sphere, &estimate);
    if (!pcf_has_rings_left(&samples->quadrature)) {
        return;
    }
    (void)pcf_add_rings(&samples->quadrature, &samples->nodes);
    const double *shares = (const double *)samples->nodes.share;
    double total = 0.0;
    for (uint32_t i = 0u; i < (2u * PCF_COARSE_RINGS * PCF_COARSE_RINGS); i++) {
        total += shares[i];
    }
    samples->flux = total;
}

void pcf_draw_samples(pcf_samples *samples, const pcf_segment *segment, double time_s,
                      uint32_t first, uint32_t count)
{
    PCF_INVARIANT((first + count) <= samples->count);
    if (!(samples->flux > 0.0)) {
        return;
    }
    const double s = place_in_segment(segment, time_s);
    state_map map = {.rows = samples->scratch, .columns = segment->columns};
    make_map(segment, s, &samples->quadrature.window, &map);
    double *z = map_row(&map, Z_ROW);
    for (uint32_t i = 0u; i < count; i++) {
        double point_principal[3];
        /* Stratified: each sample takes its node from its own part of the flux. */
        const double share =
            ((double)(int32_t)i + pcf_uniform(&samples->counter)) / (double)(int32_t)count;
        pick_node(&samples->nodes, share * samples->flux, point_principal);
        draw_at(&map, point_principal, &samples->counter, z);
        for (uint32_t k = 0u; k < segment->columns; k++) {
            samples->z[(k * samples->count) + first + i] = z[k];
        }
        samples->time_s[first + i] = segment->start_s + (s * segment->span_s);
    }
}
