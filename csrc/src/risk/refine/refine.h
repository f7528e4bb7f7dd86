/* The refinement of one pair: an estimate of the probability of at least one contact,
 *
 *     mass inside at the start + expected entries x the share of them that are first contacts,
 *
 * with its error and a lower bound. It is a state machine that does one small job per call:
 *
 *     pcf_refine_start
 *     until the stage is PCF_REFINE_DONE:
 *         if pcf_refine_wants_segments: a pass over the pair's segments, from the first
 *             pcf_refine_segment on each until it returns true; stop if the stage changes
 *             pcf_refine_next_stage, if the segments ran out first
 *         else pcf_refine_next_stage
 *     if pcf_refine_wants_probes and the model has them: pcf_refine_take_probe on each
 *     pcf_refine_finish */
#ifndef PCF_RISK_REFINE_REFINE_H
#define PCF_RISK_REFINE_REFINE_H

#include "risk/bound/bound.h"
#include "risk/refine/curvature.h"
#include "risk/refine/integral.h"
#include "risk/refine/repeats.h"

/* The horizon is cut into so many equal cells. One bit each tells whether any segment that starts
 * in the cell has entries. */
#define PCF_MARKED_CELLS 1024u
#define PCF_MARKS_PER_WORD 32u

typedef struct {
    double radius_m, period_s, horizon_s, threshold;
    uint32_t effort;  /* 1 to PCF_MAX_EFFORT */
    uint32_t lanes;   /* from pcf_choose_lanes */
    uint32_t columns; /* the most that a segment has */
    /* The segments are those of integrated orbits. They are costly, so that a pass is worth a wide
     * batch of samples, and an orbit may have any number of them. */
    bool is_integrated;
    double last_burn_s;    /* a burn can turn a trajectory back at any time; 0 without one */
    pcf_history_row *rows; /* null, or takes the cumulative probability at each row's time */
    uint32_t row_count;
    double *memory; /* pcf_samples_doubles(columns, is_integrated) */
} pcf_refine_request;

/* A stage is a pass over the segments, or one integral over the sphere. They run in this order,
 * except where noted. The peak is the instant with the most mass inside the sphere. */
typedef enum {
    PCF_REFINE_FIND_PEAK,  /* pass: find roughly where the peak is */
    PCF_REFINE_FLOOR,      /* the mass there, which tells the integral what is too small to count */
    PCF_REFINE_START_MASS, /* the mass at time 0, unless it is negligible */
    PCF_REFINE_INTEGRATE,  /* pass: the expected entries, and a better peak */
    PCF_REFINE_FINER_RATE, /* a check of coarse nodes, which may lead back to INTEGRATE once */
    PCF_REFINE_COARSE_MASS, /* the mass at the peak, on coarse nodes */
    PCF_REFINE_FINE_MASS,   /* and on fine ones; the two give `lower` */
    /* These two repeat for each batch of samples, of which there may be none. Their segments must
     * be coherent: a column stands for the same error in all of them. */
    PCF_REFINE_DRAW,   /* pass: draw trajectories that enter the sphere */
    PCF_REFINE_FOLLOW, /* pass: count the other entries of each */
    PCF_REFINE_DONE
} pcf_refine_stage;

typedef struct {
    pcf_refine_request request;
    pcf_refine_stage stage;
    uint32_t work, work_limit; /* of the passes, without that of making their segments */
    uint32_t segment_count;    /* in a pass, if they are integrated; 0 otherwise */
    uint32_t coherent_columns; /* the most that there can be, until a batch has shown how many */
    uint32_t has_entries[PCF_MARKED_CELLS / PCF_MARKS_PER_WORD];
    pcf_bound peak_search; /* run only for the nearest approach that it finds */

    pcf_peak start;      /* the position at time 0 */
    double start_sigmas; /* to the separating plane then; negative with the mean inside */
    double start_mass;
    double coarse_mass; /* at the peak */
    double lower;
    double node_error;  /* the relative error that the nodes on the sphere leave in the entries */
    bool bends, probed; /* a segment has said that it bends; the probes have been asked for */
    pcf_curvature_sums curvature;
    pcf_integral integral;
    pcf_repeats repeats;
} pcf_refinement;

void pcf_refine_start(pcf_refinement *refinement, const pcf_refine_request *request);

static inline bool pcf_refine_wants_segments(const pcf_refinement *refinement)
{
    const pcf_refine_stage stage = refinement->stage;
    return (stage == PCF_REFINE_FIND_PEAK) || (stage == PCF_REFINE_INTEGRATE) ||
           (stage == PCF_REFINE_DRAW) || (stage == PCF_REFINE_FOLLOW);
}

/* Does one job on the segment. Returns true when it is finished with it, which may also end the
 * stage. */
bool pcf_refine_segment(pcf_refinement *refinement, const pcf_segment *segment, uint32_t *work);

/* Ends a pass, or does one job of a stage that needs no segments. */
void pcf_refine_next_stage(pcf_refinement *refinement, uint32_t *work);

/* Once the stage is PCF_REFINE_DONE: whether to measure what the segments leave out. After a call
 * of pcf_refine_begin_probes, a pair without probes is wholly in doubt. */
bool pcf_refine_wants_probes(const pcf_refinement *refinement);
void pcf_refine_begin_probes(pcf_refinement *refinement);
void pcf_refine_take_probe(pcf_refinement *refinement, const pcf_probe *probe, uint32_t *work);

/* Sets the refined values and warnings of a pair that has its `upper` and its other flags, and
 * completes the rows of the request. */
void pcf_refine_finish(const pcf_refinement *refinement, pcf_pair_result *pair);

#endif
