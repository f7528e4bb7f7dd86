/* The chains of all intervals join into one, and each adds only what the one before it did not
 * cover. */
#include "risk/bound.h"

#include "math/elementary.h"
#include "risk/chain.h"
#include "risk/moments.h"
#include "risk/nearest.h"

/* An interval is a piece halved up to this many times. */
#define DEEPEST 30u
#define WHOLE_PIECE (1u << DEEPEST)
#define INTERVALS_PER_PIECE 160u
/* Halving stops once the chain comes no nearer than this to the z of a true contact, counted in
 * the logarithm of the probability, and turns by little. */
#define LOOSENESS 0.5
#define LARGEST_TURN 0.6

static double plane_at(const pcf_piece *piece, double s, double reach_m, double direction[3])
{
    double mean[3];
    pcf_symmetric covariance;
    pcf_position_at(piece, s, mean, &covariance);
    return pcf_separating_plane(mean, &covariance, reach_m, direction);
}

void pcf_bound_start(pcf_bound *bound, double radius_m, double negligible)
{
    const pcf_bound fresh = {
        .radius_m = radius_m, .negligible = negligible, .nearest = PCF_FAR_SIGMAS};
    *bound = fresh;
}

static bool is_loose(const pcf_bound *bound, const pcf_chain *chain, double added)
{
    const double ends = pcf_max(pcf_min(chain->first, chain->last), 0.0);
    const double loss = (ends - chain->least) * (1.0 + ends);
    if (!((loss > LOOSENESS) || (chain->turn > LARGEST_TURN)) || !(bound->sum < 1.0) ||
        (bound->depth == DEEPEST) || (bound->intervals >= INTERVALS_PER_PIECE)) {
        return false;
    }
    /* The whole bound will be about this or more. */
    const double whole =
        pcf_max(pcf_max(bound->sum, bound->negligible), pcf_normal_tail(bound->nearest));
    return added > ((0.01 * whole) + PCF_LEAST_PROBABILITY);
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
    const pcf_interval span = {
        scale * (double)(int32_t)bound->reached,
        scale * (double)(int32_t)(bound->reached + (WHOLE_PIECE >> bound->depth)), bound->direction,
        direction};
    (void)plane_at(piece, span.to, reach_m, direction);
    const pcf_chain chain = pcf_chain_over(piece, &span, reach_m);
    const double added = pcf_chain_chance(&chain, bound->covered);
    *work += 2u + pcf_chain_work(piece);
    bound->intervals++;
    if (chain.last < bound->nearest) {
        bound->nearest = chain.last;
        bound->nearest_s = span.to;
    }
    if (is_loose(bound, &chain, added)) {
        bound->depth++;
        return false;
    }
    bound->sum += added;
    bound->covered = chain.last;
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
