/* From inertial states and covariances to the encounter plane. Arguments are not checked. */
#ifndef PCF_CONJUNCTION_PLANE_PROJECTION_H
#define PCF_CONJUNCTION_PLANE_PROJECTION_H

#include <pcflight.h>
#include <stdbool.h>

typedef struct {
    double xx, xy, yy;
} pcf_plane_covariance;

/* The encounter on two arbitrary axes, x and y, normal to the relative velocity. The objects'
 * covariances are kept apart so that each can be scaled: with factors c and d on their sigmas, the
 * relative covariance is c^2 first + d^2 second - c d cross. */
typedef struct {
    double miss_xy_m[2];
    pcf_plane_covariance first, second;
    pcf_plane_covariance cross; /* the cross-covariance plus its transpose */
    double hbr_m;
} pcf_projection;

/* The axes x and y: two unit vectors that make a right-handed frame with the relative velocity. */
void pcf_plane_axes(const double velocity_inertial[3], double x_inertial[3], double y_inertial[3]);

/* `joint_inertial` is the 6x6 covariance of both positions. The relative velocity is not zero. */
void pcf_project(const double relative_inertial[6], const double *joint_inertial, double hbr_m,
                 pcf_projection *projection);

/* The plane with the first object's sigmas divided by `ratio` and the second's multiplied by it.
 * Returns whether it was flat, so that its minor sigma had to be raised. */
bool pcf_principal_plane(const pcf_projection *projection, double ratio, pcf_plane *plane);

#endif
