/* The rules that turn what a refinement found into a pair's values and warnings. The verdict rests
 * on these. */
#ifndef PCF_RISK_REFINE_RESULT_H
#define PCF_RISK_REFINE_RESULT_H

#include <pcflight.h>

typedef struct {
    double estimate, error; /* of the probability, before they are held to the bounds */
    double aim;             /* for the error, as a share of the probability */
    double curvature_error; /* the part of the error that the probes found, or 0 without any */
    double lower;           /* from pcf_discounted_mass, for the linear errors */
    double kept_share;      /* of that, after the probes; 1 without any */
    double threshold;
    double expected_contacts, peak_time_s;
    double start_sigmas; /* negative if the mean starts inside the sphere */
} pcf_findings;

/* A lower bound on the mass inside the sphere, from its values on coarse and on fine nodes. */
double pcf_discounted_mass(double coarse_mass, double fine_mass);

/* Sets `pc`, `pc_error`, `lower`, `expected_contacts`, `peak_time_s`, PCF_HAS_PC and the warnings.
 * The pair has its `upper`, its other flags, and any published values. */
void pcf_report_findings(const pcf_findings *findings, pcf_pair_result *pair);

#endif
