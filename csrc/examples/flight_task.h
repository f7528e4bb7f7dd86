#ifndef FLIGHT_TASK_H
#define FLIGHT_TASK_H

#include <pcflight.h>

#define CLUSTER_SIZE 4u

/* The task. */
pcf_status collision_task_init(void);
void collision_task_tick(void);

/* What it needs from the rest of the flight software. */
void navigation_read(pcf_module modules[CLUSTER_SIZE], double *mean_motion_rad_s);
void guidance_report(uint32_t module, const pcf_risk *risk);

#endif
