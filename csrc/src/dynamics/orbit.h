/* Modules on real orbits, moved together through the steps of one grid.
 *
 * A step is a stretch of coasting or one manoeuvre. Either way it gives each module a leg: its
 * mean at both ends, and the linear map from its errors at the start to those at the end. */
#ifndef PCF_ORBIT_H
#define PCF_ORBIT_H

#include "dynamics/density.h"
#include "dynamics/frames.h"
#include "math/lanes.h"

/* Position, velocity and acceleration. */
#define PCF_JET 9u
#define PCF_STAGES 12u
/* Just under 32 steps to an orbit. */
#define PCF_STEP_ANGLE_RAD 0.2

typedef struct {
    double from[PCF_JET], to[PCF_JET];
    pcf_ric frames[2]; /* at `from` and `to` */
    pcf_gradient start;
    double end[PCF_JET][PCF_MAX_LANES]; /* the derivative of `to` by each error at the start */
    double kicks[3][3];                 /* the velocity's one-sigma errors from a manoeuvre */
} pcf_leg;

typedef struct {
    pcf_leg leg;
    double before[6][6], after[6][6];        /* the covariance at the leg's ends */
    double with_density[6];                  /* of `before` with the density's error on the leg */
    double with_processes[6][PCF_PROCESSES]; /* of `after` with each process at the leg's end */
    double area_to_mass;
    double rate;                      /* rad/s: what the grid must resolve on this orbit */
    double eccentricity, mean_motion; /* as of the last manoeuvre */
    double sigma_m;                   /* of the position, all axes together */
    double off_orbit_m; /* the greatest sigma so far of an error that does not follow the orbit */
    uint32_t module;
    pcf_status status;
} pcf_body;

typedef struct {
    pcf_forces forces;
    const pcf_maneuver *maneuvers;
    pcf_body *bodies;
    uint32_t maneuver_count, body_count, lanes;
    double step_angle_rad; /* a step turns the fastest body by at most this much */
    double horizon_s;
    /* The coast in hand, between two manoeuvres, in equal steps. */
    double coast_start_s, coast_end_s, rate;
    uint32_t coast_steps, coast_step;
    const pcf_maneuver *last_burn;
    /* The step in hand. */
    const pcf_maneuver *burn; /* null while coasting */
    double start_s, end_s, span_s;
    pcf_density_step density;
} pcf_convoy;

/* Room for one leg's integration. */
typedef struct {
    pcf_gradient gradients[PCF_STAGES + 1u];
} pcf_stages;

/* The caller sets the fields down to `horizon_s`, and starts each body. */
void pcf_convoy_start(pcf_convoy *convoy);

/* Takes the next step in hand, or returns false at the horizon. */
bool pcf_convoy_advance(pcf_convoy *convoy);

/* Whether the manoeuvre comes before the horizon and moves one of the bodies. */
bool pcf_convoy_flies(const pcf_convoy *convoy, const pcf_maneuver *burn);

/* 1 / semi-major axis: positive for a bound orbit. 0 for a state below the ground. */
double pcf_inverse_axis(const double state[6]);

/* Sets the body's status, rate and eccentricity from the state at the end of its leg. */
void pcf_body_survey(const pcf_convoy *convoy, pcf_body *body);

/* From a checked inertial estimate. */
void pcf_body_start(const pcf_convoy *convoy, const pcf_estimate *estimate, double area_to_mass,
                    pcf_body *body);

/* Through the step in hand, if its status is and stays PCF_OK. */
void pcf_body_move(const pcf_convoy *convoy, pcf_stages *stages, pcf_body *body);

/* E[error of a x error of b transposed], in place, from the start of their legs to the end. */
void pcf_carry_covariance(const pcf_convoy *convoy, const pcf_body *a, const pcf_body *b,
                          double covariance[6][6]);

/* Fill a leg from the position, velocity and frame at its start. Coasting returns false on decay.
 */
bool pcf_leg_coast(const pcf_convoy *convoy, double area_to_mass, pcf_stages *stages, pcf_leg *leg);
void pcf_leg_burn(const pcf_maneuver *burn, pcf_leg *leg); /* null: another module burns */

typedef struct {
    double at[PCF_ERRORS][PCF_MAX_LANES];
} pcf_error_table;

/* From E[a b'] of all errors at the start of two legs, to E[b a'] of the states at their end. */
PCF_DECLARE_WIDE(pcf_legs_carry, (const pcf_leg *a, const pcf_leg *b, pcf_error_table *table));

/* Sets leg->end from the gradients along the mean. */
PCF_DECLARE_WIDE(pcf_leg_vary, (const pcf_stages *stages, double span_s, pcf_leg *leg));

#endif
