/* The error states of a module. Every size that depends on their number is derived from here.
 *
 * A module's errors are, in this order:
 *
 *     state errors           position and velocity, in inertial axes
 *     shared force errors    one value for all modules, so they correlate the modules
 *     own force errors       one value for each module, independent of the other modules'
 *
 * A force error is the relative error of a force, or of a factor in it. Force errors are
 * independent of each other and of the state at time 0. The density's error varies in time
 * (forces/density.h). Any other is a constant, whose variance pcf_constant_variances gives.
 *
 * Own errors cost work only if some module has one. So a flight has a count of the errors in use,
 * which ends with the last own error that has a variance, and nothing reads an error beyond it. */
#ifndef PCF_DYNAMICS_ERRORS_H
#define PCF_DYNAMICS_ERRORS_H

#include "math/invariant.h"
#include "math/lanes.h"

/* To add an error, raise one of these counts, and give the error its index below. */
#define PCF_SHARED_FORCE_ERRORS 1u
#define PCF_OWN_FORCE_ERRORS 2u

#define PCF_STATE_ERRORS 6u
#define PCF_FIRST_OWN_ERROR (PCF_STATE_ERRORS + PCF_SHARED_FORCE_ERRORS)
#define PCF_ERRORS (PCF_FIRST_OWN_ERROR + PCF_OWN_FORCE_ERRORS)

/* Shared errors count from PCF_STATE_ERRORS, and own errors from PCF_FIRST_OWN_ERROR. */
#define PCF_DENSITY_ERROR PCF_STATE_ERRORS
#define PCF_DRAG_ERROR PCF_FIRST_OWN_ERROR
#define PCF_RADIATION_ERROR (PCF_FIRST_OWN_ERROR + 1u)
#define PCF_FIRST_CONSTANT_ERROR (PCF_DENSITY_ERROR + 1u)
PCF_STATIC_INVARIANT(pcf_the_density_error_is_shared, PCF_DENSITY_ERROR < PCF_FIRST_OWN_ERROR);

/* The length of an array of `count` values that the widest lanes may run over. */
#define PCF_PADDED(count) ((((count) + (PCF_MAX_LANES - 1u)) / PCF_MAX_LANES) * PCF_MAX_LANES)
#define PCF_PADDED_ERRORS PCF_PADDED(PCF_ERRORS)

/* The dot product of a module's first `count` errors with a row of derivatives by those errors. The
 * terms are added in pairs, so that the CPU can overlap the additions.
 *
 * Inner loops that call this are compiled twice: for any count, and for PCF_FIRST_OWN_ERROR as a
 * constant, which leaves no trace of the own errors. */
PCF_INLINE pcf_lane pcf_apply_row(const double row[PCF_ERRORS], const pcf_lane errors[PCF_ERRORS],
                                  uint32_t count)
{
    PCF_INVARIANT((count >= PCF_FIRST_OWN_ERROR) && (count <= PCF_ERRORS));
    pcf_lane from_forces = row[PCF_DENSITY_ERROR] * errors[PCF_DENSITY_ERROR];
    for (uint32_t k = PCF_FIRST_CONSTANT_ERROR; (k < PCF_ERRORS) && (k < count); k++) {
        from_forces += row[k] * errors[k];
    }
    return (((row[0] * errors[0]) + (row[1] * errors[1])) +
            ((row[2] * errors[2]) + (row[3] * errors[3]))) +
           (((row[4] * errors[4]) + (row[5] * errors[5])) + from_forces);
}

#endif
