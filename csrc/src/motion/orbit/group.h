/* The errors of a pair of modules, and the columns that they are factored into.
 *
 * A column is one vector of the pair's errors. The errors are the sum of the columns, each times an
 * independent standard normal z, so the columns are a square root of the errors' covariance. */
#ifndef PCF_MOTION_ORBIT_GROUP_H
#define PCF_MOTION_ORBIT_GROUP_H

#include "dynamics/errors.h"

/* A pair's errors are, in this order: the first module's state, the second's, the shared force
 * errors, and each own force error of the first module and then of the second. So those in use come
 * first. */
#define PCF_PAIR_STATE_ERRORS (2u * PCF_STATE_ERRORS)
#define PCF_PAIR_ERRORS_WITH(own_errors)                                                           \
    (PCF_PAIR_STATE_ERRORS + PCF_SHARED_FORCE_ERRORS + (2u * (own_errors)))
#define PCF_LEAST_PAIR_ERRORS PCF_PAIR_ERRORS_WITH(0u)
#define PCF_PAIR_ERRORS PCF_PAIR_ERRORS_WITH(PCF_OWN_FORCE_ERRORS)

/* Which module of the pair. */
#define PCF_FIRST 0u
#define PCF_SECOND 1u

/* The index among the pair's errors of one module's error. */
PCF_INLINE uint32_t pcf_pair_error(uint32_t member, uint32_t error)
{
    PCF_INVARIANT((member <= PCF_SECOND) && (error < PCF_ERRORS));
    if (error < PCF_STATE_ERRORS) {
        return (member * PCF_STATE_ERRORS) + error;
    }
    return (error < PCF_FIRST_OWN_ERROR)
               ? (PCF_STATE_ERRORS + error)
               : (PCF_PAIR_ERRORS_WITH(error - PCF_FIRST_OWN_ERROR) + member);
}

/* A group is columns side by side, so that lanes can run across them. One group holds a whole
 * factor of the pair's covariance. Columns that are not in use are zero. */
#define PCF_GROUP PCF_PADDED(PCF_PAIR_ERRORS)

typedef struct {
    double errors[PCF_PAIR_ERRORS][PCF_GROUP];
} pcf_group;

/* Clears the first `size` errors of as many columns, and the lanes that those columns begin. */
void pcf_clear_group(pcf_group *group, uint32_t size);

/* Clears all errors of the columns from `first` on. */
void pcf_clear_columns(pcf_group *group, uint32_t first);

#endif
