/* Stands in for the scheduler, navigation and guidance: four modules in a string at 550 km, the
 * first two too close. Ticks until each module has a verdict. */
#include <stdio.h>

#include "flight_task.h"

static uint32_t tick, reported;

void navigation_read(pcf_module modules[CLUSTER_SIZE], double *mean_motion_rad_s)
{
    static const double in_track_m[CLUSTER_SIZE] = {0.0, 300.0, 2000.0, 4000.0};
    for (uint32_t i = 0u; i < CLUSTER_SIZE; i++) {
        modules[i].radius_m = 2.5;
        modules[i].estimate.state[1] = in_track_m[i];
        for (uint32_t axis = 0u; axis < 6u; axis++) {
            modules[i].estimate.covariance[axis][axis] = (axis < 3u) ? 12.5 : 12.5e-6;
        }
    }
    *mean_motion_rad_s = 1.0948237e-3;
}

void guidance_report(uint32_t module, const pcf_risk *risk)
{
    static const char *const verdicts[] = {"unknown", "clear", "at risk"};
    if ((reported & (1u << module)) == 0u) {
        reported |= 1u << module;
        (void)printf("tick %u: module %u is %s, pc %.1e\n", (unsigned)tick, (unsigned)module,
                     verdicts[risk->verdict], (risk->flags & PCF_HAS_PC) ? risk->pc : risk->upper);
    }
}

int main(void)
{
    const pcf_status status = collision_task_init();
    if (status != PCF_OK) {
        (void)printf("self-test: %s\n", pcf_status_name(status));
        return 1;
    }
    for (tick = 0u; reported != ((1u << CLUSTER_SIZE) - 1u); tick++) {
        collision_task_tick();
    }
    return 0;
}
