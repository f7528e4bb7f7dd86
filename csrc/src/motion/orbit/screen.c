/* The stages of screening on real orbits. On each step, each module is moved once, and each pair
 * only combines two of them. Each call does one item of one stage. */
#include "motion/orbit/screen.h"

#include "dynamics/forces/forces.h"
#include "motion/orbit/drag_product.h"
#include "motion/orbit/force_margin.h"
#include "motion/orbit/initial.h"
#include "motion/orbit/segment.h"
#include "motion/orbit/work.h"

/* The share of `negligible` that one step may add to `upper` without a segment. Even a horizon
 * of a million steps then adds no more than is negligible. */
#define FAR_SHARE 1e-6

static void enter_screen_stage(pcf_orbit_screen *screen, pcf_orbit_screen_stage stage)
{
    screen->stage = stage;
    screen->index = 0u;
}

/* Goes on to the next of the stage's `count` items, or after the last to the stage `then`. */
static void go_to_next_item(pcf_orbit_screen *screen, uint32_t count, pcf_orbit_screen_stage then)
{
    PCF_INVARIANT(screen->index < count);
    screen->index++;
    if (screen->index == count) {
        enter_screen_stage(screen, then);
    }
}

static void go_to_next_pair(const pcf_context *context, pcf_orbit_screen *screen)
{
    screen->stage = PCF_ORBIT_SCREEN_TEST_PAIR;
    go_to_next_item(screen, PCF_PAIR_COUNT(context->scenario->module_count),
                    PCF_ORBIT_SCREEN_ADVANCE);
}

static void start_sweep(const pcf_context *context, bool for_bounds)
{
    pcf_orbit_memory *memory = context->memory;
    pcf_orbit_lay_out(context, PCF_ORBIT_FOR_SCREEN);
    if (!for_bounds) {
        pcf_orbit_use_published_gradient(context);
    }
    memory->screen.for_bounds = for_bounds;
    const bool needs_own_sweep = for_bounds && (pcf_gradients_differ(context->scenario) ||
                                                pcf_scenario_has_drag_product(context->scenario));
    memory->screen.for_published = context->wants_published && !needs_own_sweep;
    enter_screen_stage(&memory->screen, PCF_ORBIT_SCREEN_START_BODY);
}

void pcf_orbit_start_screen(const pcf_context *context)
{
    start_sweep(context, context->wants_bounds);
}

/* The pair's cross-covariance, or null if it stays independent. There is one for every pair if the
 * forces correlate the modules, and else one for each that the scenario gives. */
static pcf_matrix *cross_of(const pcf_context *context, uint32_t index)
{
    const pcf_orbit_memory *memory = context->memory;
    if (pcf_forces_correlate_modules(&memory->propagator.step.forces)) {
        return &memory->crosses[index];
    }
    return (pcf_pair_cross(context, index) == NULL)
               ? NULL
               : &memory->crosses[context->cross_of_pair[index] - 1u];
}

static double radius_of_pair(const pcf_context *context, const pcf_orbit_memory *memory)
{
    return pcf_pair_radius(context->scenario, memory->pair.first->module,
                           memory->pair.second->module);
}

static void start_module(const pcf_context *context, pcf_orbit_memory *memory, uint32_t *work)
{
    const uint32_t index = memory->screen.index;
    pcf_body *body = &memory->propagator.flight.bodies[index];
    pcf_status *status = &context->result->modules[index].status;
    body->module = index;
    body->status = *status;
    if (*status == PCF_OK) {
        pcf_orbit_start_body(context, &memory->propagator.step, index, body);
        *status = body->status;
    }
    if ((*status == PCF_OK) && memory->screen.for_bounds) {
        pcf_widen_drag_error(&memory->propagator.step, body);
    }
    *work += PCF_ORBIT_START_WORK;
    go_to_next_item(&memory->screen, context->scenario->module_count, PCF_ORBIT_SCREEN_START_CROSS);
}

static void start_cross(const pcf_context *context, pcf_orbit_memory *memory, uint32_t *work)
{
    const uint32_t index = memory->screen.index;
    pcf_matrix *cross = cross_of(context, index);
    *work += PCF_ORBIT_VISIT_WORK;
    if (pcf_update_pair_status(context, &context->result->pairs[index]) && (cross != NULL)) {
        const pcf_module_pair pair = pcf_modules_of(context, index);
        pcf_orbit_initial_cross(context, &pair, cross);
        *work += PCF_ORBIT_START_WORK;
    }
    go_to_next_item(&memory->screen, PCF_PAIR_COUNT(context->scenario->module_count),
                    PCF_ORBIT_SCREEN_ADVANCE);
}

static void move_module(const pcf_context *context, pcf_orbit_memory *memory, uint32_t *work)
{
    pcf_body *body = &memory->propagator.flight.bodies[memory->screen.index];
    pcf_orbit_move_body(memory, body, work);
    context->result->modules[memory->screen.index].status = body->status;
    go_to_next_item(&memory->screen, context->scenario->module_count, PCF_ORBIT_SCREEN_TEST_PAIR);
}

/* For the bounds, settles a step that needs no segment. Returns whether it has. */
static bool offer_without_segment(const pcf_context *context, const pcf_orbit_memory *memory,
                                  pcf_offer *offer, uint32_t *work)
{
    const pcf_maneuver *burn = memory->propagator.step.burn;
    if (burn != NULL) {
        /* Segments are in the first module's RIC axes, which turn at once if it burns out of its
         * plane. The position in those axes then jumps, so the bound must start again. */
        if (burn->module == memory->pair.first->module) {
            offer->kind = PCF_OFFER_FRAME_TURN;
        }
        return true;
    }
    *work += PCF_ORBIT_FAR_TEST_WORK;
    offer->chance = pcf_pair_far_chance(&memory->pair, radius_of_pair(context, memory));
    if (offer->chance <= (FAR_SHARE * context->negligible)) {
        offer->kind = PCF_OFFER_FAR_STRETCH;
        return true;
    }
    return false;
}

static bool wants_blocks(const pcf_orbit_memory *memory)
{
    return memory->screen.for_published && (memory->points.first < memory->points.end);
}

static void test_pair(const pcf_context *context, pcf_orbit_memory *memory, pcf_offer *offer,
                      uint32_t *work)
{
    pcf_orbit_screen *screen = &memory->screen;
    pcf_pair_result *pair = &context->result->pairs[screen->index];
    *work += PCF_ORBIT_VISIT_WORK;
    if (pcf_update_pair_status(context, pair)) {
        memory->pair.first = &memory->propagator.flight.bodies[pair->first];
        memory->pair.second = &memory->propagator.flight.bodies[pair->second];
        screen->wants_segment =
            screen->for_bounds && !offer_without_segment(context, memory, offer, work);
        if (wants_blocks(memory) || screen->wants_segment) {
            screen->stage = PCF_ORBIT_SCREEN_FACTOR;
            return;
        }
        pcf_orbit_carry_cross(memory, cross_of(context, screen->index), work);
    }
    go_to_next_pair(context, screen);
}

static void move_pair_columns(const pcf_context *context, pcf_orbit_memory *memory,
                              pcf_offer *offer, uint32_t *work)
{
    pcf_orbit_screen *screen = &memory->screen;
    pcf_orbit_move_factor(memory, cross_of(context, screen->index), work);
    /* The refined method has the bend in `upper` and the probes in `pc_error` instead. */
    offer->too_long =
        !context->wants_bounds &&
        pcf_pair_is_too_long(&memory->pair, &memory->size, radius_of_pair(context, memory));
    screen->stage = PCF_ORBIT_SCREEN_SEGMENT;
    if (wants_blocks(memory)) {
        /* The published metrics take the Gaussian as straight. */
        pcf_orbit_fit_curves(memory, &memory->columns.relative.straight, work);
        screen->stage = PCF_ORBIT_SCREEN_BLOCK;
    }
}

static void offer_block(const pcf_context *context, pcf_orbit_memory *memory, pcf_offer *offer,
                        uint32_t *work)
{
    offer->kind = PCF_OFFER_PAIR_BLOCK;
    offer->grid =
        pcf_fill_next_block(context, &memory->segment, &memory->points, &memory->scratch.block);
    *work +=
        PCF_ORBIT_VISIT_WORK + ((PCF_ORBIT_FULL_BLOCK_WORK * offer->grid.count) / PCF_BLOCK_STEPS);
    if (pcf_has_points_left(&memory->points)) {
        return;
    }
    if (memory->screen.wants_segment) {
        memory->screen.stage = PCF_ORBIT_SCREEN_SEGMENT;
    } else {
        go_to_next_pair(context, &memory->screen);
    }
}

static void offer_segment(const pcf_context *context, pcf_orbit_memory *memory, pcf_offer *offer,
                          uint32_t *work)
{
    PCF_INVARIANT(memory->screen.wants_segment);
    const double radius_m = radius_of_pair(context, memory);
    pcf_orbit_fit_curves(memory, &memory->columns.relative.curvilinear, work);
    memory->segment.margin_m += pcf_pair_bend(&memory->pair, &memory->size, radius_m);
    if (memory->propagator.step.has_noise) {
        memory->segment.margin_m += pcf_roughness_margin(&memory->pair);
    }
    offer->kind = PCF_OFFER_SEGMENT;
    offer->segment = &memory->segment;
    *work += PCF_ORBIT_VISIT_WORK;
    go_to_next_pair(context, &memory->screen);
}

static void end_pair(const pcf_context *context, pcf_orbit_screen *screen, pcf_offer *offer,
                     uint32_t *work)
{
    *work += PCF_ORBIT_VISIT_WORK;
    if (!screen->for_bounds || (screen->index == PCF_PAIR_COUNT(context->scenario->module_count))) {
        if (context->wants_published && !screen->for_published) {
            start_sweep(context, false);
            *work += PCF_ORBIT_SUN_WORK;
        } else {
            offer->kind = PCF_OFFER_END;
        }
        return;
    }
    if (context->result->pairs[screen->index].status == PCF_OK) {
        offer->kind = PCF_OFFER_PAIR_END;
    }
    screen->index++;
}

void pcf_orbit_next_offer(const pcf_context *context, pcf_offer *offer, uint32_t *work)
{
    pcf_orbit_memory *memory = context->memory;
    pcf_orbit_screen *screen = &memory->screen;
    offer->pair = screen->index; /* in the stages that go through the pairs */
    switch (screen->stage) {
    case PCF_ORBIT_SCREEN_START_BODY:
        start_module(context, memory, work);
        break;
    case PCF_ORBIT_SCREEN_START_CROSS:
        start_cross(context, memory, work);
        break;
    case PCF_ORBIT_SCREEN_ADVANCE:
        enter_screen_stage(screen, pcf_orbit_advance(context, work) ? PCF_ORBIT_SCREEN_MOVE
                                                                    : PCF_ORBIT_SCREEN_END_PAIRS);
        break;
    case PCF_ORBIT_SCREEN_MOVE:
        move_module(context, memory, work);
        break;
    case PCF_ORBIT_SCREEN_TEST_PAIR:
        test_pair(context, memory, offer, work);
        break;
    case PCF_ORBIT_SCREEN_FACTOR:
        pcf_orbit_factor_pair(memory, cross_of(context, screen->index), work);
        screen->stage = PCF_ORBIT_SCREEN_COLUMNS;
        break;
    case PCF_ORBIT_SCREEN_COLUMNS:
        move_pair_columns(context, memory, offer, work);
        break;
    case PCF_ORBIT_SCREEN_BLOCK:
        offer_block(context, memory, offer, work);
        break;
    case PCF_ORBIT_SCREEN_SEGMENT:
        offer_segment(context, memory, offer, work);
        break;
    case PCF_ORBIT_SCREEN_END_PAIRS:
    default:
        end_pair(context, screen, offer, work);
        break;
    }
}
