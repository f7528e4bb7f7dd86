/* Eqs. 2 and 4 at the steps in the lanes. */
#ifndef PCF_PUBLISHED_LANES_H
#define PCF_PUBLISHED_LANES_H

#include <stddef.h>

#include "math/elementary_lanes.h"
#include "math/linear.h"
#include "risk/published.h"

typedef struct {
    pcf_vector position;
    pcf_symmetric covariance;
} pcf_moments;

PCF_INLINE pcf_moments pcf_block_moments(const pcf_block *b, uint32_t i)
{
    const pcf_moments m = {{pcf_load(&b->x[i]), pcf_load(&b->y[i]), pcf_load(&b->z[i])},
                           {pcf_load(&b->xx[i]), pcf_load(&b->xy[i]), pcf_load(&b->xz[i]),
                            pcf_load(&b->yy[i]), pcf_load(&b->yz[i]), pcf_load(&b->zz[i])}};
    return m;
}

PCF_INLINE pcf_moments pcf_relative_moments(const pcf_block *first, const pcf_block *second,
                                            uint32_t i)
{
    pcf_moments m = pcf_block_moments(second, i);
    if (first != NULL) {
        const pcf_moments other = pcf_block_moments(first, i);
        m.position.x -= other.position.x;
        m.position.y -= other.position.y;
        m.position.z -= other.position.z;
        m.covariance.xx += other.covariance.xx;
        m.covariance.xy += other.covariance.xy;
        m.covariance.xz += other.covariance.xz;
        m.covariance.yy += other.covariance.yy;
        m.covariance.yz += other.covariance.yz;
        m.covariance.zz += other.covariance.zz;
    }
    return m;
}

typedef struct {
    pcf_lane distance, exponent, range;
} pcf_step_metrics;

/* Meaningless in a lane whose least pivot is not above PCF_LEAST_PIVOT. */
PCF_INLINE pcf_step_metrics pcf_metrics_of(const pcf_quadratic *form, pcf_lane xx,
                                           pcf_lane square_range, double radius_m)
{
    const pcf_lane square = form->numerator / form->denominator;
    pcf_step_metrics m;
    m.range = pcf_sqrt(square_range);
    /* As printed, Eq. 2 is negative inside the sphere. */
    const pcf_lane outside = pcf_max(m.range - radius_m, pcf_splat(0.0));
    m.distance = (outside / pcf_max(m.range, pcf_splat(1e-300))) * pcf_sqrt(square);
    m.exponent = square + pcf_lane_log(form->scaled_determinant / xx);
    return m;
}

#endif
