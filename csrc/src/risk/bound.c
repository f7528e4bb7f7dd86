/* Within an interval the sphere is put behind a plane whose normal a(s) moves linearly. The gap
 * a(s)' r(s) - R is then a polynomial of degree 6, linear in z. It cannot reach 0 unless one of
 * its seven Bernstein coefficients does, and each of those is a half-space of z. The half-spaces
 * of all intervals form one chain, and each link adds only what the one before did not cover. */
#include "risk/bound.h"

#include <stddef.h>

#include "math/elementary.h"
#include "risk/moments.h"
#include "risk/nearest.h"

/* An interval is a piece halved up to this many times. */
#define DEEPEST 24u
#define WHOLE_PIECE (1u << DEEPEST)
#define INTERVALS_PER_PIECE 160u
/* Halving stops once the chain comes no nearer than this to the z of a true contact, counted in
 * the logarithm of the probability, and turns by little. */
#define LOOSENESS 0.5
#define LARGEST_TURN 0.6

/* The half-spaces mean[j] + w_j' z <= 0, by the products of neighbouring normals. */
typedef struct {
    double mean[7], square[7], product[6];
} plane_chain;

typedef struct {
    double from, to;
    const double *first, *last; /* the plane's normal at each end */
} plane_interval;

/* Bernstein coefficients, on the interval, of a(s)' curve(s). */
static void project_curve(const pcf_curve *curve, const plane_interval *span, bool whole,
                          double out[7])
{
    double ends[2][6];
    for (uint32_t power = 0u; power < 6u; power++) {
        const double along[3] = {curve->terms[0][power], curve->terms[1][power],
                                 curve->terms[2][power]};
        ends[0][power] = pcf_dot(span->first, along);
        ends[1][power] = pcf_dot(span->last, along);
    }
    for (uint32_t end = 0u; end < 2u; end++) {
        if (!whole) {
            pcf_restrict_quintic(ends[end], span->from, span->to - span->from);
        }
        pcf_to_bernstein(ends[end]);
    }
    out[0] = ends[0][0];
    out[6] = ends[1][5];
#pragma GCC unroll 5
    for (uint32_t j = 1u; j < 6u; j++) {
        out[j] = (((double)(6u - j) / 6.0) * ends[0][j]) + (((double)j / 6.0) * ends[1][j - 1u]);
    }
}

static void make_chain(const pcf_piece *piece, const plane_interval *span, double reach_m,
                       plane_chain *chain)
{
    const bool whole = (span->to - span->from) >= 1.0;
    project_curve(&piece->curves[0], span, whole, chain->mean);
    for (uint32_t j = 0u; j < 7u; j++) {
        chain->mean[j] -= reach_m;
        chain->square[j] = 1e-200;
        chain->product[j % 6u] = 0.0;
    }
    for (uint32_t k = 1u; k <= piece->columns; k++) {
        double w[7];
        project_curve(&piece->curves[k], span, whole, w);
        chain->square[6] += w[6] * w[6];
#pragma GCC unroll 6
        for (uint32_t j = 0u; j < 6u; j++) {
            chain->square[j] += w[j] * w[j];
            chain->product[j] += w[j] * w[j + 1u];
        }
    }
}

typedef struct {
    double first, last, least; /* sigmas from z = 0 to the half-spaces */
    double turn;               /* of their normals along the chain, in radians */
} chain_shape;

static chain_shape shape_of(const plane_chain *chain)
{
    double inverse[7];
    chain_shape shape = {0.0, 0.0, PCF_FAR_SIGMAS, 0.0};
    for (uint32_t j = 0u; j < 7u; j++) {
        inverse[j] = 1.0 / pcf_sqrt(chain->square[j]);
        shape.last = pcf_clamp(chain->mean[j] * inverse[j], -PCF_FAR_SIGMAS, PCF_FAR_SIGMAS);
        shape.first = (j == 0u) ? shape.last : shape.first;
        shape.least = pcf_min(shape.last, shape.least);
    }
    for (uint32_t j = 0u; (j < 6u) && (shape.least < PCF_FAR_SIGMAS); j++) {
        const double cosine = (chain->product[j] * inverse[j]) * inverse[j + 1u];
        const double square_chord = pcf_clamp(2.0 - (2.0 * cosine), 0.0, 4.0) + 1e-14;
        /* At least the arc, for every chord up to 2. */
        shape.turn += pcf_sqrt(square_chord) * (1.0 + (0.143 * square_chord));
    }
    return shape;
}

/* What the chain adds to the half-space `covered` sigmas away, parallel to its first one. */
static double added_chance(const chain_shape *shape, double covered)
{
    if (shape->least >= PCF_FAR_SIGMAS) {
        return 0.0;
    }
    const double tail = pcf_normal_tail(shape->least);
    const double crossings =
        (shape->turn / PCF_TWO_PI) * pcf_exp(-0.5 * (shape->least * shape->least));
    const double before = pcf_normal_tail(pcf_max(covered, shape->least));
    return ((tail - before) + (1e-12 * tail)) + crossings;
}

static double plane_at(const pcf_piece *piece, double s, double reach_m, double direction[3])
{
    double mean[3];
    pcf_symmetric covariance;
    pcf_position_at(piece, s, mean, &covariance);
    return pcf_separating_plane(mean, &covariance, reach_m, direction);
}

void pcf_bound_start(pcf_bound *bound, double radius_m, double negligible)
{
    const pcf_bound fresh = {.radius_m = radius_m, .negligible = negligible};
    *bound = fresh;
}

static bool is_loose(const pcf_bound *bound, const chain_shape *shape, double added)
{
    const double ends = pcf_max(pcf_min(shape->first, shape->last), 0.0);
    const double loss = (ends - shape->least) * (1.0 + ends);
    const double matters = pcf_max(0.01 * bound->sum, 0.01 * bound->negligible);
    return ((loss > LOOSENESS) || (shape->turn > LARGEST_TURN)) && (added > matters) &&
           (bound->sum < 1.0) && (bound->depth < DEEPEST) &&
           (bound->intervals < INTERVALS_PER_PIECE);
}

/* Moves past the interval, and takes the next one as long as its place allows. */
static bool pass_interval(pcf_bound *bound)
{
    bound->reached += WHOLE_PIECE >> bound->depth;
    while ((bound->depth > 0u) && ((bound->reached & (WHOLE_PIECE >> bound->depth)) == 0u)) {
        bound->depth--;
    }
    if (bound->reached < WHOLE_PIECE) {
        return false;
    }
    bound->reached = 0u;
    bound->intervals = 0u;
    return true;
}

bool pcf_bound_add(pcf_bound *bound, const pcf_piece *piece, uint32_t *work)
{
    const double reach_m = bound->radius_m + piece->margin_m;
    if (bound->started == 0u) {
        (void)plane_at(piece, 0.0, reach_m, bound->direction);
        bound->covered = PCF_FAR_SIGMAS;
        bound->started = 1u;
    }
    double direction[3];
    const double scale = 1.0 / (double)WHOLE_PIECE;
    const plane_interval span = {
        scale * (double)(int32_t)bound->reached,
        scale * (double)(int32_t)(bound->reached + (WHOLE_PIECE >> bound->depth)), bound->direction,
        direction};
    (void)plane_at(piece, span.to, reach_m, direction);
    plane_chain chain;
    make_chain(piece, &span, reach_m, &chain);
    const chain_shape shape = shape_of(&chain);
    const double added = added_chance(&shape, bound->covered);
    *work += 5u + piece->columns;
    bound->intervals++;
    if (is_loose(bound, &shape, added)) {
        bound->depth++;
        return false;
    }
    bound->sum += added;
    bound->covered = shape.last;
    for (uint32_t i = 0u; i < 3u; i++) {
        bound->direction[i] = direction[i];
    }
    return pass_interval(bound);
}

double pcf_bound_total(const pcf_bound *bound)
{
    /* A sum that is not a number gives 1. */
    return pcf_min((bound->sum * (1.0 + 1e-6)) + PCF_LEAST_PROBABILITY, 1.0);
}
