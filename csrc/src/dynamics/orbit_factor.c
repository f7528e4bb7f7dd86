/* A factor of a pair's joint covariance. */
#include "dynamics/orbit_pair.h"
#include "math/linear.h"

/* Of a block's trace. Added to its diagonal, it keeps a singular matrix's pivots above round-off.
 */
#define FACTOR_JITTER 1e-14
#define PIVOTED_FACTOR_WORK 30u

typedef struct {
    double at[PCF_PAIR_ERRORS][PCF_PAIR_ERRORS];
} joint_matrix;

/* The lower triangle. */
static void gather_joint(const pcf_pair_leg *pair, const pcf_matrix *cross, joint_matrix *joint)
{
    for (uint32_t i = 0u; i < 6u; i++) {
#pragma GCC unroll 6
        for (uint32_t j = 0u; j < 6u; j++) {
            joint->at[i][j] = pair->first->before[i][j];
            joint->at[i + 6u][j + 6u] = pair->second->before[i][j];
            joint->at[i + 6u][j] = (cross == NULL) ? 0.0 : cross->at[j][i];
        }
        joint->at[PCF_PAIR_DENSITY][i] = pair->first->with_density[i];
        joint->at[PCF_PAIR_DENSITY][i + 6u] = pair->second->with_density[i];
    }
    joint->at[PCF_PAIR_DENSITY][PCF_PAIR_DENSITY] = pair->convoy->density.variance;
}

void pcf_clear_group(pcf_group *group)
{
    for (uint32_t i = 0u; i < PCF_PAIR_ERRORS; i++) {
#pragma GCC unroll 16
        for (uint32_t k = 0u; k < PCF_GROUP; k++) {
            group->errors[i][k] = 0.0;
        }
    }
}

static double jitter_of(const joint_matrix *joint, uint32_t row)
{
    if (row == PCF_PAIR_DENSITY) {
        return FACTOR_JITTER * joint->at[row][row];
    }
    const uint32_t x = row - (row % 3u);
    return FACTOR_JITTER *
           ((joint->at[x][x] + joint->at[x + 1u][x + 1u]) + joint->at[x + 2u][x + 2u]);
}

/* Cholesky's method on rows `first` to `end`, into columns from *count on. Returns false if the
 * matrix is too far from positive definite for it. */
static bool factor_in_order(const joint_matrix *joint, uint32_t first, uint32_t end,
                            pcf_group *group, uint32_t *count)
{
    const uint32_t first_column = *count;
    uint32_t column = first_column;
    for (uint32_t j = first; j < end; j++) {
        const double jitter = jitter_of(joint, j);
        if (!(jitter > 0.0)) {
            continue;
        }
        const double *pivot_row = group->errors[j];
        double scale = 0.0;
        for (uint32_t i = j; i < end; i++) {
            double *row = group->errors[i];
            double left = joint->at[i][j];
            for (uint32_t k = first_column; k < column; k++) {
                left -= row[k] * pivot_row[k];
            }
            if (i == j) {
                left += jitter;
                if (!(left > (0.25 * jitter))) {
                    return false;
                }
                scale = 1.0 / pcf_sqrt(left);
            }
            row[column] = left * scale;
        }
        column++;
    }
    *count = column;
    return true;
}

static uint32_t factor_with_pivots(joint_matrix *joint, double *scratch, pcf_group *group)
{
    for (uint32_t i = 0u; i < PCF_PAIR_ERRORS; i++) {
        for (uint32_t j = 0u; j < i; j++) {
            joint->at[j][i] = joint->at[i][j];
        }
    }
    /* The group's own memory holds the elimination, and `scratch` the columns. */
    const uint32_t count =
        pcf_factor((const double *)joint->at, PCF_PAIR_ERRORS, scratch, (double *)group->errors);
    pcf_clear_group(group);
    for (uint32_t k = 0u; k < count; k++) {
        for (uint32_t i = 0u; i < PCF_PAIR_ERRORS; i++) {
            group->errors[i][k] = scratch[(k * PCF_PAIR_ERRORS) + i];
        }
    }
    return count;
}

uint32_t pcf_pair_factor(pcf_pair_leg *pair, const pcf_matrix *cross, pcf_group *group,
                         uint32_t *work)
{
    joint_matrix *joint = (void *)&pair->straight;
    gather_joint(pair, cross, joint);
    pcf_clear_group(group);
    uint32_t count = 0u;
    const bool factored = (cross == NULL)
                              ? (factor_in_order(joint, 0u, 6u, group, &count) &&
                                 factor_in_order(joint, 6u, 12u, group, &count))
                              : factor_in_order(joint, 0u, PCF_PAIR_ERRORS, group, &count);
    if (factored) {
        return count;
    }
    *work += PIVOTED_FACTOR_WORK;
    return factor_with_pivots(joint, (double *)pair->level.jets, group);
}
