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
    /* Sums of the mass, up to a common factor. All but the first have the probes' gains. */
    double linear, corrected, most, least;
    double gross; /* the greatest chance of a contact that a gross shift leaves open */
    double tails; /* of the normal tail beyond each separating plane */
} pcf_curvature_sums;

typedef struct {
    double gain;       /* the factor on the estimate */
    double error;      /* a part of its standard error, at most 1 */
    double kept_share; /* of a lower bound, from 0 to 1 */
} pcf_curvature_effect;

void pcf_curvature_start(pcf_curvature_sums *sums, double radius_m);
void pcf_curvature_add(pcf_curvature_sums *sums, const pcf_probe *probe);

/* If the probes do not account for the estimate, its error is 1 and nothing is kept. */
pcf_curvature_effect pcf_curvature_effect_of(const pcf_curvature_sums *sums, double estimate);

#endif
