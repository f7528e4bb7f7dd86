#include "motion/cw/screen.h"

#include "motion/cw/grid.h"

/* Costs, in the unit of pcf_resume. */
#define SOLUTION_WORK 4u       /* the solution of one estimate */
#define CROSS_SOLUTION_WORK 6u /* and the relative estimate before it */
#define NODES_START_WORK 2u    /* the nodes' bound, apart from the nodes */
#define NODES_PER_UNIT 4u
#define NODES_PER_OFFER 128u /* within PCF_CW_LARGEST_OFFER_WORK */

/* A reach that no pair's gap exceeds, and whose square is still finite. */
#define BEYOND_ANY_GAP_M 1e30

void pcf_cw_start_screen(const pcf_context *context)
{
    pcf_cw_memory *memory = context->memory;
    pcf_cw_lay_out(context);
    if (context->wants_bounds) {
        memory->pair.negligible_sigmas = pcf_cw_sigmas_of_chance(context->negligible);
    }
    pcf_cw_enter(memory, PCF_CW_MODULE_SOLUTIONS);
}

static void make_module_solution(const pcf_context *context, pcf_cw_memory *memory, uint32_t *work)
{
    const pcf_estimate *estimate = &context->scenario->modules[memory->index].estimate;
    pcf_status *status = &context->result->modules[memory->index].status;
    if (*status == PCF_OK) {
        *status = pcf_cw_check_scale(estimate, context->mean_motion);
    }
    if (*status == PCF_OK) {
        pcf_cw_solution_of(estimate, context->mean_motion, &memory->solutions[memory->index]);
    }
    *work += SOLUTION_WORK;
    memory->index++;
    if (memory->index == context->scenario->module_count) {
        pcf_cw_enter(memory, PCF_CW_CROSS_SOLUTIONS);
    }
}

static void make_cross_solution(const pcf_context *context, pcf_cw_memory *memory, uint32_t *work)
{
    const pcf_scenario *scenario = context->scenario;
    if (memory->index < scenario->cross_covariance_count) {
        const uint32_t index = pcf_cw_pair_of_cross(scenario, memory->index);
        if (pcf_update_pair_status(context, &context->result->pairs[index])) {
            const pcf_module_pair pair = pcf_modules_of(context, index);
            pcf_estimate relative;
            pcf_relative_estimate(scenario, &pair, &relative);
            pcf_cw_solution_of(&relative, context->mean_motion,
                               &memory->solutions[scenario->module_count + memory->index]);
        }
        *work += CROSS_SOLUTION_WORK;
        memory->index++;
    } else if (context->wants_published) {
        pcf_cw_start_blocks(context);
    } else {
        pcf_cw_enter(memory, PCF_CW_GAP_BOUND);
    }
}

static void go_to_next_pair(pcf_cw_memory *memory)
{
    memory->stage = PCF_CW_GAP_BOUND;
    memory->index++;
}

static void take_relative_solution(const pcf_context *context, const pcf_pair_result *pair,
                                   pcf_cw_memory *memory)
{
    if (pcf_pair_cross(context, memory->index) == NULL) {
        pcf_cw_relative(&memory->solutions[pair->first], &memory->solutions[pair->second],
                        &memory->pair.relative);
    } else {
        const uint32_t cross = context->cross_of_pair[memory->index] - 1u;
        memory->pair.relative = memory->solutions[context->scenario->module_count + cross];
    }
}

/* The two bounds without segments follow the CW mean, so they allow for all of the curvature. The
 * linear model needs that only where it matters, since its warning then depends on whether the true
 * motion may come near. */
static double reach_of_pair(const pcf_context *context, pcf_cw_memory *memory, uint32_t *work)
{
    pcf_cw_pair_bounds *bounds = &memory->pair;
    const pcf_module_pair pair = pcf_modules_of(context, memory->index);
    const double angle_rad = context->mean_motion * context->horizon_s;
    const double radius_m = pcf_pair_radius(context->scenario, pair.first, pair.second);
    pcf_cw_curvature curvature;
    pcf_cw_curvature_of(context, &pair, &curvature);
    *work += PCF_CW_CURVATURE_WORK;
    bounds->too_far = curvature.too_far;
    bounds->needs_orbits = false;
    if (context->is_linear) {
        *work += PCF_CW_ABSORBS_WORK;
        bounds->needs_orbits = pcf_cw_curvature_matters(context, &pair, &curvature);
        if (!bounds->needs_orbits) {
            return radius_m;
        }
    }
    return curvature.too_far ? BEYOND_ANY_GAP_M
                             : (radius_m + (pcf_cw_term_at(&curvature.shift, angle_rad) +
                                            pcf_cw_term_at(&curvature.bend, angle_rad)));
}

static void try_in_track_gap(const pcf_context *context, pcf_cw_memory *memory, pcf_offer *offer,
                             uint32_t *work)
{
    pcf_cw_pair_bounds *bounds = &memory->pair;
    const pcf_pair_result *pair = &context->result->pairs[memory->index];
    const double radius_m = reach_of_pair(context, memory, work);
    const double angle_rad = context->mean_motion * context->horizon_s;
    take_relative_solution(context, pair, memory);
    const double sigmas = pcf_cw_in_track_sigmas(&bounds->relative, angle_rad, radius_m);
    /* This bound is crude. A caller who wants more than the verdict gets the nodes' tighter one,
     * unless this is the least probability already. */
    const bool hopeless = sigmas > PCF_CW_HOPELESS_SIGMAS;
    const bool usable =
        hopeless || (!context->wants_published && (sigmas > bounds->negligible_sigmas));
    bounds->gap_chance = usable ? pcf_cw_chance_of_longer_error(sigmas) : 1.0;
    if (hopeless || (bounds->gap_chance <= context->negligible)) {
        offer->kind = PCF_OFFER_HORIZON_BOUND;
        offer->chance = bounds->gap_chance;
        go_to_next_pair(memory);
    } else {
        pcf_cw_start_nodes(&bounds->relative, angle_rad, radius_m, bounds->negligible_sigmas,
                           &bounds->nodes);
        memory->stage = PCF_CW_NODE_BOUND;
    }
}

static void begin_pair(const pcf_context *context, pcf_cw_memory *memory, pcf_offer *offer,
                       uint32_t *work)
{
    if (!context->wants_bounds ||
        (memory->index == PCF_PAIR_COUNT(context->scenario->module_count))) {
        offer->kind = PCF_OFFER_END;
        return;
    }
    *work += PCF_CW_VISIT_WORK;
    if (pcf_update_pair_status(context, &context->result->pairs[memory->index])) {
        try_in_track_gap(context, memory, offer, work);
    } else {
        go_to_next_pair(memory);
    }
}

static void try_nodes(const pcf_context *context, pcf_cw_memory *memory, pcf_offer *offer,
                      uint32_t *work)
{
    pcf_cw_pair_bounds *bounds = &memory->pair;
    const uint32_t taken =
        pcf_cw_add_nodes(&bounds->relative, NODES_PER_OFFER, context->lanes, &bounds->nodes);
    *work += NODES_START_WORK + (taken / NODES_PER_UNIT);
    if (bounds->nodes.next_node < bounds->nodes.node_count) {
        return;
    }
    offer->kind = PCF_OFFER_HORIZON_BOUND;
    offer->chance = pcf_min(pcf_cw_chance_of_longer_error(pcf_cw_node_sigmas(&bounds->nodes)),
                            bounds->gap_chance);
    if (offer->chance <= pcf_max(context->negligible, PCF_LEAST_PROBABILITY)) {
        go_to_next_pair(memory);
    } else {
        memory->stage = PCF_CW_OPEN_TRACK;
    }
}

static void open_segments(const pcf_context *context, pcf_cw_memory *memory, pcf_offer *offer,
                          uint32_t *work)
{
    const pcf_module_pair pair = pcf_modules_of(context, memory->index);
    offer->needs_orbits = memory->pair.needs_orbits;
    if (memory->pair.too_far && !context->is_linear) {
        /* No segment would hold, so `upper` stays at 1. */
        go_to_next_pair(memory);
        return;
    }
    pcf_cw_open_pair_track(context, &pair, PCF_CW_FOR_BOUNDING, &memory->in_turn.track, work);
    memory->stage = PCF_CW_SEGMENTS;
}

static void offer_segment(pcf_cw_memory *memory, pcf_offer *offer, uint32_t *work)
{
    *work += pcf_cw_segment_work(&memory->in_turn.track);
    if (pcf_cw_next_segment(&memory->in_turn.track, &memory->pair.segment)) {
        offer->kind = PCF_OFFER_SEGMENT;
        offer->segment = &memory->pair.segment;
    } else {
        offer->kind = PCF_OFFER_PAIR_END;
        go_to_next_pair(memory);
    }
}

void pcf_cw_next_offer(const pcf_context *context, pcf_offer *offer, uint32_t *work)
{
    pcf_cw_memory *memory = context->memory;
    offer->pair = memory->index; /* in the stages that go through the pairs */
    switch (memory->stage) {
    case PCF_CW_MODULE_SOLUTIONS:
        make_module_solution(context, memory, work);
        break;
    case PCF_CW_CROSS_SOLUTIONS:
        make_cross_solution(context, memory, work);
        break;
    case PCF_CW_MODULE_BLOCKS:
        pcf_cw_offer_module_blocks(context, offer, work);
        break;
    case PCF_CW_CROSS_BLOCKS:
        pcf_cw_offer_cross_block(context, offer, work);
        break;
    case PCF_CW_GAP_BOUND:
        begin_pair(context, memory, offer, work);
        break;
    case PCF_CW_NODE_BOUND:
        try_nodes(context, memory, offer, work);
        break;
    case PCF_CW_OPEN_TRACK:
        open_segments(context, memory, offer, work);
        break;
    case PCF_CW_SEGMENTS:
    default:
        offer_segment(memory, offer, work);
        break;
    }
}
