/* All forces together. */
#ifndef PCF_DYNAMICS_FORCES_FORCES_H
#define PCF_DYNAMICS_FORCES_FORCES_H

#include "dynamics/forces/interface.h"

/* From the public inputs, which must outlive a pcf_forces. A scenario's gradient is that of the
 * state's forces, as `pc` and the bounds need it. A model's is that of the covariance's. */
pcf_forces pcf_forces_of_scenario(const pcf_scenario *scenario);
pcf_forces pcf_forces_of_model(const pcf_orbit_model *model);
pcf_force_parameters pcf_parameters_of_module(const pcf_module *module);
pcf_force_parameters pcf_parameters_of_model(const pcf_orbit_model *model);

/* Whether the covariance's forces give another gradient than the state's. */
bool pcf_gradients_differ(const pcf_scenario *scenario);

/* The inputs of a force that neither list has are not checked, and never read. Process noise is in
 * no list, and always counts. */
pcf_status pcf_check_forces(const pcf_forces *forces);
pcf_status pcf_check_force_parameters(const pcf_forces *forces,
                                      const pcf_force_parameters *parameters);

/* Whether a shared force error has a variance, which then correlates all modules. */
bool pcf_forces_correlate_modules(const pcf_forces *forces);

/* Sets the variance of each of the module's constant force errors, at the error's index, and all
 * other entries to 0. */
void pcf_constant_variances(const pcf_forces *forces, const pcf_force_parameters *parameters,
                            double variances[PCF_ERRORS]);

/* In rad/s: the fastest rate at which the forces change along an orbit with this perigee. */
double pcf_fastest_force_rate(const pcf_forces *forces, const pcf_perigee *perigee);

/* The acceleration and its gradient, both without radiation. The gradient by the own errors is not
 * set. Returns false, and nothing of use, deep inside the Earth or on re-entry within a step of
 * `span_s`. */
bool pcf_accelerate(const pcf_forces *forces, const pcf_force_parameters *parameters, double span_s,
                    const double state[6], double acceleration[3], pcf_gradient *gradient);

/* Sets the gradient by the own errors, after pcf_accelerate. That by radiation's is left at 0. */
void pcf_complete_gradient(pcf_gradient *gradient);

/* The acceleration alone, without radiation, of a module whose force errors have these values. */
bool pcf_accelerate_with_errors(const pcf_forces *forces, const pcf_force_parameters *parameters,
                                double span_s, const double state[6],
                                const double errors[PCF_ERRORS], double acceleration[3]);

#endif
