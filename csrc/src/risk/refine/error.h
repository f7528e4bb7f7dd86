/* The estimate of the standard error of a refined `pc`. It is not a bound. */
#ifndef PCF_RISK_REFINE_ERROR_H
#define PCF_RISK_REFINE_ERROR_H

#include "risk/refine/instant.h"

typedef struct {
    double entries;                        /* expected */
    double first_share, first_share_error; /* of those, the first contacts */
    uint32_t sample_count;                 /* that gave the share */
    uint32_t time_count;                   /* in the list that they took their times from */
    double rule_gaps, skipped, unresolved; /* in entries, as in pcf_integral */
    double node_error, margin_error;       /* as shares of the probability */
    double curvature_error;                /* from the probes, or 0 */
} pcf_error_sources;

/* The share by which the error of the segments' quintics may change the probability. */
double pcf_margin_error(const pcf_peak *peak, double radius_m);

double pcf_standard_error(const pcf_error_sources *sources, double estimate);

#endif
