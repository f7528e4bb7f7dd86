/* From the propagator's step to a pair's segment. */
#include "motion/orbit/segment.h"

#include "motion/orbit/force_margin.h"
#include "motion/orbit/work.h"

bool pcf_orbit_advance(const pcf_context *context, uint32_t *work)
{
    pcf_orbit_memory *memory = context->memory;
    pcf_propagator *propagator = &memory->propagator;
    const uint32_t searched = propagator->flight.body_count + propagator->flight.maneuver_count;
    *work += pcf_coast_is_over(propagator)
                 ? (PCF_ORBIT_PLAN_WORK + (searched / PCF_ORBIT_SEARCHED_PER_WORK))
                 : PCF_ORBIT_VISIT_WORK;
    if (!pcf_propagator_advance(propagator)) {
        return false;
    }
    if (propagator->step.burn == NULL) {
        pcf_grid_points_advance(context, propagator->step.end_s, &memory->points);
        *work += pcf_has_radiation(&propagator->step) ? PCF_ORBIT_SUN_WORK : 0u;
    } else {
        memory->points.first = memory->points.end; /* a burn has no points */
    }
    return true;
}

void pcf_orbit_move_body(pcf_orbit_memory *memory, pcf_body *body, uint32_t *work)
{
    const pcf_common_step *common = &memory->propagator.step;
    if (body->status != PCF_OK) {
        *work += PCF_ORBIT_VISIT_WORK;
        return;
    }
    pcf_body_move(common, &memory->scratch.gradients, body);
    if (common->burn != NULL) {
        *work += PCF_ORBIT_BURN_WORK;
        return;
    }
    *work += PCF_ORBIT_COAST_WORK(common->own_errors);
    if (pcf_has_radiation(common)) {
        const pcf_light *light = &body->step.light;
        *work +=
            PCF_ORBIT_LIGHT_WORK(light->looks) + (light->varies ? PCF_ORBIT_SECOND_MEAN_WORK : 0u);
    }
}

void pcf_orbit_carry_cross(const pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work)
{
    if (cross != NULL) {
        const pcf_pair_step *pair = &memory->pair;
        pcf_carry_cross_covariance(pair->common, pair->first, pair->second, cross);
        *work += PCF_ORBIT_CARRY_WORK;
    }
}

void pcf_orbit_begin_segment(pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work)
{
    pcf_pair_step *pair = &memory->pair;
    pcf_segment *segment = &memory->segment;
    pcf_orbit_carry_cross(memory, cross, work);
    pcf_pair_set_ends(pair);
    pcf_pair_measure(pair, cross, &memory->size);
    pcf_pair_mean_curve(pair, &segment->curves[0]);
    segment->start_s = pair->common->start_s;
    segment->span_s = pair->common->span_s;
    segment->margin_m = pcf_numerical_margin(pair, &memory->size);
    memory->points.next = memory->points.first;
    *work += PCF_ORBIT_MEAN_WORK;
    if (pcf_has_radiation(pair->common)) {
        segment->margin_m += pcf_radiation_margin(pair, &memory->size);
        *work += PCF_ORBIT_RADIATION_MARGIN_WORK;
    }
    if (pair->common->has_noise) {
        segment->margin_m += pcf_kick_margin(pair, &memory->size);
        *work += PCF_ORBIT_KICK_MARGIN_WORK;
    }
}

void pcf_orbit_factor_pair(pcf_orbit_memory *memory, const pcf_matrix *cross, uint32_t *work)
{
    memory->segment.columns = pcf_pair_factor(&memory->pair, cross, &memory->columns.factor,
                                              &memory->scratch.group, work);
}

void pcf_orbit_move_factor(pcf_orbit_memory *memory, pcf_matrix *cross, uint32_t *work)
{
    const pcf_pair_step *pair = &memory->pair;
    const uint32_t count = memory->segment.columns;
    pcf_orbit_begin_segment(memory, cross, work);
    PCF_DISPATCH(pair->common->lanes, pcf_move_columns,
                 (pair, count, &memory->scratch.group, &memory->columns.relative));
    *work += PCF_ORBIT_COLUMN_WORK * count;
}

void pcf_orbit_fit_curves(pcf_orbit_memory *memory, const pcf_column_ends *ends, uint32_t *work)
{
    const pcf_segment *segment = &memory->segment;
    PCF_DISPATCH(memory->propagator.step.lanes, pcf_fit_column_curves,
                 (ends, segment->span_s, segment->columns, &segment->curves[1]));
    *work += PCF_ORBIT_CURVES_WORK(segment->columns);
}
