/* From inertial states and covariances to the encounter plane, and on to its principal axes. */
#include "conjunction/plane/projection.h"

#include "math/direction.h"
#include "math/limits.h"

/* Variances are rounded to 1e-16 of the largest, so a minor sigma below this share of the major
 * one is round-off. */
#define LEAST_SIGMA_RATIO 1e-8
#define LEAST_VARIANCE_M2 (PCF_LEAST_PLANE_SIGMA_M * PCF_LEAST_PLANE_SIGMA_M)
/* A circular covariance has no principal axes. This floor makes it keep x and y. */
#define LEAST_EIGENVECTOR_M2 1e-100

/* The length of a row of the joint covariance of the two positions. */
#define JOINT_WIDTH ((size_t)6u)

void pcf_plane_axes(const double velocity_inertial[3], double x_inertial[3], double y_inertial[3])
{
    /* Any direction off the velocity would do. The inertial axis furthest from it loses least. */
    double along[3];
    double furthest[3] = {0.0, 0.0, 0.0};
    uint32_t least = 0u;
    for (uint32_t i = 0u; i < 3u; i++) {
        along[i] = velocity_inertial[i];
        least = (pcf_abs(velocity_inertial[i]) < pcf_abs(velocity_inertial[least])) ? i : least;
    }
    furthest[least] = 1.0;
    pcf_normalise(along);
    pcf_cross(furthest, along, x_inertial);
    pcf_normalise(x_inertial);
    pcf_cross(along, x_inertial, y_inertial);
}

/* a' B b for the 3x3 block B of the joint covariance that starts at `block`. */
static double bilinear(const double a[3], const double *block, const double b[3])
{
    const double product[3] = {pcf_dot(block, b), pcf_dot(&block[JOINT_WIDTH], b),
                               pcf_dot(&block[2u * JOINT_WIDTH], b)};
    return pcf_dot(a, product);
}

/* The block plus its transpose, times `weight`, on the axes x and y. */
static pcf_plane_covariance project_block(const double *block, const double x[3], const double y[3],
                                          double weight)
{
    const pcf_plane_covariance covariance = {2.0 * weight * bilinear(x, block, x),
                                             weight *
                                                 (bilinear(x, block, y) + bilinear(y, block, x)),
                                             2.0 * weight * bilinear(y, block, y)};
    return covariance;
}

void pcf_project(const double relative_inertial[6], const double *joint_inertial, double hbr_m,
                 pcf_projection *projection)
{
    double x_inertial[3];
    double y_inertial[3];
    pcf_plane_axes(&relative_inertial[3], x_inertial, y_inertial);
    /* Dropping the part along the velocity moves to the true closest approach. */
    projection->miss_xy_m[0] = pcf_dot(relative_inertial, x_inertial);
    projection->miss_xy_m[1] = pcf_dot(relative_inertial, y_inertial);
    projection->first = project_block(joint_inertial, x_inertial, y_inertial, 0.5);
    projection->second =
        project_block(&joint_inertial[(3u * JOINT_WIDTH) + 3u], x_inertial, y_inertial, 0.5);
    projection->cross = project_block(&joint_inertial[3], x_inertial, y_inertial, 1.0);
    projection->hbr_m = hbr_m;
}

static pcf_plane_covariance relative_covariance(const pcf_projection *projection, double ratio)
{
    const pcf_plane_covariance *first = &projection->first;
    const pcf_plane_covariance *second = &projection->second;
    const double square = ratio * ratio;
    const pcf_plane_covariance relative = {
        ((first->xx / square) + (second->xx * square)) - projection->cross.xx,
        ((first->xy / square) + (second->xy * square)) - projection->cross.xy,
        ((first->yy / square) + (second->yy * square)) - projection->cross.yy};
    return relative;
}

bool pcf_principal_plane(const pcf_projection *projection, double ratio, pcf_plane *plane)
{
    const pcf_plane_covariance relative = relative_covariance(projection, ratio);
    const double xy = relative.xy;
    const double half_gap = 0.5 * (relative.xx - relative.yy);
    const double root = pcf_sqrt((half_gap * half_gap) + (xy * xy));
    /* The minor variance comes from the determinant, since the mean less `root` would cancel. */
    const double major = pcf_max((0.5 * (relative.xx + relative.yy)) + root, LEAST_VARIANCE_M2);
    const double minor = pcf_min(((relative.xx * relative.yy) - (xy * xy)) / major, major);
    const double least_minor =
        pcf_max((LEAST_SIGMA_RATIO * LEAST_SIGMA_RATIO) * major, LEAST_VARIANCE_M2);
    /* The major axis is along (larger, xy) if x has the greater variance, or else (xy, larger). */
    const double larger = pcf_max(pcf_abs(half_gap) + root, LEAST_EIGENVECTOR_M2);
    const double length = pcf_sqrt((larger * larger) + (xy * xy));
    const double cosine = ((half_gap < 0.0) ? xy : larger) / length;
    const double sine = ((half_gap < 0.0) ? larger : xy) / length;
    const double *miss_xy_m = projection->miss_xy_m;
    plane->miss_m[0] = (cosine * miss_xy_m[0]) + (sine * miss_xy_m[1]);
    plane->miss_m[1] = (cosine * miss_xy_m[1]) - (sine * miss_xy_m[0]);
    plane->sigma_m[0] = pcf_sqrt(major);
    plane->sigma_m[1] = pcf_sqrt(pcf_max(minor, least_minor));
    plane->hbr_m = projection->hbr_m;
    return minor < least_minor;
}
