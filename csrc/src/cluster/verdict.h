/* The one rule for a cluster's verdicts: what each pair counts for, and when a module is clear. */
#ifndef PCF_CLUSTER_VERDICT_H
#define PCF_CLUSTER_VERDICT_H

#include "motion/context.h"

/* All the PCF_WARN_ flags. A module and the cluster have those of their pairs. */
#define PCF_WARNING_BITS 0xffffff00u

/* Pairs are refined in rounds, and the verdicts are judged after each. */
typedef enum {
    PCF_ROUND_SCREENING,      /* none yet: every pair has only its `upper` */
    PCF_ROUND_OVER_THRESHOLD, /* every pair whose `upper` is over the threshold */
    PCF_ROUND_OVER_SHARE,     /* an undecided module's pairs that are over their share of it */
    PCF_ROUND_LAST            /* an undecided module's pairs that are not negligible */
} pcf_refining_round;

bool pcf_needs_refining(const pcf_context *context, pcf_refining_round round,
                        const pcf_pair_result *pair);

/* Sets `pc_counted` and the flags that go with it, or a failed pair's values. */
void pcf_count_pair(const pcf_context *context, pcf_pair_result *pair);

/* The risk of no pair at all, and that risk with one more pair, which has been counted. */
void pcf_risk_start(const pcf_context *context, pcf_risk *risk);
void pcf_risk_add(pcf_risk *risk, const pcf_pair_result *pair);

/* Once all pairs are counted. A module whose verdict a later round could change gets none yet. */
void pcf_judge_module(const pcf_context *context, pcf_refining_round round, uint32_t module);

/* Once all modules are judged, puts the risk of `all_pairs` in the result, with its verdict.
 * Returns whether another round is needed. */
bool pcf_judge_cluster(const pcf_context *context, pcf_refining_round round,
                       const pcf_risk *all_pairs);

/* To be called on each pair if pcf_judge_cluster has set PCF_EARLY_EXIT. */
void pcf_count_pair_after_early_exit(pcf_pair_result *pair);

#endif
