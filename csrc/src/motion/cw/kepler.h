/* A pair's mean on true Kepler orbits, in closed form, from states in the RIC frame.
 *
 * The gap is given in cylindrical coordinates about the frame's orbit: the differences of the
 * modules' distances from its axis, of their angles times its radius, and of their heights above
 * its plane. Near a contact that is the Cartesian gap. Unlike that, it obeys the CW equations
 * however far along the orbit the modules are, so the errors' CW paths can be added to it. */
#ifndef PCF_MOTION_CW_KEPLER_H
#define PCF_MOTION_CW_KEPLER_H

#include "motion/relative_motion.h"

/* One module's orbit. Lengths are in radii of the frame's orbit, and time is that orbit's angle.
 * The axes are inertial, and those of the frame at time 0. */
typedef struct {
    double position[3], velocity[3]; /* at time 0 */
    double radius, axis, root_axis;  /* its distance then, the semi-major axis, and its root */
    double e_cos, e_sin; /* the eccentricity times those of the eccentric anomaly then */
} pcf_kepler_orbit;

typedef struct {
    pcf_kepler_orbit first, second;
    double frame_radius_m;
} pcf_kepler_pair;

/* The greatest size of a state that is taken, as a share of the frame's radius, with the velocity
 * per radian. It keeps the eccentricity below about 0.25. */
#define PCF_KEPLER_LARGEST_SHARE 0.05

void pcf_kepler_orbit_of(const double state_ric[6], double mean_motion, double frame_radius_m,
                         pcf_kepler_orbit *orbit);

/* The gap on each axis at the frame's angle `angle_rad`, for segments that span `span_rad`. */
void pcf_kepler_gap(const pcf_kepler_pair *pair, double angle_rad, double span_rad,
                    pcf_knot knots[3]);

#endif
