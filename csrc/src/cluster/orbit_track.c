/* One pair's pieces on real orbits, and its history. */
#include "cluster/orbit_motion.h"
#include "cluster/plan.h"
#include "dynamics/orbit_tableau.h"
#include "math/elementary.h"

static double *column_entry(const pcf_orbit_memory *memory, uint32_t column, uint32_t error)
{
    return &memory->groups[column / PCF_GROUP].errors[error][column % PCF_GROUP];
}

static uint32_t count_kicks(const pcf_convoy *convoy)
{
    uint32_t count = 0u;
    for (uint32_t i = 0u; i < convoy->maneuver_count; i++) {
        const pcf_maneuver *burn = &convoy->maneuvers[i];
        if (pcf_convoy_flies(convoy, burn)) {
            for (uint32_t k = 0u; k < 3u; k++) {
                count += (burn->sigma_m_s[k] > 0.0) ? 1u : 0u;
            }
        }
    }
    return (count < PCF_KICK_COLUMNS) ? count : PCF_KICK_COLUMNS;
}

/* Coherent columns: the navigation errors, the density's modes, then each manoeuvre's errors,
 * which are zero until it is flown. */
static void make_columns(pcf_orbit_memory *memory, uint32_t *work)
{
    const pcf_convoy *convoy = &memory->convoy;
    memory->first_mode = pcf_pair_factor(&memory->pair, memory->cross, memory->groups, work);
    pcf_density_modes(&convoy->forces, convoy->horizon_s, memory->modes);
    memory->kicks = 0u;
    memory->first_kick =
        memory->first_mode + (pcf_has_density_error(&convoy->forces) ? PCF_DENSITY_MODES : 0u);
    memory->piece.columns = memory->first_kick + count_kicks(convoy);
    for (uint32_t group = 1u; (group * PCF_GROUP) < memory->piece.columns; group++) {
        pcf_clear_group(&memory->groups[group]);
    }
    *work += PCF_ORBIT_FACTOR_WORK + 10u + (convoy->maneuver_count / 8u);
}

static void set_modes(const pcf_orbit_memory *memory)
{
    const pcf_convoy *convoy = &memory->convoy;
    const double middle = (convoy->start_s + (0.5 * convoy->span_s)) / convoy->horizon_s;
    double sine;
    double cosine;
    pcf_sincos((0.5 * PCF_TWO_PI) * middle, &sine, &cosine);
    double wave = 1.0;
    double wave_before = cosine;
    for (uint32_t k = 0u; k < PCF_DENSITY_MODES; k++) {
        *column_entry(memory, memory->first_mode + k, PCF_PAIR_DENSITY) = memory->modes[k] * wave;
        const double next = ((2.0 * cosine) * wave) - wave_before;
        wave_before = wave;
        wave = next;
    }
}

/* Once the columns run out, later errors share them, under the signs of a Hadamard matrix so that
 * the false correlations cancel on the whole. That touches only the count of repeated contacts. */
static void add_kick(pcf_orbit_memory *memory, uint32_t first_error, const double kick[3])
{
    const uint32_t place = memory->kicks % PCF_KICK_COLUMNS;
    uint32_t parity = (place / 3u) & (memory->kicks / PCF_KICK_COLUMNS);
    parity ^= parity >> 2u;
    parity ^= parity >> 1u;
    for (uint32_t i = 0u; i < 3u; i++) {
        *column_entry(memory, memory->first_kick + place, first_error + i) +=
            ((parity & 1u) == 0u) ? kick[i] : -kick[i];
    }
    memory->kicks++;
}

/* Takes columns `from` to `end` through the manoeuvre in hand; those next in line become its own.
 */
static void burn_columns(pcf_orbit_memory *memory, uint32_t from, uint32_t end)
{
    const pcf_maneuver *burn = memory->convoy.burn;
    const bool by_first = burn->module == memory->pair.first->module;
    const pcf_leg *leg = by_first ? &memory->pair.first->leg : &memory->pair.second->leg;
    const uint32_t offset = by_first ? 0u : 6u;
    for (uint32_t column = from; column < end; column++) {
        double errors[PCF_ERRORS];
        errors[PCF_DENSITY_ERROR] = 0.0;
        for (uint32_t i = 0u; i < 6u; i++) {
            errors[i] = *column_entry(memory, column, offset + i);
        }
        for (uint32_t i = 3u; i < 6u; i++) {
            *column_entry(memory, column, offset + i) = pcf_apply_row(leg->end[i], errors);
        }
    }
    for (uint32_t k = 0u; (k < 3u) && (end == memory->piece.columns); k++) {
        if (burn->sigma_m_s[k] > 0.0) {
            add_kick(memory, offset + 3u, leg->kicks[k]);
        }
    }
}

/* Returns whether that was the last group. */
static bool move_group(pcf_orbit_memory *memory, uint32_t *work)
{
    const uint32_t from = memory->index * PCF_GROUP;
    const uint32_t left = memory->piece.columns - from;
    const uint32_t count = (left < PCF_GROUP) ? left : PCF_GROUP;
    if (memory->convoy.burn != NULL) {
        burn_columns(memory, from, from + count);
    } else {
        PCF_DISPATCH(memory->convoy.lanes, pcf_pair_spread,
                     (&memory->pair, count, &memory->groups[memory->index]));
        PCF_DISPATCH(
            memory->convoy.lanes, pcf_pair_curves,
            (&memory->pair.level, memory->piece.span_s, count, &memory->piece.curves[from + 1u]));
    }
    *work += 5u + (PCF_ORBIT_COLUMN_WORK * count);
    memory->index++;
    return left <= PCF_GROUP;
}

void pcf_orbit_open(const pcf_plan *plan, const pcf_track_request *request, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    pcf_orbit_lay_out(plan, false);
    pcf_body *bodies = memory->convoy.bodies;
    pcf_orbit_launch(plan, request->first, &bodies[0]);
    pcf_orbit_launch(plan, request->second, &bodies[1]);
    memory->pair.first = &bodies[0];
    memory->pair.second = &bodies[1];
    memory->cross = pcf_orbit_is_correlated(plan, request) ? memory->crosses : NULL;
    pcf_orbit_first_cross(plan, request, memory->crosses);
    memory->coherent = request->coherent;
    memory->stage = request->coherent ? PCF_ORBIT_PAIRS : PCF_ORBIT_STEP;
    *work += 3u * PCF_ORBIT_START_WORK;
}

/* The first job after both bodies have moved. Returns whether the step is done. */
static bool combine_bodies(pcf_orbit_memory *memory, uint32_t *work)
{
    if (memory->convoy.burn != NULL) {
        pcf_orbit_carry_cross(memory, memory->cross, work);
    } else if (memory->coherent) {
        pcf_orbit_begin_piece(memory, memory->cross, work);
        if (pcf_has_density_error(&memory->convoy.forces)) {
            set_modes(memory);
        }
    } else {
        pcf_orbit_spread_piece(memory, memory->cross, work);
        pcf_orbit_draw_piece(memory, &memory->pair.level, work);
    }
    *work += 1u;
    return !memory->coherent;
}

static pcf_status track_status(const pcf_orbit_memory *memory)
{
    const pcf_status first = memory->pair.first->status;
    return (first != PCF_OK) ? first : memory->pair.second->status;
}

/* A pair that the sweep passed can still graze the ground on the track's own grid. */
static void report_fault(const pcf_plan *plan)
{
    const pcf_orbit_memory *memory = plan->memory;
    if (plan->result != NULL) {
        const uint32_t index = pcf_pair_index(
            memory->pair.first->module, memory->pair.second->module, plan->scenario->module_count);
        plan->result->pairs[index].status = track_status(memory);
    }
}

pcf_track_state pcf_orbit_next(const pcf_plan *plan, pcf_piece *piece, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    bool done = false;
    if (track_status(memory) != PCF_OK) {
        report_fault(plan);
        *work += 1u;
        return PCF_TRACK_END;
    }
    if (memory->stage == PCF_ORBIT_PAIRS) {
        make_columns(memory, work);
        memory->stage = PCF_ORBIT_STEP;
    } else if (memory->stage == PCF_ORBIT_STEP) {
        if (!pcf_orbit_advance(plan, work)) {
            return PCF_TRACK_END;
        }
        memory->index = 0u;
        memory->stage = PCF_ORBIT_MOVE;
    } else if (memory->stage == PCF_ORBIT_MOVE) {
        pcf_orbit_move(memory, &memory->convoy.bodies[memory->index], work);
        (void)pcf_orbit_next_item(memory, 2u, PCF_ORBIT_COMBINE);
    } else {
        done = (memory->stage == PCF_ORBIT_COMBINE) ? combine_bodies(memory, work)
                                                    : move_group(memory, work);
        memory->stage = done ? PCF_ORBIT_STEP : PCF_ORBIT_COLUMNS;
    }
    if (!done || (memory->convoy.burn != NULL)) {
        return PCF_TRACK_BUSY;
    }
    *piece = memory->piece;
    return PCF_TRACK_PIECE;
}

pcf_status pcf_orbit_rows(const pcf_plan *plan, const pcf_track_request *request,
                          pcf_history_row *rows)
{
    pcf_orbit_memory *memory = plan->memory;
    const double radius_m = pcf_pair_radius(plan->scenario, request->first, request->second);
    const pcf_track_request by_itself = {request->first, request->second, request->cross, false};
    uint32_t work = 0u;
    bool regular = true;
    pcf_orbit_open(plan, &by_itself, &work);
    /* So that the rows show the extremes that the sweep reports. */
    memory->convoy.step_angle_rad = PCF_SWEEP_STEP_ANGLE_RAD;
    pcf_track_state state = PCF_TRACK_BUSY;
    while (state != PCF_TRACK_END) {
        pcf_piece piece;
        state = pcf_orbit_next(plan, &piece, &work);
        if (state == PCF_TRACK_PIECE) {
            pcf_orbit_draw_piece(memory, &memory->pair.straight, &work);
            while (memory->step < memory->end_step) {
                const pcf_steps steps = pcf_orbit_next_block(plan);
                regular = pcf_published_rows(&steps, radius_m, rows) && regular;
            }
        }
    }
    const pcf_status status = track_status(memory);
    return ((status != PCF_OK) || regular || plan->wants_bounds) ? status : PCF_SINGULAR_COVARIANCE;
}
