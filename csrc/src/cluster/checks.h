/* The checks of a call, and of the modules and pairs in it. */
#ifndef PCF_CLUSTER_CHECKS_H
#define PCF_CLUSTER_CHECKS_H

#include "motion/model.h"

/* A pair's share of the threshold is the threshold over the number of a module's pairs. The
 * context's `negligible` is this many times less, so all such pairs together use up 1% of the
 * threshold. */
#define PCF_NEGLIGIBLE_PER_SHARE 100.0

/* The scenario's model of motion. Its module count is in range. */
const pcf_dynamics *pcf_model_of(const pcf_scenario *scenario);

/* The model that refines a pair which is beyond that one: itself, if there is no other. */
const pcf_dynamics *pcf_fallback_of(const pcf_scenario *scenario, const pcf_dynamics *model);

/* The value of pcf_result.motion for a model. */
uint32_t pcf_motion_of(const pcf_dynamics *model);

/* Checks all but the estimates. Fills the context, but leaves its result, table and memory null. */
pcf_status pcf_make_context(const pcf_scenario *scenario, pcf_context *context);

/* Checks which modules the cross-covariances name, and fills `cross_of_pair`, which has an entry
 * for each pair. */
pcf_status pcf_index_crosses(const pcf_scenario *scenario, uint32_t *cross_of_pair);

pcf_status pcf_check_module(const pcf_module *module);

/* For two modules that passed their own checks. */
pcf_status pcf_check_pair(const pcf_scenario *scenario, const pcf_module_pair *pair);

#endif
