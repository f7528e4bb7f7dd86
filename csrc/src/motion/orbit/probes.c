/* The stages of the probes. Each call does one item of one stage. */
#include "motion/orbit/probes.h"

#include "dynamics/elements.h"
#include "dynamics/propagation/trajectory.h"
#include "math/elementary.h"
#include "motion/orbit/coherent.h"
#include "motion/orbit/drag_product.h"
#include "motion/orbit/force_margin.h"
#include "motion/orbit/track.h"
#include "motion/orbit/work.h"

/* Both passes must see the same projection of the noise. */
#define VARIANT 0u
/* The kicks' margin is for six sigmas along the thinnest axis. An error of this share of it leaves
 * three such errors to cover it all. */
#define TYPICAL_KICK_SHARE (1.0 / 3.0)
/* The flights of one window: each draw has two modules. */
#define FLIGHTS_PER_WINDOW (PCF_AIM_DRAWS * 2u)
#define FLIGHTS (PCF_AIM_WINDOWS * FLIGHTS_PER_WINDOW)

PCF_STATIC_INVARIANT(drawing_fits_in_a_job,
                     (PCF_ORBIT_PRODUCT_WORK +
                      (PCF_AIM_DRAWS * PCF_ORBIT_AIM_DRAW_WORK(PCF_ORBIT_MOST_COLUMNS))) <=
                         PCF_LARGEST_JOB);
PCF_STATIC_INVARIANT(a_flight_fits_in_a_job,
                     (PCF_ORBIT_FLIGHT_WORK(PCF_ORBIT_MOST_COLUMNS) + PCF_ORBIT_FLIGHT_LIGHT_WORK +
                      PCF_ORBIT_FLIGHT_START_WORK) <= PCF_LARGEST_JOB);

static void enter_probe_stage(pcf_orbit_probes *probes, pcf_orbit_probe_stage stage)
{
    probes->stage = stage;
    probes->index = 0u;
}

static bool is_aimed(const pcf_approach *approach)
{
    return approach->score > -DBL_MAX;
}

static double radius_of_probes(const pcf_context *context, const pcf_orbit_probes *probes)
{
    return pcf_pair_radius(context->scenario, probes->pair.first, probes->pair.second);
}

void pcf_orbit_open_probes(const pcf_context *context, const pcf_module_pair *pair, double hint_s,
                           uint32_t *work)
{
    pcf_orbit_open_track(context, pair, true, VARIANT, work);
    pcf_orbit_probes *probes = ((pcf_orbit_memory *)context->memory)->probes;
    const size_t doubles = (size_t)PCF_AIM_DRAWS * pcf_orbit_column_count(context->scenario);
    double *z = &((double *)(void *)probes)[PCF_DOUBLES_OF(pcf_orbit_probes)];
    probes->pair = *pair;
    probes->hint_s = hint_s;
    probes->has_started = false;
    for (uint32_t window = 0u; window < PCF_AIM_WINDOWS; window++) {
        probes->approaches[window].score = -DBL_MAX;
        probes->weights[window].linear = PCF_LOG_ZERO;
        probes->weights[window].with_product = PCF_LOG_ZERO;
        probes->approaches[window].z = &z[window * doubles];
    }
    enter_probe_stage(probes, PCF_ORBIT_PROBE_NEXT_SEGMENT);
}

/* ---- The first pass ---- */

static void take_next_segment(const pcf_context *context, pcf_orbit_probes *probes, uint32_t *work)
{
    pcf_segment segment;
    const pcf_track_state state = pcf_orbit_next_segment(context, &segment, work);
    if (state == PCF_TRACK_SEGMENT) {
        const double windows = (double)PCF_AIM_WINDOWS;
        const double place = (segment.start_s / context->horizon_s) * windows;
        probes->window = (uint32_t)(int32_t)pcf_min(place, windows - 1.0);
        pcf_aim_start(&probes->search, &segment, probes->hint_s);
        enter_probe_stage(probes, PCF_ORBIT_PROBE_AIM);
    } else if (state != PCF_TRACK_BUSY) {
        pcf_orbit_open_track(context, &probes->pair, true, VARIANT, work);
        enter_probe_stage(probes, PCF_ORBIT_PROBE_NEXT_STEP);
    }
}

static void aim_on_segment(const pcf_context *context, const pcf_orbit_memory *memory,
                           uint32_t *work)
{
    pcf_orbit_probes *probes = memory->probes;
    *work += PCF_ORBIT_AIM_WORK(memory->segment.columns);
    if (pcf_aim_try(&probes->search, &memory->segment, radius_of_probes(context, probes))) {
        enter_probe_stage(probes, pcf_pair_has_drag_product(&memory->pair) ? PCF_ORBIT_PROBE_WEIGH
                                                                           : PCF_ORBIT_PROBE_DRAW);
    }
}

static void draw_errors(const pcf_context *context, const pcf_orbit_memory *memory, uint32_t *work)
{
    pcf_orbit_probes *probes = memory->probes;
    pcf_approach *approach = &probes->approaches[probes->window];
    const pcf_pair_step *pair = &memory->pair;
    enter_probe_stage(probes, PCF_ORBIT_PROBE_NEXT_SEGMENT);
    *work += PCF_ORBIT_VISIT_WORK;
    if (!(probes->search.best.score > approach->score)) {
        return;
    }
    probes->search.best.z = approach->z;
    *approach = probes->search.best;
    for (uint32_t draw = 0u; draw < PCF_AIM_DRAWS; draw++) {
        pcf_aim_draw(approach, &memory->segment, radius_of_probes(context, probes), draw,
                     probes->window);
        *work += PCF_ORBIT_AIM_DRAW_WORK(memory->segment.columns);
    }
    if (pcf_pair_has_drag_product(pair)) {
        pcf_add_drag_product(memory, approach);
        *work += PCF_ORBIT_PRODUCT_WORK;
    }
    probes->drift_sigmas[probes->window] = pcf_drift_in_sigmas(pair, &memory->size);
    if (pair->common->has_noise) {
        probes->drift_sigmas[probes->window] +=
            TYPICAL_KICK_SHARE * pcf_kicks_in_sigmas(pair, &memory->size);
        *work += PCF_ORBIT_KICK_MARGIN_WORK;
    }
}

/* ---- The second pass ---- */

/* The track stops for the probes when its columns have the errors of the step's start. */
static bool is_at_start_of_step(const pcf_orbit_track *track)
{
    return (track->stage == PCF_ORBIT_TRACK_MOVE_COLUMNS) && (track->index == 0u);
}

static void take_next_step(const pcf_context *context, const pcf_orbit_memory *memory,
                           uint32_t *work)
{
    pcf_segment segment;
    const pcf_track_state state = pcf_orbit_next_segment(context, &segment, work);
    if (state == PCF_TRACK_END) {
        enter_probe_stage(memory->probes, PCF_ORBIT_PROBE_REPORT);
    } else if (state == PCF_TRACK_FAULT) {
        enter_probe_stage(memory->probes, PCF_ORBIT_PROBE_DONE);
    } else if (is_at_start_of_step(&memory->track)) {
        enter_probe_stage(memory->probes, PCF_ORBIT_PROBE_FLY);
    }
}

/* Errors are Gaussian in the orbital elements. So the error of the state is taken to those in first
 * order, and the state follows from them in full. Only the change is used, since the way to the
 * elements and back has more round-off than the state itself. */
static bool start_flight(const double mean[6], const double error[6], pcf_probe_flight *flight)
{
    static const double no_offset[6] = {0.0};
    pcf_two_body orbit;
    double partials[6][6];
    double offset[6];
    double without[6];
    for (uint32_t i = 0u; i < 6u; i++) {
        offset[i] = error[i];
    }
    if (!pcf_two_body_from_state(mean, &orbit) ||
        !pcf_two_body_state(&orbit, no_offset, 0.0, without, partials)) {
        return false;
    }
    pcf_errors_to_elements(partials, offset, 1u, 6u);
    if (!pcf_two_body_state(&orbit, offset, 0.0, flight->state, NULL)) {
        return false;
    }
    for (uint32_t i = 0u; i < 6u; i++) {
        flight->state[i] = mean[i] + (flight->state[i] - without[i]);
        flight->linear_error[i] = error[i];
    }
    return true;
}

/* Through the step in hand, or up to the approach if that lies on it. False if the module is lost.
 */
static bool move_flight(const pcf_common_step *common, const pcf_body *body,
                        const pcf_approach *approach, const double errors[PCF_ERRORS],
                        pcf_probe_flight *flight)
{
    for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
        /* What the columns have gained since the last step is a kick, or the error of a burn. */
        flight->state[i] += errors[i] - flight->linear_error[i];
        flight->linear_error[i] =
            pcf_apply_row(body->step.transition[i], errors, pcf_error_count(common));
    }
    if (common->burn != NULL) {
        return (common->burn->module != body->module) ||
               pcf_burn_trajectory(common->burn->delta_v_m_s, flight->state);
    }
    const pcf_step_part part = {
        0.0, pcf_min((approach->time_s - common->start_s) / common->span_s, 1.0)};
    return pcf_coast_trajectory(common, &body->parameters, errors, part, flight->state);
}

static bool fly(const pcf_orbit_memory *memory, uint32_t *work)
{
    pcf_orbit_probes *probes = memory->probes;
    const pcf_common_step *common = &memory->propagator.step;
    const uint32_t window = probes->index / FLIGHTS_PER_WINDOW;
    const uint32_t draw = (probes->index % FLIGHTS_PER_WINDOW) / 2u;
    const uint32_t member = probes->index % 2u;
    const pcf_approach *approach = &probes->approaches[window];
    const pcf_body *body = (member == PCF_FIRST) ? memory->pair.first : memory->pair.second;
    pcf_probe_flight *flight = &probes->flights[window][draw][member];
    double errors[PCF_ERRORS];
    pcf_coherent_errors(memory, &approach->z[(size_t)draw * memory->segment.columns], member,
                        errors);
    *work += PCF_ORBIT_FLIGHT_WORK(memory->segment.columns) +
             (pcf_has_radiation(common) ? PCF_ORBIT_FLIGHT_LIGHT_WORK : 0u);
    if (!probes->has_started) {
        *work += PCF_ORBIT_FLIGHT_START_WORK;
        if (!start_flight(body->step.from, errors, flight)) {
            return false;
        }
    }
    return move_flight(common, body, approach, errors, flight);
}

/* A probe that is lost tells nothing, and the others cannot stand for it. So none is reported. */
static void fly_next(const pcf_orbit_memory *memory, uint32_t *work)
{
    pcf_orbit_probes *probes = memory->probes;
    const double now_s = memory->propagator.step.start_s;
    while (probes->index < FLIGHTS) {
        const pcf_approach *approach = &probes->approaches[probes->index / FLIGHTS_PER_WINDOW];
        if (is_aimed(approach) && (now_s <= approach->segment_start_s)) {
            probes->stage = fly(memory, work) ? PCF_ORBIT_PROBE_FLY : PCF_ORBIT_PROBE_DONE;
            probes->index++;
            return;
        }
        probes->index += FLIGHTS_PER_WINDOW;
    }
    *work += PCF_ORBIT_VISIT_WORK;
    probes->has_started = true;
    enter_probe_stage(probes, PCF_ORBIT_PROBE_NEXT_STEP);
}

/* ---- The report ---- */

/* The gap is taken in the probe's own axes, which differ from the segment's by a small turn. That
 * changes no distance. */
static bool make_probe(const pcf_orbit_probes *probes, uint32_t window, uint32_t draw,
                       pcf_probe *probe)
{
    const pcf_approach *approach = &probes->approaches[window];
    const double *first = probes->flights[window][draw][PCF_FIRST].state;
    const double *second = probes->flights[window][draw][PCF_SECOND].state;
    pcf_ric ric;
    if (!is_aimed(approach) || !pcf_ric_of(first, &ric)) {
        return false;
    }
    const double gap[3] = {second[0] - first[0], second[1] - first[1], second[2] - first[2]};
    for (uint32_t i = 0u; i < 3u; i++) {
        probe->mean[i] = approach->mean[i];
        probe->shift_m[i] = pcf_dot(ric.axes[i], gap) - approach->expected_m[draw][i];
    }
    probe->covariance = approach->covariance;
    probe->log_gain = probes->weights[window].with_product - probes->weights[window].linear;
    probe->drift_sigmas = probes->drift_sigmas[window];
    return true;
}

static bool report_next(pcf_orbit_probes *probes, pcf_probe *probe)
{
    const uint32_t index = probes->index;
    probes->index++;
    if (probes->index == (PCF_AIM_WINDOWS * PCF_AIM_DRAWS)) {
        enter_probe_stage(probes, PCF_ORBIT_PROBE_DONE);
    }
    return make_probe(probes, index / PCF_AIM_DRAWS, index % PCF_AIM_DRAWS, probe);
}

pcf_track_state pcf_orbit_next_probe(const pcf_context *context, pcf_probe *probe, uint32_t *work)
{
    const pcf_orbit_memory *memory = context->memory;
    pcf_orbit_probes *probes = memory->probes;
    switch (probes->stage) {
    case PCF_ORBIT_PROBE_NEXT_SEGMENT:
        take_next_segment(context, probes, work);
        break;
    case PCF_ORBIT_PROBE_AIM:
        aim_on_segment(context, memory, work);
        break;
    case PCF_ORBIT_PROBE_WEIGH:
        pcf_weigh_drag_product(memory, &probes->search.best, radius_of_probes(context, probes),
                               &probes->weights[probes->window]);
        *work += PCF_ORBIT_WEIGH_WORK;
        enter_probe_stage(probes, PCF_ORBIT_PROBE_DRAW);
        break;
    case PCF_ORBIT_PROBE_DRAW:
        draw_errors(context, memory, work);
        break;
    case PCF_ORBIT_PROBE_NEXT_STEP:
        take_next_step(context, memory, work);
        break;
    case PCF_ORBIT_PROBE_FLY:
        fly_next(memory, work);
        break;
    case PCF_ORBIT_PROBE_REPORT:
        *work += PCF_ORBIT_VISIT_WORK;
        return report_next(probes, probe) ? PCF_TRACK_SEGMENT : PCF_TRACK_BUSY;
    case PCF_ORBIT_PROBE_DONE:
    default:
        *work += PCF_ORBIT_VISIT_WORK;
        return PCF_TRACK_END;
    }
    return PCF_TRACK_BUSY;
}
