#include "dynamics/cw_lanes.h"

#include "math/elementary_lanes.h"

void PCF_WIDE(pcf_cw_fill_times)(double angle_step, uint32_t first_step, uint32_t count,
                                 pcf_cw_times *times)
{
    for (uint32_t i = 0u; i < count; i += (uint32_t)PCF_LANES) {
        const pcf_lane angle = pcf_count_from((double)(int32_t)(first_step + i)) * angle_step;
        /* From the half angle, the versine keeps its digits near zero. */
        const pcf_turn half = pcf_lane_sincos(0.5 * angle);
        pcf_store(&times->angle[i], angle);
        pcf_store(&times->sine[i], (2.0 * half.sine) * half.cosine);
        pcf_store(&times->versine[i], (2.0 * half.sine) * half.sine);
    }
}

void PCF_WIDE(pcf_cw_fill_block)(const pcf_cw_model *model, const pcf_cw_times *times,
                                 uint32_t count, pcf_block *block)
{
    for (uint32_t i = 0u; i < count; i += (uint32_t)PCF_LANES) {
        const pcf_cw_time t = {pcf_load(&times->angle[i]), pcf_load(&times->sine[i]),
                               pcf_load(&times->versine[i])};
        const pcf_vector r = pcf_cw_position(model, &t);
        pcf_store(&block->x[i], r.x);
        pcf_store(&block->y[i], r.y);
        pcf_store(&block->z[i], r.z);
        const pcf_symmetric p = pcf_cw_covariance(model, &t);
        pcf_store(&block->xx[i], p.xx);
        pcf_store(&block->xy[i], p.xy);
        pcf_store(&block->xz[i], p.xz);
        pcf_store(&block->yy[i], p.yy);
        pcf_store(&block->yz[i], p.yz);
        pcf_store(&block->zz[i], p.zz);
    }
}
