/* The Gaussian's mass on the hard-body disc: Foster's integral, as in (Alfriend et al. 1999). */
#ifndef PCF_CONJUNCTION_PLANE_DISC_H
#define PCF_CONJUNCTION_PLANE_DISC_H

#include <pcflight.h>

/* Its logarithm, at most 0. The plane has its major axis first, and is not checked. */
double pcf_log_disc(const pcf_plane *plane);

/* About the most terms that its series takes, or 0 if it takes the quadrature. */
uint32_t pcf_disc_terms(const pcf_plane *plane);

#endif
