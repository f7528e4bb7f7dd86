/* Where the Sun is, from the Astronomical Almanac's short series. The axes are the equator and
 * equinox of date. UTC stands for the series' own time: a minute moves the Sun by 0.0007 degrees.
 */
#ifndef PCF_DYNAMICS_FORCES_SUN_H
#define PCF_DYNAMICS_FORCES_SUN_H

#define PCF_ASTRONOMICAL_UNIT_M 1.495978707e11
#define PCF_SUN_RADIUS_M 6.957e8

/* From the Earth's centre, `time_s` after the epoch. */
void pcf_sun_position(double epoch_mjd, double time_s, double position_m[3]);

#endif
