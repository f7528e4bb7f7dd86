#include "glue_conjunction.h"

pcf_status glue_plane_pc(const pcf_plane *planes, size_t count, uint32_t method, double *pc,
                         size_t *done)
{
    for (*done = 0u; *done < count; (*done)++) {
        const pcf_status status = pcf_plane_pc(&planes[*done], method, &pc[*done]);
        if (status != PCF_OK) {
            return status;
        }
    }
    return PCF_OK;
}
