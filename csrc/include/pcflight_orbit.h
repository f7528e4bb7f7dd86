/* Real orbits: J2, drag, density error and manoeuvres. */
#ifndef PCFLIGHT_ORBIT_H
#define PCFLIGHT_ORBIT_H

#include <pcflight.h>

#ifdef __cplusplus
extern "C" {
#endif

/* BEGIN DECLARATIONS */

/* ---- Real orbits ------------------------------------------------------------------------ */

/* Inertial axes have their origin at the Earth's centre and z along its spin. */

#define PCF_MAX_MANEUVERS 256

/* For pcf_scenario.dynamics: motion under point mass and the chosen forces, on any bound orbit.
 *
 * The RIC frame's orbit starts at its ascending node. In the inertial frame, "one orbit" is that
 * of the first module that is bound and above the ground. A manoeuvre is in its module's own RIC
 * axes, and is left out from the horizon on. The density's error counts if either set of forces
 * has drag. A module gets PCF_ORBIT_DECAYED if it reaches the ground or re-enters within the
 * horizon, and PCF_ORBIT_NOT_BOUND if it has escape speed, at the start or after a manoeuvre.
 *
 * The bounds hold for errors linearised about each module's path, with `upper` widened for what
 * that leaves out. Work grows with the angular rate at the lowest perigee. */
const pcf_dynamics *pcf_orbit_dynamics(void);

typedef struct {
    uint32_t state_forces; /* PCF_FORCE_ bits */
    uint32_t covariance_forces;
    double drag_area_to_mass_m2_kg;
    pcf_atmosphere atmosphere;
    double reserved[4];
} pcf_orbit_model;

#define PCF_PROPAGATE_WORKSPACE_DOUBLES 640

/* An inertial estimate `time_s` later (not negative, within PCF_MAX_STEPS steps of about 1/32
 * orbit). The density's error is taken as independent of `from`. `transition`, unless null,
 * gets the derivative of the new state by the old under the covariance's forces. `to` may be
 * `from`. The outputs are left alone on failure. */
pcf_status pcf_orbit_propagate(const pcf_estimate *from, const pcf_orbit_model *model,
                               double time_s, pcf_estimate *to, double transition[6][6],
                               double *workspace, size_t workspace_doubles);

/* Between an inertial estimate and one in the RIC frame of `reference`, an inertial state taken
 * as exact. The frame turns at |r x v| / |r|^2 about its cross-track axis. PCF_OUT_OF_RANGE if
 * the reference has no orbital plane. `to` may be `from`, and is left alone on failure. */
pcf_status pcf_inertial_to_ric(const double reference[6], const pcf_estimate *from,
                               pcf_estimate *to);
pcf_status pcf_ric_to_inertial(const double reference[6], const pcf_estimate *from,
                               pcf_estimate *to);

/* END DECLARATIONS */

/* Enough workspace for pcf_orbit_dynamics(), with any cross-covariances, as a constant. */
#define PCF_ORBIT_WORKSPACE_DOUBLES(modules, maneuvers)                                            \
    (PCF_WORKSPACE_DOUBLES(modules, 0u) + 3000u + (50u * PCF_PAIR_COUNT((size_t)(modules))) +      \
     (230u * (((size_t)(maneuvers) < 16u) ? (size_t)(maneuvers) : 16u)))

#ifdef __cplusplus
}
#endif

#endif
