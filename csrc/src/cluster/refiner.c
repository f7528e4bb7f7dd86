#include "cluster/refiner.h"

size_t pcf_refiner_doubles(const pcf_scenario *scenario)
{
    (void)scenario;
    return 0u;
}

void pcf_refiner_start(const pcf_plan *plan, const pcf_track_request *request,
                       pcf_history_row *rows, void *memory)
{
    (void)plan;
    (void)request;
    (void)rows;
    (void)memory;
}

bool pcf_refiner_step(const pcf_plan *plan, void *memory, pcf_pair_result *pair, uint32_t *work)
{
    (void)plan;
    (void)memory;
    pair->flags |= (uint32_t)PCF_WARN_WORK_LIMIT;
    *work += 1u;
    return true;
}
