#include "avoidance/trial/slow_threat.h"

#include "conjunction/methods.h"
#include "conjunction/trust.h"
#include "math/coefficients.h"

static double period_of(const pcf_threat *threat)
{
    return PCF_TWO_PI /
           pcf_mean_motion_of(pcf_inverse_axis(threat->conjunction.first.estimate.state));
}

double pcf_slow_threat_end_s(const pcf_threat *threat)
{
    return threat->time_s + period_of(threat);
}

/* Whether the module is on one orbit from its first burn to the end, which is all that the curved
 * method can follow. */
static bool burns_once(const pcf_threat_flight *flight)
{
    const double end_s = pcf_slow_threat_end_s(flight->threat);
    uint32_t count = 0u;
    for (uint32_t i = 0u; i < flight->burns->count; i++) {
        const pcf_maneuver *burn = &flight->burns->at[i];
        count += ((burn->module == flight->threat->module) && (burn->time_s < end_s)) ? 1u : 0u;
    }
    return count == 1u;
}

double pcf_slow_threat_risk(const pcf_threat_flight *flight, const pcf_planning *planning,
                            pcf_conjunction_result *result)
{
    pcf_conjunction_memory *memory = (void *)planning->scratch;
    pcf_reset_conjunction_result(result);
    if (!burns_once(flight) ||
        (pcf_start_curved(&flight->conjunction, PCF_REPAIR_MIRRORED, memory, result) != PCF_OK)) {
        return 1.0;
    }
    result->window_start_s = flight->map.epoch_s - flight->time_s;
    result->window_end_s = period_of(flight->threat);
    pcf_assess_curved(&flight->conjunction, memory, result);
    return pcf_trusts_3d(result) ? pcf_min(result->pc_3d + result->pc_at_start, 1.0) : 1.0;
}
