/* From two bodies' legs to a piece, and from a piece to the steps of the published grid. */
#include "cluster/orbit_motion.h"

#define COAST_WORK 45u
#define BURN_WORK 12u

bool pcf_orbit_advance(const pcf_plan *plan, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    pcf_convoy *convoy = &memory->convoy;
    const bool plans = convoy->coast_step == convoy->coast_steps;
    *work += plans ? (3u + ((convoy->body_count + convoy->maneuver_count) / 16u)) : 1u;
    if (!pcf_convoy_advance(convoy)) {
        return false;
    }
    memory->first_step = memory->end_step;
    if (convoy->burn == NULL) {
        const double steps = (convoy->end_s / plan->horizon_s) * (double)(int32_t)plan->steps;
        memory->end_step = (uint32_t)(int32_t)steps + 1u;
    }
    return true;
}

void pcf_orbit_move(pcf_orbit_memory *memory, pcf_body *body, uint32_t *work)
{
    const uint32_t cost = (memory->convoy.burn == NULL) ? COAST_WORK : BURN_WORK;
    *work += (body->status == PCF_OK) ? cost : 1u;
    pcf_body_move(&memory->convoy, &memory->in_turn.stages, body);
}

void pcf_orbit_carry_cross(const pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work)
{
    if (cross != NULL) {
        pcf_carry_covariance(&memory->convoy, memory->pair.first, memory->pair.second, cross->at);
        *work += PCF_ORBIT_CARRY_WORK;
    }
}

void pcf_orbit_begin_piece(pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work)
{
    pcf_pair_leg *pair = &memory->pair;
    pcf_orbit_carry_cross(memory, cross, work);
    pcf_pair_frame(pair);
    pcf_pair_measure(pair, cross, &memory->size);
    pcf_pair_mean_curve(pair, memory->piece.curves);
    memory->piece.start_s = memory->convoy.start_s;
    memory->piece.span_s = memory->convoy.span_s;
    memory->piece.margin_m = memory->size.margin_m;
    memory->step = memory->first_step;
    *work += PCF_ORBIT_FRAME_WORK;
}

void pcf_orbit_spread_piece(pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work)
{
    pcf_group *group = &memory->in_turn.group;
    const uint32_t count = pcf_pair_factor(&memory->pair, cross, group, work);
    pcf_orbit_begin_piece(memory, cross, work);
    PCF_DISPATCH(memory->convoy.lanes, pcf_pair_spread, (&memory->pair, count, group));
    memory->piece.columns = count;
    *work += PCF_ORBIT_FACTOR_WORK + (PCF_ORBIT_COLUMN_WORK * count);
}

void pcf_orbit_draw_piece(pcf_orbit_memory *memory, const pcf_group_ends *ends, uint32_t *work)
{
    PCF_DISPATCH(memory->convoy.lanes, pcf_pair_curves,
                 (ends, memory->piece.span_s, memory->piece.columns, &memory->piece.curves[1]));
    *work += 1u + (memory->piece.columns / 4u);
}

pcf_steps pcf_orbit_next_block(const pcf_plan *plan)
{
    pcf_orbit_memory *memory = plan->memory;
    const pcf_piece *piece = &memory->piece;
    pcf_block *block = &memory->in_turn.block;
    const uint32_t left = memory->end_step - memory->step;
    const pcf_steps steps = {NULL, block, memory->step,
                             (left < PCF_BLOCK_STEPS) ? left : PCF_BLOCK_STEPS};
    const double step_s = plan->horizon_s / (double)(int32_t)plan->steps;
    const double by_span = 1.0 / pcf_max(piece->span_s, 1e-100);
    const pcf_piece_steps samples = {
        (pcf_step_time(plan->horizon_s, memory->step, plan->steps) - piece->start_s) * by_span,
        step_s * by_span, (steps.count + 1u) & ~1u};
    PCF_DISPATCH(plan->lanes, pcf_piece_fill_block, (piece, &samples, block));
    if (steps.count == 1u) {
        /* Steps are judged in twos, and the second of these may lie far beyond the piece. */
        const double(*mean)[6] = ((const pcf_curve *)piece->curves)->terms;
        const double s = pcf_clamp(samples.first, 0.0, 1.0);
        const double stride = pcf_min(samples.step, 1e6);
        block->x[1] = block->x[0] + (stride * pcf_quintic_slope(mean[0], s));
        block->y[1] = block->y[0] + (stride * pcf_quintic_slope(mean[1], s));
        block->z[1] = block->z[0] + (stride * pcf_quintic_slope(mean[2], s));
    }
    memory->step += steps.count;
    return steps;
}
