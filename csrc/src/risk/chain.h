/* Within an interval the sphere is put behind a plane whose normal a(s) moves linearly. The gap
 * a(s)' r(s) - R is then a polynomial of degree 6, linear in z. It cannot reach 0 unless one of
 * its seven Bernstein coefficients does, and each of those is a half-space of z. The half-spaces
 * of all intervals form one chain, and each link adds only what the one before did not cover. */
#ifndef PCF_CHAIN_H
#define PCF_CHAIN_H

#include "math/seam.h"

typedef struct {
    double from, to;            /* within the piece */
    const double *first, *last; /* the plane's unit normal at each end */
} pcf_interval;

typedef struct {
    double first, last, least; /* sigmas from z = 0 to the half-spaces, within PCF_FAR_SIGMAS */
    double turn;               /* of their normals along the chain, in radians */
} pcf_chain;

pcf_chain pcf_chain_over(const pcf_piece *piece, const pcf_interval *span, double reach_m);

/* Bounds the chance that z lies in the chain, but not in the half-space `covered` sigmas away
 * that is parallel to its first one. */
double pcf_chain_chance(const pcf_chain *chain, double covered);

static inline uint32_t pcf_chain_work(const pcf_piece *piece)
{
    return 2u + ((piece->columns + 1u) / 2u);
}

#endif
