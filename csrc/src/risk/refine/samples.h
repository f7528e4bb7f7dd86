/* Trajectories that are known to enter the sphere, drawn in proportion to the flux and then
 * followed over the whole horizon to count their entries. */
#ifndef PCF_RISK_REFINE_SAMPLES_H
#define PCF_RISK_REFINE_SAMPLES_H

#include <stddef.h>

#include "motion/relative_motion.h"
#include "risk/sphere/quadrature.h"

/* The samples of one pass. More would spread the cost of making the segments further, but take more
 * workspace, and overshoot the aim by more. */
#define PCF_BATCH 32u
/* A wide batch has up to this many samples, and as many as fit in so many doubles. That is all of
 * them for up to 28 columns, and half of them for up to 56. */
#define PCF_WIDE_BATCH 128u
#define PCF_WIDE_BATCH_DOUBLES 4320u
/* What is kept for each sample besides its errors. */
#define PCF_SAMPLE_ROWS 4u
/* Rows of scratch to draw a sample: six of the state, the inward speed, and the sample's z. */
#define PCF_SCRATCH_ROWS 8u

/* The counts are doubles, so that lanes can add to them. */
typedef struct {
    pcf_sphere sphere;
    uint32_t counter; /* of the random numbers */
    uint32_t count;   /* of samples in the batch, and the length of the next four arrays */
    double *time_s;   /* of the entry that each was drawn at; negative until it is drawn */
    double *other_entries;
    double *earlier_entries; /* those of the others that come before it */
    double *starts_inside;   /* 1 or 0 */
    double *z;               /* the errors of each sample: [column][count] */
    double *scratch;         /* [PCF_SCRATCH_ROWS][column] */
    /* The flux at the time being drawn from. */
    double flux; /* the sum of the nodes' shares */
    pcf_flux_nodes nodes;
    pcf_quadrature quadrature;
} pcf_samples;

static inline size_t pcf_batch_doubles(uint32_t count, uint32_t columns)
{
    return ((size_t)count * (columns + PCF_SAMPLE_ROWS)) + ((size_t)columns * PCF_SCRATCH_ROWS);
}

static inline uint32_t pcf_wide_batch(uint32_t columns)
{
    uint32_t count = PCF_WIDE_BATCH;
    while ((count > PCF_BATCH) && (pcf_batch_doubles(count, columns) > PCF_WIDE_BATCH_DOUBLES)) {
        count /= 2u;
    }
    return count;
}

static inline size_t pcf_samples_doubles(uint32_t columns, bool wide)
{
    const size_t narrow = pcf_batch_doubles(PCF_BATCH, columns);
    return (wide && (narrow < PCF_WIDE_BATCH_DOUBLES)) ? PCF_WIDE_BATCH_DOUBLES : narrow;
}

/* `memory` has room for pcf_samples_doubles. */
void pcf_samples_start(pcf_samples *samples, const pcf_sphere *sphere, double *memory);

/* Forgets the last batch, and makes room for `count` samples. The random numbers go on. */
void pcf_samples_clear(pcf_samples *samples, uint32_t count, uint32_t columns);

static inline bool pcf_is_drawn(const pcf_samples *samples, uint32_t sample)
{
    return samples->time_s[sample] >= 0.0;
}

/* Finds the flux into the sphere through each coarse node, at a time within the segment. */
void pcf_find_flux(pcf_samples *samples, const pcf_segment *segment, double time_s);

/* Draws samples first to first + count - 1 from the flux just found, at the same time. If that
 * flux is zero, they stay undrawn. */
void pcf_draw_samples(pcf_samples *samples, const pcf_segment *segment, double time_s,
                      uint32_t first, uint32_t count);

/* Counts the entries in the segment of samples first to first + count - 1, in whole lanes. */
PCF_DECLARE_WIDE(pcf_follow_samples, (pcf_samples * samples, const pcf_segment *segment,
                                      uint32_t first, uint32_t count));

#endif
