/* The pressure of sunlight on a sphere, along the line from the Sun to the Earth:
 *
 *     acceleration = -P (1 au / |s|)^2 C L s / |s|
 *
 * s is the Sun's position, and L the lit fraction (shadow.h). C is the module's reflectivity
 * coefficient x area / mass, which is constant and may have an error of its own. That error counts
 * whether the state's forces or the covariance's have radiation.
 *
 * The force has no gradient by the state: an error of position is taken not to move an eclipse. */
#ifndef PCF_DYNAMICS_FORCES_RADIATION_H
#define PCF_DYNAMICS_FORCES_RADIATION_H

#include "dynamics/forces/interface.h"
#include "dynamics/forces/shadow.h"

/* The Sun on a step, and the acceleration in full light for each m^2/kg at both ends. */
typedef struct {
    pcf_sun_path sun;
    double from_push[3], to_push[3];
} pcf_sunlight;

pcf_status pcf_check_radiation(const pcf_forces *forces);

/* Whether radiation is too weak to change an orbit by much within the horizon. The steps are sized
 * for the orbit at the start. `least_speed` is the module's at apogee. */
bool pcf_radiation_keeps_orbit(const pcf_force_parameters *parameters, double horizon_s,
                               double least_speed);

/* Makes the last end the start, and sets the new end. Call it with time 0 before the first step. */
void pcf_sunlight_advance(const pcf_forces *forces, double end_s, pcf_sunlight *sunlight);

/* The acceleration for each m^2/kg in full light, at the place s from 0 to 1 on the step. */
static inline void pcf_push_at(const pcf_sunlight *sunlight, double s, double push[3])
{
    for (uint32_t i = 0u; i < 3u; i++) {
        push[i] = ((1.0 - s) * sunlight->from_push[i]) + (s * sunlight->to_push[i]);
    }
}

/* The module's acceleration at that place. */
static inline void pcf_radiation_at(const pcf_sunlight *sunlight, const pcf_light *light,
                                    const pcf_force_parameters *parameters, double s,
                                    double acceleration[3])
{
    const double *terms = light->terms;
    const double lit = terms[0] + (s * (terms[1] + (s * (terms[2] + (s * terms[3])))));
    pcf_push_at(sunlight, s, acceleration);
    for (uint32_t i = 0u; i < 3u; i++) {
        acceleration[i] *= lit * parameters->radiation_area_to_mass_m2_kg;
    }
}

#endif
