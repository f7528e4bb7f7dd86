/* The entry rate integrated over time, which is the expected number of entries.
 *
 * The method is adaptive Simpson: an interval is halved until Simpson's rule agrees with the
 * trapezoid rule on it, and is then added as a panel. That alone could step over a narrow pulse. So
 * each interval is first surveyed with the bound of risk/bound/halfspaces.h, which either shows
 * that it does not matter, or tells how near the pair comes between its nodes. */
#ifndef PCF_RISK_REFINE_INTEGRAL_H
#define PCF_RISK_REFINE_INTEGRAL_H

#include "risk/refine/entry_cdf.h"
#include "risk/refine/instant.h"
#include "risk/sphere/quadrature.h"

/* The depth of the stack of intervals. First halves alone go down to 2e-12 of a segment. */
#define PCF_MOST_NESTED_INTERVALS 40u

/* The next job. */
typedef enum {
    PCF_INTEGRAL_FIRST_SEGMENT, /* take the first segment as one interval, and survey it */
    PCF_INTEGRAL_NEXT_SEGMENT,  /* the same, but its start is known: the end of the one before */
    PCF_INTEGRAL_SURVEY,        /* skip the interval, halve it, or go on to its rates */
    PCF_INTEGRAL_MIDDLE,        /* find the middle of an interval that needs no survey */
    PCF_INTEGRAL_RATES,         /* work on one of the three rates that are not yet known */
    PCF_INTEGRAL_PANEL          /* add the interval as a panel, or halve it */
} pcf_integral_stage;

typedef struct {
    /* The caller sets these. */
    pcf_sphere sphere;
    double tolerance; /* for the error of one panel, as a share of the whole */
    double floor;     /* the probability is known to be about this or more */
    bool over_budget; /* halve no more */
    pcf_peak peak;    /* updated with every instant that is visited */

    /* The middle of the panel with the most entries, at which the sphere's nodes can be checked. */
    pcf_estimate typical;
    double typical_rate, typical_entries;

    /* Sums for the error, in entries. */
    double rule_gaps;  /* between Simpson's rule and the trapezoid rule */
    double skipped;    /* of the bounds on intervals that were too small to count */
    double unresolved; /* of the bounds on intervals that may hide a pulse but were not halved */

    /* The current interval runs from `left` to the last of `ends`. Halving pushes its middle. */
    pcf_integral_stage stage;
    uint32_t end_count;
    pcf_instant left, middle;
    double last_panel_s;       /* the length of the panel before */
    pcf_quadrature quadrature; /* of the rate being found; free for the caller between passes */
    /* The long arrays come last: SPARC reaches only the first 4 KiB in one instruction. */
    pcf_entry_cdf entry_cdf;
    pcf_instant ends[PCF_MOST_NESTED_INTERVALS];
} pcf_integral;

/* Starts a pass, and leaves `sphere`, `tolerance`, `floor` and `peak` as they are. `rows` is as for
 * pcf_entry_cdf_start. */
void pcf_integral_start(pcf_integral *integral, pcf_history_row *rows, uint32_t row_count);

/* Does one job. Call it with the same segment until it returns true. */
bool pcf_integral_add(pcf_integral *integral, const pcf_segment *segment, uint32_t *work);

#endif
