/* What the curvature of the orbit adds to a pair's CW motion: how far, and whether that matters.
 * docs/orbit-margins.md derives the terms. */
#ifndef PCF_MOTION_CW_CURVATURE_H
#define PCF_MOTION_CW_CURVATURE_H

#include "motion/context.h"

/* A bound on a term of second order, which grows with the angle that the orbit has turned. */
typedef struct {
    double start_m, growth_m_per_rad;
    /* The part that no change of the drift can stand for, at a contact within the horizon. */
    double off_track_m;
} pcf_cw_term;

typedef struct {
    pcf_cw_term shift; /* from the CW mean to the Kepler mean */
    pcf_cw_term bend;  /* from that mean plus the CW errors, to the true motion */
    bool too_far;      /* a module may get so far from the frame or the other that neither holds */
} pcf_cw_curvature;

/* Costs, in the unit of pcf_resume: of the terms, and of testing whether one is absorbed. */
#define PCF_CW_CURVATURE_WORK 1u
#define PCF_CW_ABSORBS_WORK 3u

static inline double pcf_cw_term_at(const pcf_cw_term *term, double angle_rad)
{
    return term->start_m + (term->growth_m_per_rad * angle_rad);
}

void pcf_cw_curvature_of(const pcf_context *context, const pcf_module_pair *pair,
                         pcf_cw_curvature *curvature);

/* Whether the pair's errors are so much larger than the term that they hold it already: it then
 * moves the Gaussian of the state at time 0 by a small share of a sigma, whatever drift follows.
 * The estimate is overwritten. */
bool pcf_cw_absorbs(pcf_estimate *relative, double mean_motion, double off_track_m);

/* Whether the terms that the context's motion leaves out would change the pair's probability. */
bool pcf_cw_curvature_matters(const pcf_context *context, const pcf_module_pair *pair,
                              const pcf_cw_curvature *curvature);

#endif
