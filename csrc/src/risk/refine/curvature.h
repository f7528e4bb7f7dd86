/* What the curvature of the orbit does to a refined probability, from a model's probes.
 *
 * A probe tells how far a likely trajectory truly is from where the segments put it. The mass
 * inside the sphere at that instant is worked out again with the mean moved by several times that
 * shift, both ways. The sums over all probes give the most and the least that the probability may
 * be. */
#ifndef PCF_RISK_REFINE_CURVATURE_H
#define PCF_RISK_REFINE_CURVATURE_H

#include "motion/relative_motion.h"

typedef struct {
    double radius_m;
    double linear, most, least; /* sums of the mass, up to a common factor */
    double tails;               /* of the normal tail beyond each separating plane */
} pcf_curvature_sums;

void pcf_curvature_start(pcf_curvature_sums *sums, double radius_m);
void pcf_curvature_add(pcf_curvature_sums *sums, const pcf_probe *probe);

/* The part of a probability's standard error. It is at most 1, and is 1 if the probes do not
 * account for the probability. */
double pcf_curvature_error(const pcf_curvature_sums *sums, double estimate);

/* The share of a lower bound that is left, from 0 to 1. */
double pcf_curvature_kept_share(const pcf_curvature_sums *sums);

#endif
