/* One true trajectory of a module: its state alone, flown without linearising and with given
 * errors. It takes the steps of a propagator, whose bodies it leaves alone. */
#ifndef PCF_DYNAMICS_PROPAGATION_TRAJECTORY_H
#define PCF_DYNAMICS_PROPAGATION_TRAJECTORY_H

#include "dynamics/propagation/step.h"

/* A part of the coast in hand, by places from 0 at its start to 1 at its end. */
typedef struct {
    double from, to;
} pcf_step_part;

/* Takes a position and a velocity through that part, forwards or backwards, and sets the
 * acceleration at its end. Of `errors`, only the force errors are read. Returns false, and nothing
 * of use, if the module reaches the ground or re-enters. */
bool pcf_coast_trajectory(const pcf_common_step *common, const pcf_force_parameters *parameters,
                          const double errors[PCF_ERRORS], pcf_step_part part,
                          double kinematics[PCF_KINEMATICS]);

/* Adds an impulse in the state's own RIC axes. False, with no change, if it has none. */
bool pcf_burn_trajectory(const double delta_v_ric[3], double state[6]);

#endif
