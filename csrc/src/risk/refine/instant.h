/* One instant of a segment, and the search for the peak: the instant with the most mass inside the
 * sphere. */
#ifndef PCF_RISK_REFINE_INSTANT_H
#define PCF_RISK_REFINE_INSTANT_H

#include "math/linear.h"
#include "motion/relative_motion.h"
#include "risk/refine/tuning.h"

typedef struct {
    double s;                    /* the place in the segment, from 0 to 1 */
    double direction[3], sigmas; /* of the separating plane; negative with the mean inside */
    double volume;               /* sqrt(det(covariance + pcf_sphere_variance I)), in m^3 */
    bool central;                /* the mean is within half the radius */
    /* The integral fills these in. */
    bool hides_no_pulse; /* the interval that ends here has passed its survey */
    bool has_rate;
    double rate_per_s; /* of entries */
} pcf_instant;

/* The position at the best instant so far. */
typedef struct {
    double score; /* roughly the logarithm of the mass, plus a constant */
    double mean[3];
    double margin_m; /* of its segment */
    pcf_symmetric covariance;
} pcf_peak;

/* Keeps a volume positive when both the radius and the covariance are zero. */
#define PCF_LEAST_SPHERE_VARIANCE_M2 1e-24

/* For rough measures, the sphere is treated as a Gaussian whose sigma is half its radius. A
 * covariance much thinner than that then counts as no thinner. */
static inline double pcf_sphere_variance(double radius_m)
{
    return (0.25 * (radius_m * radius_m)) + PCF_LEAST_SPHERE_VARIANCE_M2;
}

/* The `volume` of an instant. */
double pcf_spread_volume(const pcf_symmetric *covariance, double radius_m);

/* Also makes the instant the peak, if it scores better. */
pcf_instant pcf_instant_at(const pcf_segment *segment, double s, double radius_m, pcf_peak *peak);

static inline uint32_t pcf_instant_work(const pcf_segment *segment)
{
    return PCF_INSTANT_WORK + (segment->columns / PCF_INSTANT_COLUMNS_PER_WORK);
}

#endif
