#include "dynamics/density.h"

#include "math/elementary.h"

/* 0 for a process that is not in use. */
static double correlation_time(const pcf_forces *forces, uint32_t process)
{
    return pcf_has_density_error(forces) ? forces->air->correlation_times_s[process] : 0.0;
}

static double variance_of_each(const pcf_forces *forces)
{
    double count = 0.0;
    for (uint32_t i = 0u; i < PCF_PROCESSES; i++) {
        count += (correlation_time(forces, i) > 0.0) ? 1.0 : 0.0;
    }
    return (count > 0.0) ? ((forces->air->relative_sigma * forces->air->relative_sigma) / count)
                         : 0.0;
}

/* Of the mean of a unit process over x correlation times. */
static double variance_of_mean(double x)
{
    if (x < 1e-3) {
        return 1.0 - ((x / 3.0) * (1.0 - ((x / 4.0) * (1.0 - (x / 5.0)))));
    }
    return (2.0 * (x + pcf_expm1(-x))) / (x * x);
}

void pcf_density_step_of(const pcf_forces *forces, double span_s, pcf_density_step *step)
{
    step->process_variance = variance_of_each(forces);
    step->variance = 0.0;
    for (uint32_t i = 0u; i < PCF_PROCESSES; i++) {
        const double time_s = correlation_time(forces, i);
        step->decay[i] = 0.0;
        step->share[i] = 0.0;
        if (time_s > 0.0) {
            const double x = pcf_max(span_s / time_s, 1e-100);
            step->decay[i] = pcf_exp(-x);
            step->share[i] = -pcf_expm1(-x) / x;
            step->variance += step->process_variance * variance_of_mean(x);
        }
    }
}

/* Of the coefficient of cos(k pi t / T) in a unit process, where T is x correlation times. */
static double variance_of_mode(uint32_t k, double x)
{
    if (k == 0u) {
        return variance_of_mean(x);
    }
    const double angle = (0.5 * PCF_TWO_PI) * (double)k;
    const double ratio = x / ((x * x) + (angle * angle));
    const double ends = ((k % 2u) == 0u) ? -pcf_expm1(-x) : (1.0 + pcf_exp(-x));
    return (4.0 * ratio) * (1.0 - ((2.0 * ratio) * ends));
}

void pcf_density_modes(const pcf_forces *forces, double horizon_s, double sigmas[PCF_DENSITY_MODES])
{
    for (uint32_t k = 0u; k < PCF_DENSITY_MODES; k++) {
        double variance = 0.0;
        for (uint32_t i = 0u; i < PCF_PROCESSES; i++) {
            const double time_s = correlation_time(forces, i);
            variance += (time_s > 0.0) ? variance_of_mode(k, horizon_s / time_s) : 0.0;
        }
        sigmas[k] = pcf_sqrt(variance * variance_of_each(forces));
    }
}
