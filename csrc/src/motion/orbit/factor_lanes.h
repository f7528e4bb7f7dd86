/* The quick way to factor a pair's joint covariance. */
#ifndef PCF_MOTION_ORBIT_FACTOR_LANES_H
#define PCF_MOTION_ORBIT_FACTOR_LANES_H

#include "motion/orbit/group.h"

typedef struct {
    bool succeeded; /* false if the matrix is too far from positive definite to do without pivots */
    uint32_t columns;
} pcf_cholesky_result;

/* From the upper triangle of the first `size` errors in `joint`, which is overwritten, to columns
 * in a cleared group. */
PCF_DECLARE_WIDE(pcf_cholesky,
                 (pcf_group * joint, uint32_t size, pcf_group *group, pcf_cholesky_result *result));

#endif
