/* Between a generated list of calls and the program that measures them. */
#ifndef MEASURE_H
#define MEASURE_H

#include <pcflight.h>

typedef struct {
    pcf_status (*function)(void);
    uint32_t slice_work; /* if not 0, `function` is a pcf_start, and slices of this size follow */
    pcf_status last;     /* the status that ends the slices */
} measured_call;

extern const measured_call calls[];
extern const uint32_t call_count;
extern double workspace[];
extern pcf_result result;

#endif
