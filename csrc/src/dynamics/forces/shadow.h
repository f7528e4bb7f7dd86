/* The conical shadow of a spherical Earth without air, along one step of a module's path.
 *
 * The lit fraction is a ramp in the Sun's height over the Earth's limb. A low orbit crosses that
 * ramp in 8 s and takes 180 s for a step, so the integrator must not sample it. It gets the cubic
 * in time that has the same first four moments. That moves the module to nearly the same state at
 * the step's end, and a segment's quintic can follow it exactly. */
#ifndef PCF_DYNAMICS_FORCES_SHADOW_H
#define PCF_DYNAMICS_FORCES_SHADOW_H

#include <stdbool.h>
#include <stdint.h>

#define PCF_LIGHT_TERMS 4u

/* The Sun's position at both ends of a step. It moves in a straight line between them. */
typedef struct {
    double from_m[3], to_m[3];
} pcf_sun_path;

static inline void pcf_sun_at(const pcf_sun_path *sun, double s, double position_m[3])
{
    for (uint32_t i = 0u; i < 3u; i++) {
        position_m[i] = ((1.0 - s) * sun->from_m[i]) + (s * sun->to_m[i]);
    }
}

/* A module's position, velocity and acceleration at both ends of a step. */
typedef struct {
    const double *from, *to;
    double span_s;
} pcf_path;

typedef struct {
    double terms[PCF_LIGHT_TERMS]; /* of the cubic in s from 0 to 1, lowest power first */
    uint32_t looks;                /* at how many places the Sun's height was worked out */
    bool varies;                   /* false if the step lies wholly in light or in the umbra */
} pcf_light;

/* The most that `looks` can be. */
#define PCF_MOST_LOOKS 65u

/* A constant light: 1 if the Sun's centre is in sight from the position at the start, and else 0.
 */
pcf_light pcf_light_at_start(const pcf_sun_path *sun, const double position[3]);

pcf_light pcf_light_along(const pcf_sun_path *sun, const pcf_path *path);

/* The lit fractions of two places at this distance from the Earth's centre differ by at most their
 * distance over this width. */
double pcf_penumbra_width(double radius_m);

#endif
