/* The stages of one pair's track. Each call does one item of one stage. */
#include "motion/orbit/track.h"

#include "dynamics/forces/forces.h"
#include "motion/orbit/coherent.h"
#include "motion/orbit/drag_product.h"
#include "motion/orbit/initial.h"
#include "motion/orbit/segment.h"
#include "motion/orbit/work.h"

void pcf_orbit_open_track(const pcf_context *context, const pcf_module_pair *pair, bool coherent,
                          uint32_t variant, uint32_t *work)
{
    pcf_orbit_memory *memory = context->memory;
    pcf_orbit_lay_out(context, PCF_ORBIT_FOR_TRACK);
    pcf_common_step *common = &memory->propagator.step;
    pcf_body *bodies = memory->propagator.flight.bodies;
    pcf_orbit_start_body(context, common, pair->first, &bodies[0]);
    pcf_orbit_start_body(context, common, pair->second, &bodies[1]);
    pcf_orbit_initial_cross(context, pair, memory->crosses);
    memory->pair.first = &bodies[0];
    memory->pair.second = &bodies[1];
    const bool correlated = (pair->cross != NULL) || pcf_forces_correlate_modules(&common->forces);
    memory->track.cross = correlated ? memory->crosses : NULL;
    memory->track.coherent = coherent;
    memory->track.variant = variant;
    memory->segment.bends = false;
    memory->track.stage = coherent ? PCF_ORBIT_TRACK_FIRST_COLUMNS : PCF_ORBIT_TRACK_ADVANCE;
    *work += 3u * PCF_ORBIT_START_WORK; /* two bodies and their cross-covariance */
}

static pcf_status track_status(const pcf_orbit_memory *memory)
{
    const pcf_status first = memory->pair.first->status;
    return (first != PCF_OK) ? first : memory->pair.second->status;
}

static void enter_track_stage(pcf_orbit_track *track, pcf_orbit_track_stage stage)
{
    track->stage = stage;
    track->index = 0u;
}

static void note_bend(const pcf_context *context, pcf_orbit_memory *memory, uint32_t *work)
{
    const pcf_pair_step *pair = &memory->pair;
    const double radius_m =
        pcf_pair_radius(context->scenario, pair->first->module, pair->second->module);
    memory->segment.bends =
        pcf_pair_has_drag_product(pair) ||
        pcf_bend_matters(&memory->size, pcf_pair_bend(pair, &memory->size, radius_m), radius_m);
    *work += PCF_ORBIT_BEND_WORK;
}

static void combine_bodies(const pcf_context *context, pcf_orbit_memory *memory, uint32_t *work)
{
    pcf_matrix *cross = memory->track.cross;
    if (memory->propagator.step.burn != NULL) {
        pcf_orbit_carry_cross(memory, cross, work);
    } else if (memory->track.coherent) {
        pcf_orbit_begin_segment(memory, cross, work);
        pcf_coherent_begin_coast(memory);
    } else {
        pcf_orbit_move_factor(memory, cross, work);
        pcf_orbit_fit_curves(memory, &memory->columns.relative.curvilinear, work);
        note_bend(context, memory, work);
    }
    *work += PCF_ORBIT_VISIT_WORK;
}

/* A coast gives a segment. A burn takes no time, and gives none. */
static pcf_track_state end_step(pcf_orbit_memory *memory)
{
    enter_track_stage(&memory->track, PCF_ORBIT_TRACK_ADVANCE);
    return (memory->propagator.step.burn == NULL) ? PCF_TRACK_SEGMENT : PCF_TRACK_BUSY;
}

static pcf_track_state work_on_track(const pcf_context *context, uint32_t *work)
{
    pcf_orbit_memory *memory = context->memory;
    pcf_orbit_track *track = &memory->track;
    switch (track->stage) {
    case PCF_ORBIT_TRACK_FIRST_COLUMNS:
        pcf_coherent_start(memory, work);
        enter_track_stage(track, PCF_ORBIT_TRACK_LATER_COLUMNS);
        break;
    case PCF_ORBIT_TRACK_LATER_COLUMNS:
        pcf_coherent_add_later_columns(memory, work);
        enter_track_stage(track, PCF_ORBIT_TRACK_ADVANCE);
        break;
    case PCF_ORBIT_TRACK_ADVANCE:
        if (!pcf_orbit_advance(context, work)) {
            return PCF_TRACK_END;
        }
        enter_track_stage(track, PCF_ORBIT_TRACK_MOVE);
        break;
    case PCF_ORBIT_TRACK_MOVE:
        pcf_orbit_move_body(memory, &memory->propagator.flight.bodies[track->index], work);
        track->index++;
        if (track->index == memory->propagator.flight.body_count) {
            const bool needs_factor = !track->coherent && (memory->propagator.step.burn == NULL);
            enter_track_stage(track,
                              needs_factor ? PCF_ORBIT_TRACK_FACTOR : PCF_ORBIT_TRACK_COMBINE);
        }
        break;
    case PCF_ORBIT_TRACK_FACTOR:
        pcf_orbit_factor_pair(memory, track->cross, work);
        enter_track_stage(track, PCF_ORBIT_TRACK_COMBINE);
        break;
    case PCF_ORBIT_TRACK_COMBINE:
        combine_bodies(context, memory, work);
        if (!track->coherent) {
            return end_step(memory);
        }
        enter_track_stage(track, PCF_ORBIT_TRACK_MOVE_COLUMNS);
        break;
    case PCF_ORBIT_TRACK_MOVE_COLUMNS:
    default:
        if (pcf_coherent_move_group(memory, track->index, work)) {
            return end_step(memory);
        }
        track->index++;
        break;
    }
    return PCF_TRACK_BUSY;
}

pcf_track_state pcf_orbit_next_segment(const pcf_context *context, pcf_segment *segment,
                                       uint32_t *work)
{
    const pcf_orbit_memory *memory = context->memory;
    if (track_status(memory) != PCF_OK) {
        /* A pair that passed the screening can still graze the ground on a track's shorter steps.
         */
        segment->fault = track_status(memory);
        *work += PCF_ORBIT_VISIT_WORK;
        return PCF_TRACK_FAULT;
    }
    const pcf_track_state state = work_on_track(context, work);
    if (state == PCF_TRACK_SEGMENT) {
        *segment = memory->segment;
    }
    return state;
}

pcf_status pcf_orbit_open_grid(const pcf_context *context, const pcf_module_pair *pair)
{
    pcf_orbit_memory *memory = context->memory;
    uint32_t work = 0u;
    pcf_orbit_open_track(context, pair, false, 0u, &work);
    pcf_orbit_use_published_gradient(context);
    /* With the steps of screening, a history shows the very extremes that screening reports. */
    memory->propagator.flight.step_angle_rad = PCF_SCREEN_STEP_ANGLE_RAD;
    return track_status(memory);
}

pcf_status pcf_orbit_next_block(const pcf_context *context, pcf_grid_steps *grid)
{
    pcf_orbit_memory *memory = context->memory;
    bool has_points = pcf_has_points_left(&memory->points);
    while (!has_points) {
        pcf_segment segment;
        uint32_t work = 0u;
        const pcf_track_state state = pcf_orbit_next_segment(context, &segment, &work);
        if ((state == PCF_TRACK_END) || (state == PCF_TRACK_FAULT)) {
            grid->count = 0u;
            return track_status(memory);
        }
        if (state == PCF_TRACK_SEGMENT) {
            /* The published metrics take the Gaussian as straight. */
            pcf_orbit_fit_curves(memory, &memory->columns.relative.straight, &work);
            has_points = pcf_has_points_left(&memory->points);
        }
    }
    *grid = pcf_fill_next_block(context, &memory->segment, &memory->points, &memory->scratch.block);
    return PCF_OK;
}
