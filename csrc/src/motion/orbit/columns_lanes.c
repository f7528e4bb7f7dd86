/* A pair's columns on one step, with one column in each lane. */
#include "motion/orbit/columns_lanes.h"

/* One module's error in the columns, at both ends of its step. Its state errors in the group are
 * moved to the end. */
PCF_INLINE void move_module_errors(const pcf_step *step, uint32_t member, uint32_t lane,
                                   uint32_t count, pcf_group *group,
                                   pcf_lane inertial[2][PCF_KINEMATICS])
{
    pcf_lane errors[PCF_ERRORS];
#pragma GCC unroll 16
    for (uint32_t k = 0u; k < PCF_ERRORS; k++) {
        errors[k] = pcf_splat(0.0);
        if (k < count) {
            errors[k] = pcf_load(&group->errors[pcf_pair_error(member, k)][lane]);
        }
    }
#pragma GCC unroll 6
    for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
        inertial[PCF_AT_START][i] = errors[i];
    }
    for (uint32_t i = 0u; i < 3u; i++) {
        inertial[PCF_AT_START][PCF_ACCELERATION + i] =
            pcf_apply_row(step->start_gradient.by[i], errors, count);
    }
    for (uint32_t i = 0u; i < PCF_KINEMATICS; i++) {
        inertial[PCF_AT_END][i] = pcf_apply_row(step->transition[i], errors, count);
    }
#pragma GCC unroll 6
    for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
        pcf_store(&group->errors[pcf_pair_error(member, i)][lane], inertial[PCF_AT_END][i]);
    }
}

void PCF_WIDE(pcf_move_columns)(const pcf_pair_step *pair, uint32_t count, pcf_group *group,
                                pcf_relative_columns *relative)
{
    PCF_INVARIANT((count <= PCF_GROUP) && (pair->common->burn == NULL));
    const pcf_step *first = &pair->first->step;
    const pcf_step *second = &pair->second->step;
    const uint32_t errors = pcf_error_count(pair->common);
    for (uint32_t lane = 0u; lane < count; lane += (uint32_t)PCF_LANES) {
        pcf_lane first_inertial[2][PCF_KINEMATICS];
        pcf_lane second_inertial[2][PCF_KINEMATICS];
        if (errors == PCF_FIRST_OWN_ERROR) {
            move_module_errors(first, PCF_FIRST, lane, PCF_FIRST_OWN_ERROR, group, first_inertial);
            move_module_errors(second, PCF_SECOND, lane, PCF_FIRST_OWN_ERROR, group,
                               second_inertial);
        } else {
            move_module_errors(first, PCF_FIRST, lane, errors, group, first_inertial);
            move_module_errors(second, PCF_SECOND, lane, errors, group, second_inertial);
        }
        for (uint32_t side = PCF_AT_START; side <= PCF_AT_END; side++) {
            const pcf_pair_end *end = &pair->ends[side];
            pcf_lane difference_inertial[PCF_KINEMATICS];
            pcf_lane sum_inertial[PCF_KINEMATICS];
#pragma GCC unroll 9
            for (uint32_t i = 0u; i < PCF_KINEMATICS; i++) {
                difference_inertial[i] = second_inertial[side][i] - first_inertial[side][i];
                sum_inertial[i] = second_inertial[side][i] + first_inertial[side][i];
            }
            pcf_lane straight_ric[PCF_KINEMATICS];
            pcf_lane gap_dot_sum[3];
            pcf_lane correction_ric[PCF_KINEMATICS];
            pcf_kinematics_to_ric(&end->frame, difference_inertial, straight_ric);
            pcf_kinematics_dot(end->gap_inertial, sum_inertial, gap_dot_sum);
            pcf_kinematics_scale(end->half_curvature_ric, gap_dot_sum, correction_ric);
#pragma GCC unroll 9
            for (uint32_t i = 0u; i < PCF_KINEMATICS; i++) {
                pcf_store(&relative->straight.at[side][i][lane], straight_ric[i]);
                pcf_store(&relative->curvilinear.at[side][i][lane],
                          straight_ric[i] + correction_ric[i]);
            }
        }
    }
}

/* One axis of PCF_LANES columns. This is a plain loop, so that it can call the scalar
 * pcf_join_knots, and the compiler turns it into vector operations. */
PCF_INLINE void join_lanes(const pcf_column_ends *ends, double span_s, uint32_t axis, size_t lane,
                           double terms[6][PCF_LANES])
{
    const double(*from)[PCF_GROUP] = &ends->at[PCF_AT_START][axis];
    const double(*to)[PCF_GROUP] = &ends->at[PCF_AT_END][axis];
    for (size_t i = 0u; i < (size_t)PCF_LANES; i++) {
        const size_t k = lane + i;
        const pcf_knot start =
            pcf_knot_of(from[0][k], from[PCF_VELOCITY][k], from[PCF_ACCELERATION][k], span_s);
        const pcf_knot end =
            pcf_knot_of(to[0][k], to[PCF_VELOCITY][k], to[PCF_ACCELERATION][k], span_s);
        double joined[6];
        pcf_join_knots(&start, &end, joined);
#pragma GCC unroll 6
        for (uint32_t power = 0u; power < 6u; power++) {
            terms[power][i] = joined[power];
        }
    }
}

void PCF_WIDE(pcf_fit_column_curves)(const pcf_column_ends *ends, double span_s, uint32_t count,
                                     pcf_curve *curves)
{
    PCF_INVARIANT(count <= PCF_GROUP);
    for (uint32_t lane = 0u; lane < count; lane += (uint32_t)PCF_LANES) {
        for (uint32_t axis = 0u; axis < 3u; axis++) {
            double terms[6][PCF_LANES];
            join_lanes(ends, span_s, axis, lane, terms);
            for (uint32_t i = 0u; (i < (uint32_t)PCF_LANES) && ((lane + i) < count); i++) {
#pragma GCC unroll 6
                for (uint32_t power = 0u; power < 6u; power++) {
                    curves[lane + i].terms[axis][power] = terms[power][i];
                }
            }
        }
    }
}
