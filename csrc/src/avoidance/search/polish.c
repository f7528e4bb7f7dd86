#include "avoidance/search/polish.h"

#include "math/direction.h"
#include "math/elementary.h"
#include "risk/refine/random.h"

/* Typical of a pass at five sigmas that a burn has moved by two. */
#define FIRST_STEEPNESS 10.0
#define LEAST_STEEPNESS 1e-3
/* Loads are taken as at least this, so that one of 0 has a logarithm that a secant can use. */
#define LEAST_LOAD 1e-6
/* A change of size is at most this in its logarithm. It aims a little to the safe side. */
#define LARGEST_RESIZE 0.5
#define SAFE_SIDE_SHARE 0.05
/* A smaller change is not worth a try between steps, and the second not at the end. */
#define LEAST_RESIZE 4e-3
#define LEAST_FINAL_RESIZE 1e-4
/* The most sizes tried in a row. The last tries of a polish are all of sizes. */
#define MOST_RESIZES 3u
#define FINAL_RESIZES 5u

/* After a step that succeeds, all steps grow by this factor, and those along it by this share more.
 * They shrink after both a step and its opposite have failed. */
#define STEP_GROWTH 1.25
#define VALLEY_GROWTH 0.6
#define STEP_DECAY 0.7
/* Steps are held below the first, and the polish ends when they are below the second. */
#define LARGEST_STEP_RAD 0.7
#define LEAST_STEP_RAD 6e-3
#define LEAST_SQUARE_DRAW 1e-12

void pcf_start_polish(pcf_polish *polish, const pcf_candidate *from, uint32_t burns,
                      double step_rad)
{
    polish->best = *from;
    polish->move = PCF_POLISH_WEIGH;
    polish->left = burns;
    polish->resizes = 0u;
    polish->random = burns;
    polish->has_failed_step = false;
    polish->knows_steepness = false;
    polish->steepness = FIRST_STEEPNESS;
    for (uint32_t i = 0u; i < PCF_STEP_PARTS; i++) {
        for (uint32_t j = 0u; j < PCF_STEP_PARTS; j++) {
            polish->shape[i][j] = (i == j) ? step_rad : 0.0;
        }
    }
}

static double log_load(const pcf_candidate *candidate)
{
    return pcf_log(pcf_max(candidate->load, LEAST_LOAD));
}

/* The size at which the load is expected to be just below 1. The first change is large enough to be
 * tried, so that the steepness is measured. */
static double wanted_size(const pcf_polish *polish, const pcf_search_space *space)
{
    const double excess = log_load(&polish->best);
    double change = (excess + (SAFE_SIDE_SHARE * pcf_abs(excess))) / polish->steepness;
    if (!polish->knows_steepness && (pcf_abs(change) < (2.0 * LEAST_RESIZE))) {
        change = (excess > 0.0) ? (2.0 * LEAST_RESIZE) : (-2.0 * LEAST_RESIZE);
    }
    const double factor = pcf_exp(pcf_clamp(change, -LARGEST_RESIZE, LARGEST_RESIZE));
    return pcf_clamp(factor * polish->best.size_m_s, space->least_m_s, space->limit_m_s);
}

static void scale_steps(pcf_polish *polish, double factor)
{
    for (uint32_t i = 0u; i < PCF_STEP_PARTS; i++) {
        for (uint32_t j = 0u; j < PCF_STEP_PARTS; j++) {
            polish->shape[i][j] *= factor;
        }
    }
}

/* Leaves out of a vector what would change nothing, or is not allowed to change. */
static void keep_free_parts(const pcf_polish *polish, const pcf_search_space *space,
                            double parts[PCF_STEP_PARTS])
{
    const double *direction = polish->best.direction_ric;
    const double along = pcf_dot(parts, direction);
    for (uint32_t i = 0u; i < 3u; i++) {
        parts[i] = space->in_track_only ? 0.0 : (parts[i] - (along * direction[i]));
    }
    parts[3] = pcf_time_is_free(space) ? parts[3] : 0.0;
}

static double square_size(const double parts[PCF_STEP_PARTS])
{
    return pcf_dot(parts, parts) + (parts[3] * parts[3]);
}

/* Returns the ratio of the step's length to the draw's. */
static double draw_step(pcf_polish *polish, const pcf_search_space *space)
{
    for (uint32_t i = 0u; i < PCF_STEP_PARTS; i++) {
        polish->draw[i] = (2.0 * pcf_uniform(&polish->random)) - 1.0;
    }
    keep_free_parts(polish, space, polish->draw);
    for (uint32_t i = 0u; i < PCF_STEP_PARTS; i++) {
        polish->step[i] =
            pcf_dot(polish->shape[i], polish->draw) + (polish->shape[i][3] * polish->draw[3]);
    }
    keep_free_parts(polish, space, polish->step);
    return pcf_sqrt(square_size(polish->step) / (square_size(polish->draw) + LEAST_SQUARE_DRAW));
}

static void take_step(const pcf_polish *polish, const pcf_search_space *space,
                      pcf_candidate *candidate)
{
    for (uint32_t i = 0u; i < 3u; i++) {
        candidate->direction_ric[i] += polish->step[i];
    }
    pcf_normalise(candidate->direction_ric);
    candidate->time_s = pcf_clamp(candidate->time_s + (polish->step[3] * space->radian_s),
                                  space->earliest_s, space->latest_s);
}

/* Returns false once the steps have become too small to matter. */
static bool choose_step(pcf_polish *polish, const pcf_search_space *space)
{
    if (polish->has_failed_step) {
        for (uint32_t i = 0u; i < PCF_STEP_PARTS; i++) {
            polish->draw[i] = -polish->draw[i];
            polish->step[i] = -polish->step[i];
        }
        polish->move = PCF_POLISH_MIRROR;
        return true;
    }
    const double step_rad = draw_step(polish, space);
    if (step_rad > LARGEST_STEP_RAD) {
        scale_steps(polish, LARGEST_STEP_RAD / step_rad);
    }
    polish->move = PCF_POLISH_STEP;
    return step_rad > LEAST_STEP_RAD;
}

static bool choose_size(pcf_polish *polish, const pcf_search_space *space, double least_change,
                        pcf_candidate *candidate)
{
    const double size_m_s = wanted_size(polish, space);
    const double change_m_s = pcf_abs(size_m_s - polish->best.size_m_s);
    if (!(change_m_s > (pcf_is_safe(&polish->best) ? (least_change * size_m_s) : 0.0))) {
        return false;
    }
    candidate->size_m_s = size_m_s;
    polish->move = PCF_POLISH_RESIZE;
    return true;
}

bool pcf_polish_next(pcf_polish *polish, const pcf_search_space *space, pcf_candidate *candidate,
                     double *cutoff)
{
    *candidate = polish->best;
    *cutoff = DBL_MAX;
    if (polish->move == PCF_POLISH_WEIGH) {
        return true;
    }
    if (polish->left == 0u) {
        return false;
    }
    polish->left--;
    if (polish->left >= FINAL_RESIZES) {
        if ((polish->resizes < MOST_RESIZES) &&
            choose_size(polish, space, LEAST_RESIZE, candidate)) {
            return true;
        }
        if (choose_step(polish, space)) {
            take_step(polish, space, candidate);
            *cutoff = polish->best.load;
            return true;
        }
        polish->left = FINAL_RESIZES - 1u;
    }
    return choose_size(polish, space, LEAST_FINAL_RESIZE, candidate);
}

static void learn_from_size(pcf_polish *polish, const pcf_candidate *candidate)
{
    const double change = pcf_log(candidate->size_m_s / polish->best.size_m_s);
    const double fall = log_load(&polish->best) - log_load(candidate);
    if (pcf_is_better(candidate, &polish->best)) {
        polish->best = *candidate;
    }
    if (pcf_abs(change) > 0.0) {
        /* Only a burn that is not safe may have to shrink in order to lower its load. */
        const double steepness = fall / change;
        polish->knows_steepness = true;
        polish->steepness = (!pcf_is_safe(&polish->best) && (steepness < -LEAST_STEEPNESS))
                                ? steepness
                                : pcf_max(steepness, LEAST_STEEPNESS);
    }
    polish->resizes++;
}

static void learn_from_step(pcf_polish *polish, const pcf_candidate *candidate)
{
    const bool succeeded = candidate->load < polish->best.load;
    polish->has_failed_step = !succeeded && (polish->move == PCF_POLISH_STEP);
    if (succeeded) {
        const double weight = VALLEY_GROWTH / (square_size(polish->draw) + LEAST_SQUARE_DRAW);
        for (uint32_t i = 0u; i < PCF_STEP_PARTS; i++) {
            for (uint32_t j = 0u; j < PCF_STEP_PARTS; j++) {
                polish->shape[i][j] += (weight * polish->step[i]) * polish->draw[j];
            }
        }
        scale_steps(polish, STEP_GROWTH);
        polish->best = *candidate;
        polish->steepness = pcf_is_safe(candidate) ? pcf_abs(polish->steepness) : polish->steepness;
        polish->resizes = 0u;
    } else if (!polish->has_failed_step) {
        scale_steps(polish, STEP_DECAY);
    }
}

void pcf_polish_tell(pcf_polish *polish, const pcf_candidate *candidate)
{
    if (polish->move == PCF_POLISH_WEIGH) {
        polish->best = *candidate;
        polish->move = PCF_POLISH_RESIZE;
    } else if (polish->move == PCF_POLISH_RESIZE) {
        learn_from_size(polish, candidate);
    } else {
        learn_from_step(polish, candidate);
    }
}
