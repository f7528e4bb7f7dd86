#include "conjunction/contacts.h"
#include "conjunction/disc.h"
#include "conjunction/plane.h"
#include "conjunction/window.h"
#include "math/direction.h"
#include "math/elementary.h"
#include "math/estimate.h"

/* Below this, in m/s, the direction of the relative velocity is the round-off of two orbits. */
#define LEAST_SPEED 1e-9
#define PLANE_AGREEMENT 1.05
/* The plane is in doubt if the orbit turns by this many radians during the encounter, or if it
 * bends away by this share of the minor sigma over the longest sigma. */
#define SLOW_TURN 0.02
#define CURVED_SAG 0.02

typedef struct {
    pcf_joint joint;
    pcf_overlap overlap;
    pcf_projection projection;
} conjunction_memory;

typedef char conjunction_memory_fits
    [(sizeof(conjunction_memory) <= (PCF_CONJUNCTION_WORKSPACE_DOUBLES * sizeof(double))) ? 1 : -1];

static const pcf_conjunction_result unassessed_conjunction = {.flags = PCF_CONJUNCTION_INCONCLUSIVE,
                                                              .pc = 1.0,
                                                              .pc_2d = 1.0,
                                                              .maximum = {1.0, 0.0},
                                                              .pc_max_two_scales = 1.0,
                                                              .pc_3d = 1.0,
                                                              .pc_at_start = 1.0};

static pcf_status check_object(const pcf_space_object *object)
{
    pcf_status status = pcf_check_estimate(&object->estimate);
    /* How indefinite is judged later, for the position and the whole state apart. */
    if ((status == PCF_OK) || (status == PCF_INDEFINITE_COVARIANCE)) {
        status = pcf_check_range(object->density_sigma, 0.0, 1e3);
    }
    return (status == PCF_OK) ? pcf_check_values(object->density_sensitivity, 6u, PCF_LARGEST_STATE)
                              : status;
}

static pcf_status check_conjunction(const pcf_conjunction *c, const double *workspace,
                                    size_t workspace_doubles, pcf_conjunction_result *result)
{
    *result = unassessed_conjunction;
    if ((c == NULL) || (workspace == NULL)) {
        return PCF_NULL_POINTER;
    }
    if (workspace_doubles < (size_t)PCF_CONJUNCTION_WORKSPACE_DOUBLES) {
        return PCF_WORKSPACE_TOO_SMALL;
    }
    for (uint32_t object = 1u; object <= 2u; object++) {
        const pcf_status own = check_object((object == 1u) ? &c->first : &c->second);
        if (own != PCF_OK) {
            result->faulty_object = object;
            return own;
        }
    }
    pcf_status status = pcf_check_radius(c->hbr_m);
    for (uint32_t i = 0u; (i < 6u) && (status == PCF_OK); i++) {
        status = pcf_check_values(c->cross_covariance[i], 6u, PCF_LARGEST_VARIANCE);
    }
    if (status == PCF_OK) {
        status = pcf_check_range(c->window_s, 0.0, DBL_MAX);
    }
    if ((status == PCF_OK) && ((c->position_only | c->shared_density) > 1u)) {
        status = PCF_OUT_OF_RANGE;
    }
    return (status == PCF_OK) ? pcf_check_scale_range(&c->scale_range) : status;
}

/* Why the plane may be wrong, as far as the positions' 6x6 covariance can tell. */
static uint32_t plane_doubts(const pcf_conjunction *c, const double relative[6],
                             const double *joint, double minor_sigma_m)
{
    double variance = 0.0;
    for (size_t i = 0u; i < 6u; i++) {
        variance += pcf_abs(joint[7u * i]);
    }
    const double *state = c->first.estimate.state;
    const double speed = pcf_length(&relative[3]);
    const double extent = (pcf_length(relative) + c->hbr_m) + (3.0 * pcf_sqrt(variance));
    if (extent > (speed * SLOW_TURN * pcf_turning_time(state))) {
        /* A fast pass lasts that long only if the uncertainty spans an arc of the orbit. */
        const bool slow = speed < (SLOW_TURN * pcf_length(&state[3]));
        return slow ? (uint32_t)PCF_CONJUNCTION_SLOW : (uint32_t)PCF_CONJUNCTION_CURVED;
    }
    const bool curved = variance > (2.0 * pcf_length(state) * CURVED_SAG * minor_sigma_m);
    return curved ? (uint32_t)PCF_CONJUNCTION_CURVED : 0u;
}

static pcf_status find_plane(const pcf_conjunction *c, conjunction_memory *memory,
                             pcf_conjunction_result *result)
{
    const pcf_status status = pcf_join_covariances(c, 3u, &memory->joint, result);
    if (status != PCF_OK) {
        return status;
    }
    double relative[6];
    for (uint32_t i = 0u; i < 6u; i++) {
        relative[i] = c->second.estimate.state[i] - c->first.estimate.state[i];
    }
    result->miss_distance_m = pcf_length(relative);
    result->relative_speed_m_s = pcf_length(&relative[3]);
    if (result->relative_speed_m_s < LEAST_SPEED) {
        return PCF_ZERO_RELATIVE_SPEED;
    }
    pcf_plane plane;
    pcf_project(relative, memory->joint.matrix, c->hbr_m, &memory->projection);
    const bool flat = pcf_principal_plane(&memory->projection, 1.0, &plane);
    if (plane.sigma_m[0] < (2.0 * PCF_LEAST_SIGMA)) {
        return PCF_SINGULAR_COVARIANCE;
    }
    result->plane = plane;
    result->miss_distance_m = pcf_miss_distance(&plane);
    result->flags |= (uint32_t)PCF_CONJUNCTION_HAS_PLANE |
                     (flat ? (uint32_t)PCF_CONJUNCTION_FLAT : 0u) |
                     plane_doubts(c, relative, memory->joint.matrix, plane.sigma_m[1]);
    return PCF_OK;
}

static void assess_plane(const pcf_conjunction *c, const pcf_projection *projection,
                         pcf_conjunction_result *result)
{
    const pcf_scale_range unlimited = {0.0, 0.0};
    result->pc_2d = pcf_exp(pcf_log_disc(&result->plane));
    result->maximum = pcf_one_scale_maximum(&result->plane, &c->scale_range);
    result->pc_max_two_scales =
        pcf_max(pcf_two_scale_maximum(projection, &c->scale_range), result->maximum.pc);
    if (pcf_one_scale_maximum(&result->plane, &unlimited).scale < 1.0) {
        result->flags |= (uint32_t)PCF_CONJUNCTION_DILUTED;
    }
}

/* Notes in `result` what was repaired or why this fails. */
static pcf_status start_curved(const pcf_conjunction *c, conjunction_memory *memory,
                               pcf_conjunction_result *result)
{
    if (c->position_only != 0u) {
        return PCF_OUT_OF_RANGE;
    }
    /* The whole states' repair takes in that of their positions. */
    const double position_repair_m = result->repair_m;
    result->repair_m = 0.0;
    const pcf_status status = pcf_join_covariances(c, 6u, &memory->joint, result);
    result->repair_m = pcf_max(result->repair_m, position_repair_m);
    if (status != PCF_OK) {
        result->flags |= (uint32_t)PCF_CONJUNCTION_INDEFINITE;
        return status;
    }
    if (!pcf_overlap_start(&memory->overlap, c, &memory->joint)) {
        result->flags |= (uint32_t)PCF_CONJUNCTION_NOT_BOUND;
        return PCF_ORBIT_NOT_BOUND;
    }
    return (memory->overlap.cause_count > 0.0) ? PCF_OK : PCF_SINGULAR_COVARIANCE;
}

static double longest_window(const pcf_overlap *overlap)
{
    return (double)PCF_MAX_WINDOW_ORBITS * pcf_shorter_period(overlap);
}

/* Messages write zeros for a velocity covariance that they do not have. */
static bool has_exact_velocity(const pcf_estimate *e)
{
    return (((e->covariance[0][0] + e->covariance[1][1]) + e->covariance[2][2]) > 0.0) &&
           (((e->covariance[3][3] + e->covariance[4][4]) + e->covariance[5][5]) == 0.0);
}

static void assess_curved(const pcf_conjunction *c, pcf_overlap *overlap,
                          pcf_conjunction_result *result)
{
    result->window_start_s = -c->window_s;
    result->window_end_s = c->window_s;
    if (c->window_s == 0.0) {
        pcf_default_window(overlap, &result->window_start_s, &result->window_end_s);
    }
    pcf_count_contacts(overlap, result);
    result->flags |= (uint32_t)PCF_CONJUNCTION_HAS_3D;
    if (has_exact_velocity(&c->first.estimate) || has_exact_velocity(&c->second.estimate)) {
        result->flags |= (uint32_t)PCF_CONJUNCTION_EXACT_VELOCITY;
    }
}

static bool has_any(const pcf_conjunction_result *result, uint32_t flags)
{
    return (result->flags & flags) != 0u;
}

static void choose_pc(pcf_conjunction_result *result)
{
    const uint32_t plane_flaws = (uint32_t)PCF_CONJUNCTION_SLOW | (uint32_t)PCF_CONJUNCTION_CURVED;
    const bool has_plane = has_any(result, PCF_CONJUNCTION_HAS_PLANE);
    const bool has_3d = has_any(result, PCF_CONJUNCTION_HAS_3D);
    const bool trust_plane = has_plane && !has_any(result, plane_flaws);
    const bool trust_3d = has_3d && !has_any(result, (uint32_t)PCF_CONJUNCTION_EXACT_VELOCITY |
                                                         (uint32_t)PCF_CONJUNCTION_NOT_CONVERGED);
    const double greater = pcf_max(has_plane ? result->pc_2d : 0.0, has_3d ? result->pc_3d : 0.0);
    result->pc = trust_3d ? result->pc_3d : greater;
    if (trust_plane || trust_3d) {
        result->flags &= ~(uint32_t)PCF_CONJUNCTION_INCONCLUSIVE;
    }
    if (has_plane && has_3d &&
        (greater > ((PLANE_AGREEMENT * pcf_min(result->pc_2d, result->pc_3d)) + 1e-290))) {
        result->flags |= (uint32_t)PCF_CONJUNCTION_DISAGREES;
    } else if (trust_3d) {
        result->flags &= ~plane_flaws;
    }
}

pcf_status pcf_assess_conjunction(const pcf_conjunction *conjunction,
                                  pcf_conjunction_result *result, double *workspace,
                                  size_t workspace_doubles)
{
    if (result == NULL) {
        return PCF_NULL_POINTER;
    }
    conjunction_memory *memory = (conjunction_memory *)workspace;
    pcf_status plane = check_conjunction(conjunction, workspace, workspace_doubles, result);
    if (plane == PCF_OK) {
        plane = find_plane(conjunction, memory, result);
    }
    if ((plane != PCF_OK) && (plane != PCF_ZERO_RELATIVE_SPEED)) {
        return plane;
    }
    const pcf_status curved = start_curved(conjunction, memory, result);
    if (curved == PCF_OK) {
        if (conjunction->window_s > longest_window(&memory->overlap)) {
            *result = unassessed_conjunction;
            return PCF_OUT_OF_RANGE;
        }
        assess_curved(conjunction, &memory->overlap, result);
    } else if (plane != PCF_OK) {
        return (conjunction->position_only != 0u) ? plane : curved;
    }
    if (plane == PCF_OK) {
        assess_plane(conjunction, &memory->projection, result);
    }
    result->faulty_object = 0u;
    choose_pc(result);
    return PCF_OK;
}

pcf_status pcf_encounter_plane(const pcf_conjunction *conjunction, pcf_plane *plane,
                               double *workspace, size_t workspace_doubles)
{
    if (plane == NULL) {
        return PCF_NULL_POINTER;
    }
    pcf_conjunction_result result;
    pcf_status status = check_conjunction(conjunction, workspace, workspace_doubles, &result);
    if (status == PCF_OK) {
        status = find_plane(conjunction, (conjunction_memory *)workspace, &result);
    }
    *plane = result.plane;
    return status;
}

pcf_status pcf_conjunction_entry_rates(const pcf_conjunction *conjunction, const double *times_s,
                                       double *rates_per_s, size_t count, double *workspace,
                                       size_t workspace_doubles)
{
    if ((times_s == NULL) || (rates_per_s == NULL)) {
        return PCF_NULL_POINTER;
    }
    conjunction_memory *memory = (conjunction_memory *)workspace;
    pcf_conjunction_result result;
    pcf_status status = check_conjunction(conjunction, workspace, workspace_doubles, &result);
    if (status == PCF_OK) {
        status = start_curved(conjunction, memory, &result);
    }
    for (size_t i = 0u; (i < count) && (status == PCF_OK); i++) {
        status = pcf_check_values(&times_s[i], 1u, longest_window(&memory->overlap));
    }
    for (size_t i = 0u; i < count; i++) {
        rates_per_s[i] =
            (status == PCF_OK) ? pcf_contact_rate(&memory->overlap, times_s[i]) : DBL_MAX;
    }
    return status;
}
