/* A body is a module in flight: its mean and its covariance, carried from step to step.
 *
 * Process noise is a kick to the velocity at each end of a coast, with half of the variance that
 * the coast gains. That is the trapezoid rule for its covariance. It needs no error state, and
 * leaves the position continuous. */
#ifndef PCF_DYNAMICS_PROPAGATION_BODY_H
#define PCF_DYNAMICS_PROPAGATION_BODY_H

#include "dynamics/propagation/step.h"

/* Unless `status` is PCF_OK, only it and `module` have a meaning. */
typedef struct {
    pcf_step step; /* the last one taken; at time 0, only `to` and `to_frame` are set */
    /* The covariance of each state error with each error, at the start and at the end of the step.
     * The density's error is its mean on this step, and is not kept at the end. Each has the kick
     * of its own end. */
    double start_covariance[PCF_STATE_ERRORS][PCF_ERRORS];
    double end_covariance[PCF_STATE_ERRORS][PCF_ERRORS];
    /* The covariance of each state error with each process of the density, at the step's end. */
    double with_processes[PCF_STATE_ERRORS][PCF_DENSITY_PROCESSES];
    double force_variances[PCF_ERRORS]; /* of each force error on the step, at the error's index */
    pcf_force_parameters parameters;
    /* The orbit, as of time 0 or of the module's last burn. */
    double eccentricity, mean_motion;
    double force_rate; /* rad/s: the fastest that the forces change on it */
    /* The size of the position's error at the step's end, as a root mean square. */
    double sigma_m;
    double off_orbit_sigma_m; /* the greatest so far of its part across the velocity */
    /* At time 0: `sigma_m`, and the distance from the Earth's centre. */
    double initial_sigma_m, initial_radius_m;
    uint32_t module;
    pcf_status status;
} pcf_body;

/* Starts a body at time 0, from an estimate that has been checked. The caller sets `module`. The
 * step in hand learns which own errors and noise the body has. */
void pcf_body_start(pcf_common_step *common, const pcf_estimate *estimate_inertial,
                    const pcf_force_parameters *parameters, pcf_body *body);

/* Of each kick, on each axis. */
PCF_INLINE double pcf_kick_variance(const pcf_common_step *common, const pcf_body *body)
{
    return (0.5 * common->span_s) * body->parameters.acceleration_noise_m2_s3;
}

/* The size of the body's acceleration in full light, on a coast with radiation. */
double pcf_full_push(const pcf_common_step *common, const pcf_body *body);

/* Takes the body through the step in hand, unless it has a fault or meets one. */
void pcf_body_move(const pcf_common_step *common, pcf_stage_gradients *scratch, pcf_body *body);

/* Takes E[state error of a x state error of b transposed] from the start of the step to its end,
 * after both bodies have moved. */
void pcf_carry_cross_covariance(const pcf_common_step *common, const pcf_body *a, const pcf_body *b,
                                pcf_matrix *cross);

#endif
