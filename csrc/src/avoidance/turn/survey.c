#include "avoidance/turn/survey.h"

#include "cluster/workspace.h"
#include "conjunction/methods.h"
#include "dynamics/propagation/step.h"
#include "math/direction.h"
#include "motion/moments.h"
#include "motion/orbit/group.h"

/* The table keeps stretches this much further out than the forecast counts them, since a
 * calibration may move that limit. */
#define SPARE_SIGMAS 1.5
/* Below this share of the orbital speed, which is 15 m/s in low orbit, a threat is followed along
 * its curved path like a neighbour. Above it, the plane is near enough to calibrate. */
#define SLOW_SPEED_SHARE 0.002

/* Costs, in the unit of pcf_resume. */
#define VISIT_WORK 3u
#define BURNER_WORK (8u + PCF_BURN_MAP_WORK)
#define OPEN_CLUSTER_WORK 80u
#define SAMPLE_SEGMENT_WORK 6u
#define SAMPLE_ENCOUNTER_WORK 45u

PCF_STATIC_INVARIANT(an_offer_holds_any_columns, (PCF_PAIR_ERRORS <= PCF_OFFER_COLUMNS) &&
                                                     (PCF_JOINT_AXES <= PCF_OFFER_COLUMNS));

static void enter_survey_stage(pcf_survey *survey, pcf_survey_stage stage)
{
    survey->stage = stage;
    survey->index = 0u;
}

static void fail_survey(pcf_survey *survey, pcf_status fault)
{
    survey->fault = fault;
    survey->stage = PCF_SURVEY_DONE;
}

void pcf_start_survey(pcf_survey *survey, const pcf_survey_order *order,
                      const pcf_planning *planning, pcf_forecast *forecast)
{
    survey->order = *order;
    for (uint32_t i = 0u; i < PCF_THREATS; i++) {
        survey->order.is_whole =
            survey->order.is_whole || (forecast->has_map[i] && !forecast->is_fast[i]);
        forecast->has_map[i] = false;
        forecast->is_fast[i] = false;
    }
    if (survey->order.is_whole) {
        pcf_forget_stretches(forecast);
        for (uint32_t i = PCF_THREATS; i < PCF_BURN_MAPS; i++) {
            forecast->has_map[i] = false;
        }
    }
    survey->exact = *order->burns;
    for (uint32_t i = 0u; i < 3u; i++) {
        survey->exact.at[order->slot].sigma_m_s[i] = 0.0;
    }
    pcf_order_burns(&survey->exact, &survey->ordered);
    survey->terms.earliest_s = planning->request->earliest_s;
    survey->terms.limit_m_s = planning->limit_m_s;
    survey->terms.far_sigmas = forecast->far_sigmas + SPARE_SIGMAS;
    survey->offer.number = 0u;
    survey->fault = PCF_OK;
    enter_survey_stage(survey, PCF_SURVEY_NEXT_THREAT);
}

static bool is_burner(const pcf_survey_order *order, uint32_t module)
{
    bool found = false;
    for (uint32_t i = 0u; i < order->burner_count; i++) {
        found = found || (order->focus->burners[order->first_burner + i] == module);
    }
    return found;
}

/* Starts a map, and takes it for the stretches that follow. Returns false if there is no orbit. */
static bool open_map(pcf_survey *survey, pcf_burn_map *map, uint32_t module,
                     const double state_inertial[6], double epoch_s)
{
    const pcf_maneuver *burn = &survey->exact.at[survey->order.slot];
    if (!pcf_start_burn_map(state_inertial, epoch_s, map)) {
        fail_survey(survey, PCF_ORBIT_NOT_BOUND);
        return false;
    }
    survey->terms.map = map;
    survey->terms.flown = ((burn->module == module) && (pcf_burn_size(burn) > 0.0)) ? burn : NULL;
    if (survey->terms.flown != NULL) {
        pcf_set_burn_time(map, burn->time_s);
    }
    return true;
}

static void next_threat(pcf_survey *survey, const pcf_planning *planning)
{
    const pcf_avoidance *request = planning->request;
    while ((survey->index < request->threat_count) &&
           !is_burner(&survey->order, request->threats[survey->index].module)) {
        survey->index++;
    }
    if (survey->index < request->threat_count) {
        pcf_start_flight(&survey->flight, &request->threats[survey->index], &survey->ordered,
                         planning->target);
        survey->stage = PCF_SURVEY_FLY_THREAT;
    } else {
        const bool wants_cluster = planning->has_cluster && survey->order.is_whole;
        enter_survey_stage(survey, wants_cluster ? PCF_SURVEY_OPEN_CLUSTER : PCF_SURVEY_DONE);
    }
}

static bool is_slow(const pcf_conjunction *conjunction)
{
    const double *velocity = &conjunction->first.estimate.state[3];
    double relative[3];
    for (uint32_t i = 0u; i < 3u; i++) {
        relative[i] = conjunction->second.estimate.state[i + 3u] - velocity[i];
    }
    return pcf_length(relative) < (SLOW_SPEED_SHARE * pcf_length(velocity));
}

static void open_threat(pcf_survey *survey, const pcf_planning *planning, pcf_forecast *forecast)
{
    const uint32_t index = survey->index;
    const pcf_threat *threat = survey->flight.threat;
    const pcf_conjunction *flown = &survey->flight.conjunction;
    const pcf_encounter_span *span = &survey->order.spans[index];
    pcf_conjunction_memory *memory = (void *)planning->scratch;
    pcf_conjunction_result *result = &survey->conjunction_result;
    pcf_burn_map *map = &forecast->maps[index];
    if (!open_map(survey, map, threat->module, threat->conjunction.first.estimate.state,
                  threat->time_s)) {
        return;
    }
    forecast->has_map[index] = true;
    pcf_reset_conjunction_result(result);
    if (survey->order.is_whole && is_slow(&threat->conjunction) &&
        (pcf_start_curved(flown, PCF_REPAIR_TO_ZERO, memory, result) == PCF_OK)) {
        const double angle_rad = (span->end_s - span->start_s) * map->orbit.mean_motion;
        survey->step = 0u;
        survey->step_count =
            1u + (uint32_t)(int32_t)pcf_min(angle_rad / PCF_STEP_ANGLE_RAD, (double)PCF_MAX_STEPS);
        survey->offer.number++;
        survey->stage = PCF_SURVEY_SLOW_THREAT;
        return;
    }
    const pcf_status status = pcf_find_plane(flown, PCF_REPAIR_TO_ZERO, memory, result);
    if (status != PCF_OK) {
        fail_survey(survey, status);
        return;
    }
    forecast->is_fast[index] = true;
    forecast->fast_passes[index].start_s = span->start_s;
    forecast->fast_passes[index].projection = memory->projection;
    pcf_start_fast_pass(flown, survey->flight.time_s, map, survey->terms.flown,
                        &forecast->fast_passes[index]);
    survey->index++;
    survey->stage = PCF_SURVEY_NEXT_THREAT;
}

static void to_axes(const pcf_ric *ric, const double inertial[3], double out[3])
{
    for (uint32_t i = 0u; i < 3u; i++) {
        out[i] = pcf_dot(ric->axes[i], inertial);
    }
}

/* Sets the offer's values at one of its three places. `time_s` counts from the threat's states. */
static void sample_encounter(pcf_curved_encounter *encounter, double time_s, uint32_t place,
                             pcf_stretch_offer *offer)
{
    static const double no_deviates[PCF_JOINT_AXES] = {0.0};
    double states[2][6];
    pcf_ric ric = {{{0.0}}, 0.0, 0.0, 0.0};
    pcf_nominal_states(encounter, time_s, states);
    (void)pcf_ric_of(states[0], &ric);
    (void)pcf_linearise_encounter(encounter, no_deviates, time_s);
    to_axes(&ric, encounter->relative.state, offer->mean.at[place]);
    for (uint32_t k = 0u; k < encounter->rank; k++) {
        to_axes(&ric, encounter->relative_errors[k], offer->columns[k].at[place]);
    }
    offer->column_count = encounter->rank;
}

static void offer_slow_stretch(pcf_survey *survey, const pcf_planning *planning,
                               pcf_forecast *forecast, uint32_t *work)
{
    pcf_conjunction_memory *memory = (void *)planning->scratch;
    const pcf_encounter_span *span = &survey->order.spans[survey->index];
    pcf_stretch_offer *offer = &survey->offer;
    offer->span_s = (span->end_s - span->start_s) / (double)(int32_t)survey->step_count;
    offer->start_s = span->start_s + (offer->span_s * (double)(int32_t)survey->step);
    offer->radius_m = memory->encounter.hbr_m;
    offer->hazard = survey->index;
    offer->number++;
    for (uint32_t place = 0u; place < PCF_CONTROLS; place++) {
        const double time_s = offer->start_s + ((0.5 * offer->span_s) * (double)(int32_t)place);
        sample_encounter(&memory->encounter, time_s - survey->flight.time_s, place, offer);
    }
    *work += SAMPLE_ENCOUNTER_WORK;
    if (offer->radius_m > 0.0) {
        pcf_offer_stretch(&forecast->table, &survey->terms, offer, work);
    }
    survey->step++;
    if (survey->step == survey->step_count) {
        survey->index++;
        survey->stage = PCF_SURVEY_NEXT_THREAT;
    }
}

static void open_cluster(pcf_survey *survey, pcf_planning *planning)
{
    pcf_workspace_parts parts;
    pcf_fly_in_cluster(planning, &survey->ordered);
    const pcf_status status = pcf_prepare(&planning->scenario, planning->scratch,
                                          planning->scratch_doubles, &survey->context, &parts);
    survey->burner = survey->order.first_burner;
    enter_survey_stage(survey, PCF_SURVEY_NEXT_PAIR);
    if (status != PCF_OK) {
        fail_survey(survey, status);
    }
}

/* In the RIC frame, the axes are those of that frame at time 0: two-body motion needs no others. */
static void inertial_state_of(const pcf_context *context, uint32_t module, double state[6])
{
    const double *given = context->scenario->modules[module].estimate.state;
    for (uint32_t i = 0u; i < 6u; i++) {
        state[i] = given[i];
    }
    if (context->scenario->frame == (uint32_t)PCF_FRAME_RIC) {
        state[0] += context->frame_radius_m;
        state[3] -= context->mean_motion * state[1];
        state[4] += context->mean_motion * state[0];
    }
}

static void next_pair(pcf_survey *survey, const pcf_planning *planning, pcf_forecast *forecast,
                      uint32_t *work)
{
    const pcf_context *context = &survey->context;
    const uint32_t module = survey->order.focus->burners[survey->burner];
    const uint32_t map = PCF_THREATS + survey->burner;
    if (!forecast->has_map[map]) {
        double state[6];
        inertial_state_of(context, module, state);
        forecast->has_map[map] = open_map(survey, &forecast->maps[map], module, state, 0.0);
        *work += BURNER_WORK;
    } else if (survey->index == module) {
        survey->index++;
    } else if (survey->index == planning->module_count) {
        survey->burner++;
        const bool is_last =
            survey->burner == (survey->order.first_burner + survey->order.burner_count);
        enter_survey_stage(survey, is_last ? PCF_SURVEY_DONE : PCF_SURVEY_NEXT_PAIR);
    } else {
        /* With the burner first, the segments are in its axes. */
        const uint32_t index = pcf_either_pair_index(module, survey->index, planning->module_count);
        const pcf_module_pair pair = {module, survey->index, pcf_pair_cross(context, index)};
        context->model->open_track(context, &pair, false, 0u, work);
        survey->offer.radius_m = pcf_pair_radius(context->scenario, module, survey->index);
        survey->offer.hazard = pcf_neighbour_hazard(forecast, survey->burner, survey->index);
        survey->offer.number++;
        survey->stage = PCF_SURVEY_GET_SEGMENT;
    }
}

static void get_segment(pcf_survey *survey, uint32_t *work)
{
    const pcf_context *context = &survey->context;
    const pcf_track_state track = context->model->next_segment(context, &survey->segment, work);
    if (track == PCF_TRACK_SEGMENT) {
        survey->stage = PCF_SURVEY_TAKE_SEGMENT;
    } else if (track == PCF_TRACK_FAULT) {
        fail_survey(survey, survey->segment.fault);
    } else if (track == PCF_TRACK_END) {
        survey->index++;
        survey->stage = PCF_SURVEY_NEXT_PAIR;
    }
}

static void take_segment(pcf_survey *survey, pcf_forecast *forecast, uint32_t *work)
{
    const pcf_segment *segment = &survey->segment;
    pcf_stretch_offer *offer = &survey->offer;
    PCF_INVARIANT(segment->columns <= PCF_OFFER_COLUMNS);
    offer->start_s = segment->start_s;
    offer->span_s = segment->span_s;
    offer->column_count = segment->columns;
    offer->number++;
    for (uint32_t k = 0u; k <= segment->columns; k++) {
        pcf_quadratic_curve *curve = (k == 0u) ? &offer->mean : &offer->columns[k - 1u];
        for (uint32_t place = 0u; place < PCF_CONTROLS; place++) {
            pcf_curve_at(&segment->curves[k], 0.5 * (double)(int32_t)place, curve->at[place]);
        }
    }
    *work += SAMPLE_SEGMENT_WORK;
    pcf_offer_stretch(&forecast->table, &survey->terms, offer, work);
    survey->stage = PCF_SURVEY_GET_SEGMENT;
}

bool pcf_survey_job(pcf_survey *survey, pcf_planning *planning, pcf_forecast *forecast,
                    uint32_t *work)
{
    switch (survey->stage) {
    case PCF_SURVEY_NEXT_THREAT:
        next_threat(survey, planning);
        *work += VISIT_WORK;
        break;
    case PCF_SURVEY_FLY_THREAT:
        if (pcf_flight_job(&survey->flight, work)) {
            survey->stage = PCF_SURVEY_OPEN_THREAT;
        }
        if (survey->flight.status != PCF_OK) {
            fail_survey(survey, survey->flight.status);
        }
        break;
    case PCF_SURVEY_OPEN_THREAT:
        open_threat(survey, planning, forecast);
        *work += PCF_LARGEST_JOB;
        break;
    case PCF_SURVEY_SLOW_THREAT:
        offer_slow_stretch(survey, planning, forecast, work);
        break;
    case PCF_SURVEY_OPEN_CLUSTER:
        open_cluster(survey, planning);
        *work += OPEN_CLUSTER_WORK;
        break;
    case PCF_SURVEY_NEXT_PAIR:
        next_pair(survey, planning, forecast, work);
        break;
    case PCF_SURVEY_GET_SEGMENT:
        get_segment(survey, work);
        break;
    case PCF_SURVEY_TAKE_SEGMENT:
        take_segment(survey, forecast, work);
        break;
    case PCF_SURVEY_DONE:
    default:
        break;
    }
    return survey->stage == PCF_SURVEY_DONE;
}
