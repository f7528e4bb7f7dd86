/* The grid: equal steps between manoeuvres, short enough for the fastest body. */
#include "dynamics/orbit.h"
#include "math/linear.h"

/* Beyond this relative speed the step is halved, as a piece's error grows with the speed. */
#define FAST_PASS_M_S 100.0
/* In-track speed over circular speed, squared, below which a module falls straight down. */
#define LEAST_SWEEP 1e-5

double pcf_inverse_axis(const double state[6])
{
    const double radius = pcf_sqrt(pcf_dot(state, state));
    if (!(radius >= PCF_EARTH_RADIUS)) {
        return 0.0;
    }
    return (2.0 / radius) - (pcf_dot(&state[3], &state[3]) / PCF_EARTH_MU);
}

/* The angular rate at perigee, or the rate at which the air thickens and thins around it. */
static double fastest_rate(const pcf_forces *forces, double semi_latus_m, double eccentricity)
{
    const double perigee = pcf_max(semi_latus_m / (1.0 + eccentricity), PCF_EARTH_RADIUS);
    const double pull = PCF_EARTH_MU / ((perigee * perigee) * perigee);
    const double turning = 1.0 + (2.0 * eccentricity);
    const double diving = pcf_has_drag(forces)
                              ? ((0.1 * eccentricity) * (perigee / forces->air->scale_height_m))
                              : 0.0;
    return pcf_sqrt(pull * pcf_max(turning, diving));
}

void pcf_body_survey(const pcf_convoy *convoy, pcf_body *body)
{
    const double *state = body->leg.to;
    const double inverse_axis = pcf_inverse_axis(state);
    pcf_ric *ric = &body->leg.frames[1];
    body->status = PCF_ORBIT_DECAYED;
    if (pcf_dot(state, state) < (PCF_EARTH_RADIUS * PCF_EARTH_RADIUS)) {
        return;
    }
    if (!(inverse_axis > 0.0)) {
        body->status = PCF_ORBIT_NOT_BOUND;
        return;
    }
    if (!pcf_ric_of(state, ric)) {
        return;
    }
    const double sweep =
        (ric->radius_m * (ric->in_track_speed * ric->in_track_speed)) / PCF_EARTH_MU;
    if (sweep >= LEAST_SWEEP) {
        const double semi_latus_m = sweep * ric->radius_m;
        body->eccentricity = pcf_sqrt(pcf_max(1.0 - (semi_latus_m * inverse_axis), 0.0));
        body->mean_motion = pcf_sqrt(PCF_EARTH_MU * inverse_axis) * inverse_axis;
        body->rate = fastest_rate(&convoy->forces, semi_latus_m, body->eccentricity);
        const bool too_long =
            (body->rate * convoy->horizon_s) > (PCF_STEP_ANGLE_RAD * (double)PCF_MAX_STEPS);
        body->status = too_long ? PCF_OUT_OF_RANGE : PCF_OK;
    }
}

void pcf_convoy_start(pcf_convoy *convoy)
{
    convoy->coast_steps = 0u;
    convoy->coast_step = 0u;
    convoy->last_burn = NULL;
    convoy->burn = NULL;
    convoy->end_s = 0.0;
    convoy->density.variance = 0.0;
}

bool pcf_convoy_flies(const pcf_convoy *convoy, const pcf_maneuver *burn)
{
    /* More than two bodies are a whole cluster. */
    return (burn->time_s < convoy->horizon_s) &&
           ((convoy->body_count > 2u) || (burn->module == convoy->bodies[0].module) ||
            (burn->module == convoy->bodies[1].module));
}

/* Manoeuvres at the same time go in the order given. */
static bool burns_before(const pcf_maneuver *a, const pcf_maneuver *b)
{
    return (a->time_s < b->time_s) || ((a->time_s <= b->time_s) && (a < b));
}

static const pcf_maneuver *next_burn(const pcf_convoy *convoy)
{
    const pcf_maneuver *next = NULL;
    for (uint32_t i = 0u; i < convoy->maneuver_count; i++) {
        const pcf_maneuver *burn = &convoy->maneuvers[i];
        if (pcf_convoy_flies(convoy, burn) &&
            ((convoy->last_burn == NULL) || burns_before(convoy->last_burn, burn)) &&
            ((next == NULL) || burns_before(burn, next))) {
            next = burn;
        }
    }
    return next;
}

static void plan_coast(pcf_convoy *convoy, double end_s)
{
    const double *leader = NULL;
    double spread = 0.0;
    convoy->rate = 0.0;
    for (uint32_t i = 0u; i < convoy->body_count; i++) {
        const pcf_body *body = &convoy->bodies[i];
        if (body->status == PCF_OK) {
            const double *velocity = &body->leg.to[3];
            leader = (leader == NULL) ? velocity : leader;
            const double gap[3] = {velocity[0] - leader[0], velocity[1] - leader[1],
                                   velocity[2] - leader[2]};
            spread = pcf_max(spread, pcf_dot(gap, gap));
            convoy->rate = pcf_max(convoy->rate, body->rate);
        }
    }
    const double angle =
        convoy->step_angle_rad * ((spread > (FAST_PASS_M_S * FAST_PASS_M_S)) ? 0.5 : 1.0);
    const double length_s = end_s - convoy->start_s;
    convoy->coast_start_s = convoy->start_s;
    convoy->coast_end_s = end_s;
    convoy->coast_step = 0u;
    convoy->coast_steps = 1u + (uint32_t)(int32_t)((length_s * convoy->rate) / angle);
    convoy->span_s = length_s / (double)(int32_t)convoy->coast_steps;
    pcf_density_step_of(&convoy->forces, convoy->span_s, &convoy->density);
}

bool pcf_convoy_advance(pcf_convoy *convoy)
{
    convoy->start_s = convoy->end_s;
    convoy->burn = NULL;
    if (convoy->coast_step == convoy->coast_steps) {
        if (convoy->start_s >= convoy->horizon_s) {
            return false;
        }
        const pcf_maneuver *burn = next_burn(convoy);
        if ((burn != NULL) && (burn->time_s <= convoy->start_s)) {
            convoy->burn = burn;
            convoy->last_burn = burn;
            convoy->span_s = 0.0;
            pcf_density_step_of(&convoy->forces, 0.0, &convoy->density);
            return true;
        }
        plan_coast(convoy, (burn != NULL) ? burn->time_s : convoy->horizon_s);
    }
    convoy->coast_step++;
    convoy->end_s =
        (convoy->coast_step == convoy->coast_steps)
            ? convoy->coast_end_s
            : (convoy->coast_start_s + (convoy->span_s * (double)(int32_t)convoy->coast_step));
    return true;
}
