/* One module's step: a stretch of coasting, or a burn, which takes no time. Either way it gives the
 * mean at both ends, and the linear map from the errors at the start to those at the end.
 *
 * In this folder and in motion/orbit, "step" always means this. Vectors are in inertial axes unless
 * their name says otherwise. */
#ifndef PCF_DYNAMICS_PROPAGATION_STEP_H
#define PCF_DYNAMICS_PROPAGATION_STEP_H

#include "dynamics/forces/density.h"
#include "dynamics/forces/radiation.h"
#include "dynamics/frames.h"
#include "dynamics/propagation/runge_kutta.h"

/* Kinematics are a position, a velocity and an acceleration, which start at these indices. */
#define PCF_KINEMATICS 9u
#define PCF_VELOCITY 3u
#define PCF_ACCELERATION 6u

/* The angle that an orbit turns in a step of full accuracy: just under 32 steps to an orbit. The
 * errors in docs/orbit-margins.md are stated for it. */
#define PCF_STEP_ANGLE_RAD 0.2

/* What all modules have in common on the step in hand. */
typedef struct {
    pcf_forces forces;
    double horizon_s;
    uint32_t lanes;
    uint32_t own_errors;      /* how many are in use; see errors.h */
    bool has_noise;           /* whether any module has process noise */
    const pcf_maneuver *burn; /* null while coasting */
    double start_s, end_s, span_s;
    double rate; /* rad/s: the fastest module's `force_rate`, for which the span was chosen */
    double longest_span_s; /* so far */
    pcf_density_step density;
    pcf_sunlight sunlight; /* only with radiation */
} pcf_common_step;

PCF_INLINE uint32_t pcf_error_count(const pcf_common_step *common)
{
    return PCF_FIRST_OWN_ERROR + common->own_errors;
}

PCF_INLINE bool pcf_has_radiation(const pcf_common_step *common)
{
    return pcf_uses_force(&common->forces, (uint32_t)PCF_FORCE_RADIATION);
}

/* A burn sets no accelerations and no `start_gradient`, and only a burn sets `burn_errors`. */
typedef struct {
    double from[PCF_KINEMATICS], to[PCF_KINEMATICS];
    pcf_ric from_frame, to_frame;
    pcf_gradient start_gradient;
    /* transition[i][k] is the derivative of to[i] by error k at the start. */
    double transition[PCF_KINEMATICS][PCF_PADDED_ERRORS];
    /* Row k is the change of velocity from a one-sigma error of the burn along RIC axis k. */
    double burn_errors[3][3];
    pcf_light light; /* of a coast with radiation */
} pcf_step;

/* Scratch for a coast: the gradient at each stage of the integrator, and at the end. */
typedef struct {
    pcf_gradient at[PCF_STAGES + 1u];
} pcf_stage_gradients;

/* Fills a step from its position, velocity and frame at the start. Returns false, and nothing of
 * use, if the module reaches the ground or re-enters. */
bool pcf_step_coast(const pcf_common_step *common, const pcf_force_parameters *parameters,
                    pcf_stage_gradients *gradients, pcf_step *step);

/* At the end of a coast of `span_s` between these two states, or at a perigee within it. */
bool pcf_touches_ground(const double from[6], const double to[6], double span_s);

/* These two expect the state and the frame at the end to equal those at the start. A burn changes
 * the velocity and leaves `to_frame` to the caller. A module waits while another one burns. */
void pcf_step_burn(const pcf_maneuver *burn, pcf_step *step);
void pcf_step_wait(pcf_step *step);

#endif
