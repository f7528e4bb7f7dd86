/* The plane that best separates a Gaussian from a sphere about the origin. It touches the sphere
 * at the point of least Mahalanobis distance. */
#ifndef PCF_MATH_NEAREST_H
#define PCF_MATH_NEAREST_H

#include "math/linear.h"

/* Sets `direction` to a unit vector a that nearly maximises
 *
 *     (a' mean - radius) / sqrt(a' covariance a),
 *
 * and returns that value. Whatever a is, it is at most the distance to the sphere in sigmas. With
 * the mean inside the sphere, a points at the mean and the value is negative. The covariance may be
 * singular. */
double pcf_separating_plane(const double mean[3], const pcf_symmetric *covariance, double radius_m,
                            double direction[3]);

#endif
