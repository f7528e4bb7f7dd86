#ifndef SCENARIO_H
#define SCENARIO_H

#include "driver.h"

#define MOST_MODULES 6u

typedef struct {
    pcf_scenario scenario;
    pcf_module modules[MOST_MODULES];
    pcf_cross_covariance crosses[2];
    pcf_maneuver maneuvers[3];
} cluster;

/* A cluster under CW motion, of 2 to `most_modules` modules. */
void draw_cluster(cluster *drawn, uint32_t method, uint32_t most_modules);

void draw_atmosphere(pcf_atmosphere *air);
/* Now and then 0, which is no epoch. */
double draw_epoch(void);
/* Mostly 0. */
double draw_noise(void);

/* Forces, manoeuvres and perhaps the inertial frame, for pcf_orbit_dynamics. */
void add_orbit(cluster *drawn);

/* Now and then, breaks one module or one setting. */
void spoil_cluster(cluster *drawn);

void record_pair(const pcf_pair_result *pair);
void record_risk(const pcf_risk *risk);

#endif
