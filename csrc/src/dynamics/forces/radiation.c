/* The checks of radiation, and its strength on a step. */
#include "dynamics/forces/radiation.h"

#include "dynamics/forces/sun.h"
#include "math/estimate.h"
#include "math/linear.h"

/* On a black surface, one astronomical unit from the Sun. */
#define PRESSURE_N_M2 4.56e-6
/* A push that adds up to this share of the speed at apogee changes the angular momentum by at most
 * that share, and the rate at perigee by about three times as much. The steps have room for that.
 */
#define LARGEST_SPEED_SHARE 0.05

pcf_status pcf_check_radiation(const pcf_forces *forces)
{
    return pcf_check_range(forces->epoch_mjd, PCF_LEAST_EPOCH_MJD, PCF_LARGEST_EPOCH_MJD);
}

bool pcf_radiation_keeps_orbit(const pcf_force_parameters *parameters, double horizon_s,
                               double least_speed)
{
    return ((PRESSURE_N_M2 * parameters->radiation_area_to_mass_m2_kg) * horizon_s) <=
           (LARGEST_SPEED_SHARE * least_speed);
}

void pcf_sunlight_advance(const pcf_forces *forces, double end_s, pcf_sunlight *sunlight)
{
    double sun_m[3];
    pcf_sun_position(forces->epoch_mjd, end_s, sun_m);
    const double square_distance = pcf_dot(sun_m, sun_m);
    const double scale = -(PRESSURE_N_M2 * (PCF_ASTRONOMICAL_UNIT_M * PCF_ASTRONOMICAL_UNIT_M)) /
                         (square_distance * pcf_sqrt(square_distance));
    for (uint32_t i = 0u; i < 3u; i++) {
        sunlight->sun.from_m[i] = (end_s > 0.0) ? sunlight->sun.to_m[i] : sun_m[i];
        sunlight->from_push[i] = (end_s > 0.0) ? sunlight->to_push[i] : (scale * sun_m[i]);
        sunlight->sun.to_m[i] = sun_m[i];
        sunlight->to_push[i] = scale * sun_m[i];
    }
}
