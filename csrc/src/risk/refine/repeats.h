/* The share of entries that are first contacts, by sampling.
 *
 * A trajectory with N entries turns up N times as often in the flux into the sphere. So the share
 * is the mean of 1 / N over trajectories drawn from the flux, with 0 for one that was inside at the
 * start. The times of the samples are stratified: the entries are cut, in order of time, into bins
 * of equal weight. */
#ifndef PCF_RISK_REFINE_REPEATS_H
#define PCF_RISK_REFINE_REPEATS_H

#include "risk/refine/entry_cdf.h"
#include "risk/refine/samples.h"

/* Two samples to a bin in a narrow batch. More bins would resolve a history better, but each needs
 * the flux at a time of its own. */
#define PCF_TIME_BINS 16u

/* The next job of a batch. */
typedef enum {
    PCF_REPEATS_BETWEEN_BATCHES,
    PCF_REPEATS_FIND_FLUX, /* at the time of the next sample */
    PCF_REPEATS_DRAW,      /* the samples of that time, from the flux just found */
    PCF_REPEATS_FOLLOW     /* all are drawn: count their entries in a segment */
} pcf_repeats_stage;

typedef struct {
    pcf_repeats_stage stage;
    uint32_t batches;       /* finished */
    uint32_t sample_count;  /* in those */
    uint32_t next_sample;   /* to draw, or to follow through the current segment */
    double sum, square_sum; /* of 1 / N, over the finished batches */
    /* For each bin, how many samples were drawn in it, and how many at their first contact. */
    double drawn[PCF_TIME_BINS], firsts[PCF_TIME_BINS];
    pcf_samples samples;
} pcf_repeats;

/* `memory` has room for pcf_samples_doubles. */
void pcf_repeats_start(pcf_repeats *repeats, const pcf_sphere *sphere, double *memory);

/* A batch is two passes over coherent segments, one to draw and one to follow. Each call to draw or
 * follow does one job, and returns true when it is finished with the segment. Drawing ends by
 * itself with the last sample. If the segments run out first, end it
 * with pcf_repeats_end_drawing. */
void pcf_repeats_begin_batch(pcf_repeats *repeats, uint32_t count, uint32_t columns,
                             uint32_t *work);
bool pcf_repeats_draw(pcf_repeats *repeats, const pcf_entry_cdf *entry_cdf,
                      const pcf_segment *segment, uint32_t *work);
void pcf_repeats_end_drawing(pcf_repeats *repeats);
bool pcf_repeats_follow(pcf_repeats *repeats, const pcf_segment *segment, uint32_t *work);
void pcf_repeats_end_batch(pcf_repeats *repeats);

/* The share, and its standard error. They are 1 and 0 before the first batch. */
double pcf_first_share(const pcf_repeats *repeats);
double pcf_first_share_error(const pcf_repeats *repeats);

/* The part of all first contacts that lies in the earliest `part` of the entries. */
double pcf_firsts_within(const pcf_repeats *repeats, double part);

#endif
