/* A pair's joint covariance is factored without pivots if it can be, which is nearly always. */
#include "motion/orbit/factor.h"

#include "math/linear.h"
#include "motion/orbit/factor_lanes.h"
#include "motion/orbit/work.h"

PCF_INLINE void gather_module(const pcf_body *body, uint32_t member, uint32_t count,
                              pcf_group *joint)
{
    for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
        double *row = joint->errors[pcf_pair_error(member, i)];
#pragma GCC unroll 16
        for (uint32_t k = 0u; k < PCF_FIRST_OWN_ERROR; k++) {
            row[pcf_pair_error(member, k)] = body->start_covariance[i][k];
        }
    }
    for (uint32_t k = PCF_STATE_ERRORS; k < count; k++) {
        const uint32_t at = pcf_pair_error(member, k);
        for (uint32_t i = 0u; (i < PCF_STATE_ERRORS) && (k >= PCF_FIRST_OWN_ERROR); i++) {
            joint->errors[pcf_pair_error(member, i)][at] = body->start_covariance[i][k];
        }
        joint->errors[at][at] = body->force_variances[k];
    }
}

/* Sets the upper triangle. */
static void gather_joint(const pcf_pair_step *pair, const pcf_matrix *cross, pcf_group *joint)
{
    const uint32_t count = pcf_error_count(pair->common);
    pcf_clear_group(joint, PCF_PAIR_ERRORS_WITH(pair->common->own_errors));
    gather_module(pair->first, PCF_FIRST, count, joint);
    gather_module(pair->second, PCF_SECOND, count, joint);
    for (uint32_t i = 0u; (i < PCF_STATE_ERRORS) && (cross != NULL); i++) {
#pragma GCC unroll 6
        for (uint32_t j = 0u; j < PCF_STATE_ERRORS; j++) {
            joint->errors[i][pcf_pair_error(PCF_SECOND, j)] = cross->at[i][j];
        }
    }
}

static uint32_t factor_with_pivots(pcf_factor_scratch *scratch, uint32_t size, pcf_group *group)
{
    for (uint32_t i = 0u; i < size; i++) {
        for (uint32_t j = i; j < size; j++) {
            const double entry = scratch->in_turn.joint.errors[i][j];
            scratch->whole_joint[(i * size) + j] = entry;
            scratch->whole_joint[(j * size) + i] = entry;
        }
    }
    double *columns = scratch->in_turn.pivoted.columns;
    const uint32_t count =
        pcf_factor(scratch->whole_joint, size, columns, scratch->in_turn.pivoted.scratch);
    pcf_clear_group(group, size);
    for (uint32_t k = 0u; k < count; k++) {
        for (uint32_t i = 0u; i < size; i++) {
            group->errors[i][k] = columns[(k * size) + i];
        }
    }
    return count;
}

uint32_t pcf_pair_factor(const pcf_pair_step *pair, const pcf_matrix *cross,
                         pcf_factor_scratch *scratch, pcf_group *group, uint32_t *work)
{
    pcf_group *joint = &scratch->in_turn.joint;
    const uint32_t own_errors = pair->common->own_errors;
    const uint32_t size = PCF_PAIR_ERRORS_WITH(own_errors);
    pcf_cholesky_result result;
    gather_joint(pair, cross, joint);
    pcf_clear_group(group, size);
    PCF_DISPATCH(pair->common->lanes, pcf_cholesky, (joint, size, group, &result));
    *work += PCF_ORBIT_FACTOR_WORK(own_errors);
    if (result.succeeded) {
        return result.columns;
    }
    *work += PCF_ORBIT_PIVOTS_WORK(own_errors);
    gather_joint(pair, cross, joint);
    return factor_with_pivots(scratch, size, group);
}
