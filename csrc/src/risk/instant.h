/* One instant of a piece, and the search for the instant with the most mass in the sphere. */
#ifndef PCF_INSTANT_H
#define PCF_INSTANT_H

#include "math/linear.h"
#include "math/seam.h"

typedef struct {
    double s;
    double direction[3], sigmas; /* of the separating plane; negative with the mean inside */
    double volume;               /* sqrt(det(covariance + softening I)) */
    double rate;                 /* of entries per second; negative until it is known */
    bool central;                /* the mean is within half the radius */
    bool resolved;               /* no pulse hides in the interval that ends here */
} pcf_instant;

typedef struct {
    double score; /* roughly the logarithm of the mass */
    double mean[3], margin_m;
    pcf_symmetric covariance;
} pcf_deepest;

/* The variance that a sphere blurs a position by. */
static inline double pcf_softening(double radius_m)
{
    return (0.25 * (radius_m * radius_m)) + 1e-24;
}

/* Also puts the instant in `deepest`, if it scores better. */
pcf_instant pcf_instant_at(const pcf_piece *piece, double s, double radius_m, pcf_deepest *deepest);

static inline uint32_t pcf_instant_work(const pcf_piece *piece)
{
    return 2u + (piece->columns / 6u);
}

#endif
