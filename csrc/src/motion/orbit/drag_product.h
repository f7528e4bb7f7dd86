/* Drag is the density times a module's own coefficient, so if both are uncertain, the product of
 * their errors acts too. It gives the distribution far heavier tails than a Gaussian has: dense air
 * and a large coefficient together are likelier than the coefficient alone doing as much. */
#ifndef PCF_MOTION_ORBIT_DRAG_PRODUCT_H
#define PCF_MOTION_ORBIT_DRAG_PRODUCT_H

#include "motion/orbit/memory.h"

/* Whether the body's drag has both errors. */
static inline bool pcf_has_drag_product(const pcf_common_step *common, const pcf_body *body)
{
    return pcf_has_density_error(&common->forces) && (body->parameters.drag_sigma_fraction > 0.0);
}

static inline bool pcf_pair_has_drag_product(const pcf_pair_step *pair)
{
    return pcf_has_drag_product(pair->common, pair->first) ||
           pcf_has_drag_product(pair->common, pair->second);
}

/* Whether that of any module has. */
bool pcf_scenario_has_drag_product(const pcf_scenario *scenario);

/* For the bounds: widens the own error of a body just started, as the densest air would. */
void pcf_widen_drag_error(const pcf_common_step *common, pcf_body *body);

/* For the probes, on a coherent segment. This adds the mass at the segment's own approach to the
 * weights. */
void pcf_weigh_drag_product(const pcf_orbit_memory *memory, const pcf_approach *approach,
                            double radius_m, pcf_drag_weights *weights);

/* And this adds the product's effect to where an approach's draws are expected. */
void pcf_add_drag_product(const pcf_orbit_memory *memory, pcf_approach *approach);

#endif
