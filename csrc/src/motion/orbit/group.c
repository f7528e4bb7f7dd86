/* Groups of columns. */
#include "motion/orbit/group.h"

#define LEAST_COLUMNS PCF_PADDED(PCF_LEAST_PAIR_ERRORS)

void pcf_clear_group(pcf_group *group, uint32_t size)
{
    PCF_INVARIANT((size >= PCF_LEAST_PAIR_ERRORS) && (size <= PCF_PAIR_ERRORS));
    for (uint32_t i = 0u; i < size; i++) {
#pragma GCC unroll 16
        for (uint32_t k = 0u; k < LEAST_COLUMNS; k++) {
            group->errors[i][k] = 0.0;
        }
    }
    if (size > LEAST_COLUMNS) {
        pcf_clear_columns(group, LEAST_COLUMNS);
    }
}

void pcf_clear_columns(pcf_group *group, uint32_t first)
{
    for (uint32_t k = first; k < PCF_GROUP; k++) {
#pragma GCC unroll 32
        for (uint32_t i = 0u; i < PCF_PAIR_ERRORS; i++) {
            group->errors[i][k] = 0.0;
        }
    }
}
