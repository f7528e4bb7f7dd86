/* The sweep on real orbits. Leg by leg, each module is moved once, and each pair combines two. */
#include "cluster/orbit_motion.h"
#include "cluster/plan.h"

#define FAR_TEST_WORK 2u
#define GRID_STEP_WORK 2u
/* Of `negligible`: what one leg may add to `upper` without a closer look. */
#define FAR_SHARE 1e-6

static pcf_matrix *cross_in_sweep(const pcf_plan *plan, uint32_t index)
{
    const pcf_orbit_memory *memory = plan->memory;
    if (pcf_has_density_error(&memory->convoy.forces)) {
        return &memory->crosses[index];
    }
    return (pcf_pair_cross(plan, index) == NULL)
               ? NULL
               : &memory->crosses[plan->cross_of_pair[index] - 1u];
}

/* Points memory->pair at the pair's bodies and passes their faults on. False if it has one. */
static bool take_pair(const pcf_plan *plan, pcf_pair_result *pair)
{
    pcf_orbit_memory *memory = plan->memory;
    const pcf_body *first = &memory->convoy.bodies[pair->first];
    const pcf_body *second = &memory->convoy.bodies[pair->second];
    memory->pair.first = first;
    memory->pair.second = second;
    if (pair->status == PCF_OK) {
        pair->status = (first->status != PCF_OK) ? first->status : second->status;
    }
    return pair->status == PCF_OK;
}

static void launch_module(const pcf_plan *plan, uint32_t index, uint32_t *work)
{
    const pcf_orbit_memory *memory = plan->memory;
    pcf_body *body = &memory->convoy.bodies[index];
    pcf_status *status = &plan->result->modules[index].status;
    body->module = index;
    body->status = *status;
    if (*status == PCF_OK) {
        pcf_orbit_launch(plan, index, body);
        *status = body->status;
    }
    *work += PCF_ORBIT_START_WORK;
}

static void start_watch(const pcf_plan *plan, uint32_t index, uint32_t *work)
{
    const pcf_orbit_memory *memory = plan->memory;
    pcf_pair_result *pair = &plan->result->pairs[index];
    *work += 1u;
    if (!take_pair(plan, pair)) {
        return;
    }
    pcf_orbit_watch *watch = &memory->watches[index];
    const double radius_m = pcf_pair_radius(plan->scenario, pair->first, pair->second);
    pcf_extremes_start(&watch->extremes, radius_m);
    pcf_bound_start(&watch->bound, radius_m, plan->negligible);
    watch->banked = 0.0;
    pcf_matrix *cross = cross_in_sweep(plan, index);
    if (cross != NULL) {
        const pcf_track_request request = pcf_request_of(plan, index);
        pcf_orbit_first_cross(plan, &request, cross);
        *work += PCF_ORBIT_START_WORK;
    }
}

static void move_module(const pcf_plan *plan, uint32_t index, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    pcf_body *body = &memory->convoy.bodies[index];
    pcf_orbit_move(memory, body, work);
    plan->result->modules[index].status = body->status;
}

/* A bound runs along pieces that join. Where they do not, it is banked and begun anew. */
static void break_bound(pcf_orbit_watch *watch)
{
    if (watch->bound.started != 0u) {
        watch->banked += pcf_bound_total(&watch->bound);
        pcf_bound_start(&watch->bound, watch->bound.radius_m, watch->bound.negligible);
    }
}

static bool passes_far(const pcf_plan *plan, pcf_orbit_watch *watch, uint32_t *work)
{
    const pcf_orbit_memory *memory = plan->memory;
    const double chance = pcf_pair_far_chance(&memory->pair, watch->bound.radius_m);
    *work += FAR_TEST_WORK;
    if (!(chance <= (FAR_SHARE * plan->negligible))) {
        return false;
    }
    break_bound(watch);
    watch->banked += chance;
    return true;
}

/* Each of a pair's jobs on a leg returns the stage of the next, or PCF_ORBIT_STEP for none. */

static pcf_orbit_stage ready_bound(const pcf_plan *plan, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    if (!plan->wants_bounds || memory->is_far) {
        return PCF_ORBIT_STEP;
    }
    const pcf_bound *bound = &memory->watches[memory->index].bound;
    pcf_orbit_draw_piece(memory, &memory->pair.level, work);
    memory->bend_m = pcf_pair_bend(&memory->pair, &memory->size, bound->radius_m);
    memory->piece.margin_m += memory->bend_m;
    memory->bound_before = pcf_bound_total(bound);
    return PCF_ORBIT_BOUND;
}

static pcf_orbit_stage combine_pair(const pcf_plan *plan, pcf_pair_result *pair, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    pcf_orbit_watch *watch = &memory->watches[memory->index];
    pcf_matrix *cross = cross_in_sweep(plan, memory->index);
    const pcf_maneuver *burn = memory->convoy.burn;
    if ((burn != NULL) && (burn->module == pair->first)) {
        /* A burn out of the plane turns the frame at once. */
        break_bound(watch);
    }
    memory->is_far = (burn != NULL) || (plan->wants_bounds && passes_far(plan, watch, work));
    const bool has_steps = plan->wants_published && (memory->first_step < memory->end_step);
    if (!has_steps && (memory->is_far || !plan->wants_bounds)) {
        pcf_orbit_carry_cross(memory, cross, work);
        return PCF_ORBIT_STEP;
    }
    pcf_orbit_spread_piece(memory, cross, work);
    if (!memory->is_far &&
        pcf_pair_is_too_long(&memory->pair, &memory->size, watch->bound.radius_m)) {
        pair->flags |= (uint32_t)PCF_WARN_CURVATURE;
    }
    if (!has_steps) {
        return ready_bound(plan, work);
    }
    pcf_orbit_draw_piece(memory, &memory->pair.straight, work);
    return PCF_ORBIT_GRID;
}

static pcf_orbit_stage search_grid(const pcf_plan *plan, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    const pcf_steps steps = pcf_orbit_next_block(plan);
    PCF_DISPATCH(plan->lanes, pcf_extremes_add, (&memory->watches[memory->index].extremes, &steps));
    *work += 1u + (GRID_STEP_WORK * steps.count);
    return (memory->step < memory->end_step) ? PCF_ORBIT_GRID : ready_bound(plan, work);
}

static pcf_orbit_stage add_to_bound(const pcf_plan *plan, pcf_pair_result *pair, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    pcf_bound *bound = &memory->watches[memory->index].bound;
    if (!pcf_bound_add(bound, &memory->piece, work)) {
        return PCF_ORBIT_BOUND;
    }
    const double added = pcf_bound_total(bound) - memory->bound_before;
    if ((added > pcf_max(0.1 * plan->negligible, 0.01 * memory->bound_before)) &&
        pcf_bend_matters(&memory->size, memory->bend_m, bound->radius_m)) {
        pair->flags |= (uint32_t)PCF_WARN_CURVATURE;
    }
    return PCF_ORBIT_STEP;
}

/* Returns whether the pair in hand is through the leg. */
static bool work_on_pair(const pcf_plan *plan, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    pcf_pair_result *pair = &plan->result->pairs[memory->index];
    pcf_orbit_stage next = PCF_ORBIT_STEP;
    if (memory->stage == PCF_ORBIT_GRID) {
        next = search_grid(plan, work);
    } else if (memory->stage == PCF_ORBIT_BOUND) {
        next = add_to_bound(plan, pair, work);
    } else {
        *work += 1u;
        next = take_pair(plan, pair) ? combine_pair(plan, pair, work) : PCF_ORBIT_STEP;
    }
    memory->stage = (next == PCF_ORBIT_STEP) ? PCF_ORBIT_COMBINE : next;
    return next == PCF_ORBIT_STEP;
}

static void finish_watch(const pcf_plan *plan, uint32_t index, uint32_t *work)
{
    const pcf_orbit_memory *memory = plan->memory;
    const pcf_orbit_watch *watch = &memory->watches[index];
    pcf_pair_result *pair = &plan->result->pairs[index];
    *work += 2u;
    if (pair->status != PCF_OK) {
        return;
    }
    if (plan->wants_published) {
        pcf_extremes_finish(&watch->extremes, plan->horizon_s, plan->steps, pair);
    }
    if (plan->wants_bounds) {
        pair->upper = pcf_min(watch->banked + pcf_bound_total(&watch->bound), 1.0);
    } else if (watch->extremes.singular != 0u) {
        pair->status = PCF_SINGULAR_COVARIANCE;
    }
}

bool pcf_orbit_sweep(const pcf_plan *plan, uint32_t *work)
{
    pcf_orbit_memory *memory = plan->memory;
    const uint32_t modules = plan->scenario->module_count;
    const uint32_t pairs = PCF_PAIR_COUNT(modules);
    switch (memory->stage) {
    case PCF_ORBIT_MODULES:
        launch_module(plan, memory->index, work);
        (void)pcf_orbit_next_item(memory, modules, PCF_ORBIT_PAIRS);
        break;
    case PCF_ORBIT_PAIRS:
        start_watch(plan, memory->index, work);
        (void)pcf_orbit_next_item(memory, pairs, PCF_ORBIT_STEP);
        break;
    case PCF_ORBIT_STEP:
        memory->stage = pcf_orbit_advance(plan, work) ? PCF_ORBIT_MOVE : PCF_ORBIT_FINISH;
        break;
    case PCF_ORBIT_MOVE:
        move_module(plan, memory->index, work);
        (void)pcf_orbit_next_item(memory, modules, PCF_ORBIT_COMBINE);
        break;
    case PCF_ORBIT_FINISH:
        finish_watch(plan, memory->index, work);
        return pcf_orbit_next_item(memory, pairs, PCF_ORBIT_FINISH);
    default:
        if (work_on_pair(plan, work)) {
            (void)pcf_orbit_next_item(memory, pairs, PCF_ORBIT_STEP);
        }
        break;
    }
    return false;
}
