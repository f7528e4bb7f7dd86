/* What the parts of the orbit model cost, in the unit of pcf_resume: about 1,100 instructions of
 * LEON3. The charges are measured, so measure them again after adding a force or an error:
 * `python -m bench.budgets.profile` prints the instructions that each job takes per unit. */
#ifndef PCF_MOTION_ORBIT_WORK_H
#define PCF_MOTION_ORBIT_WORK_H

#include "dynamics/forces/shadow.h"
#include "motion/context.h"
#include "motion/orbit/group.h"

/* A call that does little more than look at a status or go on to the next stage. */
#define PCF_ORBIT_VISIT_WORK 1u
/* Taking one covariance at time 0 to inertial axes, and starting its body. */
#define PCF_ORBIT_START_WORK 8u

/* Choosing the next burn or coast, and searching the bodies and manoeuvres for it. */
#define PCF_ORBIT_PLAN_WORK 3u
#define PCF_ORBIT_SEARCHED_PER_WORK 16u
/* Moving one body through a step. */
#define PCF_ORBIT_COAST_WORK(own_errors) (45u + (6u * (own_errors)))
#define PCF_ORBIT_BURN_WORK 12u
/* With radiation: the Sun on a step, one body's light and push, and its mean flown again. */
#define PCF_ORBIT_SUN_WORK 1u
#define PCF_ORBIT_LIGHT_WORK(looks) (2u + (((looks)*2u) / 7u))
#define PCF_ORBIT_SECOND_MEAN_WORK 12u

/* For one pair on one step: */
#define PCF_ORBIT_FAR_TEST_WORK 2u /* the bound from lengths alone */
#define PCF_ORBIT_CARRY_WORK 3u    /* carrying the cross-covariance */
#define PCF_ORBIT_MEAN_WORK 5u     /* the frame, the mean's curve and the margin */
#define PCF_ORBIT_FACTOR_WORK(own_errors)                                                          \
    (12u + (2u * (own_errors))) /* factoring the joint covariance */
#define PCF_ORBIT_PIVOTS_WORK(own_errors)                                                          \
    (30u + (17u * (own_errors))) /* and again with pivots, if that failed */
#define PCF_ORBIT_COLUMN_WORK 3u /* taking one column through the step */
#define PCF_ORBIT_CURVES_WORK(columns) (1u + ((columns) / 4u)) /* fitting their quintics */
#define PCF_ORBIT_BEND_WORK 1u
#define PCF_ORBIT_FULL_BLOCK_WORK 51u /* the mean and covariance at PCF_BLOCK_STEPS times */
#define PCF_ORBIT_RADIATION_MARGIN_WORK 1u
#define PCF_ORBIT_KICK_MARGIN_WORK 2u

/* For a coherent track: the density's modes, counting the errors of the manoeuvres, clearing a
 * group of columns, and what one costs on a step besides its columns. */
#define PCF_ORBIT_CLEAR_WORK 1u
#define PCF_ORBIT_MODES_WORK 10u
#define PCF_ORBIT_MANEUVERS_PER_WORK 8u
#define PCF_ORBIT_GROUP_WORK 5u

/* For the probes: trying a place on a segment, and drawing errors for an approach. Then one
 * module's flight through a step, what sunlight adds to that, and its start from orbital elements.
 */
#define PCF_ORBIT_AIM_WORK(columns) (4u + ((columns) / 4u))
#define PCF_ORBIT_AIM_DRAW_WORK(columns) (5u + ((columns) / 3u))
#define PCF_ORBIT_FLIGHT_WORK(columns) (12u + ((columns) / 8u))
#define PCF_ORBIT_FLIGHT_LIGHT_WORK                                                                \
    (PCF_ORBIT_LIGHT_WORK(PCF_MOST_LOOKS) + PCF_ORBIT_SECOND_MEAN_WORK)
#define PCF_ORBIT_FLIGHT_START_WORK 10u
/* What the product of the drag's errors does to an approach's draws, and to a segment's mass. */
#define PCF_ORBIT_PRODUCT_WORK 7u
#define PCF_ORBIT_WEIGH_WORK 70u

/* The largest jobs, which grow with the number of errors. If one outgrows a slice, split it into
 * stages or raise the least slice. */
#define PCF_ORBIT_BODY_JOB                                                                         \
    (PCF_ORBIT_COAST_WORK(PCF_OWN_FORCE_ERRORS) + PCF_ORBIT_LIGHT_WORK(PCF_MOST_LOOKS) +           \
     PCF_ORBIT_SECOND_MEAN_WORK)
#define PCF_ORBIT_FACTOR_JOB                                                                       \
    (PCF_ORBIT_FACTOR_WORK(PCF_OWN_FORCE_ERRORS) + PCF_ORBIT_PIVOTS_WORK(PCF_OWN_FORCE_ERRORS) +   \
     PCF_ORBIT_CLEAR_WORK)
#define PCF_ORBIT_SEGMENT_JOB                                                                      \
    (PCF_ORBIT_CARRY_WORK + PCF_ORBIT_MEAN_WORK + PCF_ORBIT_RADIATION_MARGIN_WORK +                \
     PCF_ORBIT_KICK_MARGIN_WORK + (PCF_ORBIT_COLUMN_WORK * PCF_PAIR_ERRORS) +                      \
     PCF_ORBIT_CURVES_WORK(PCF_PAIR_ERRORS) + PCF_ORBIT_BEND_WORK + PCF_ORBIT_VISIT_WORK)
#define PCF_ORBIT_GROUP_JOB (PCF_ORBIT_GROUP_WORK + (PCF_ORBIT_COLUMN_WORK * PCF_GROUP))
PCF_STATIC_INVARIANT(pcf_raise_PCF_MIN_SLICE_WORK, (PCF_ORBIT_BODY_JOB <= PCF_LARGEST_JOB) &&
                                                       (PCF_ORBIT_FACTOR_JOB <= PCF_LARGEST_JOB) &&
                                                       (PCF_ORBIT_SEGMENT_JOB <= PCF_LARGEST_JOB) &&
                                                       (PCF_ORBIT_GROUP_JOB <= PCF_LARGEST_JOB));

#endif
