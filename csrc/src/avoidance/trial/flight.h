/* A threat's conjunction after burns, flown without linearising.
 *
 * The module is taken back from the message's state to each burn and forward again, under two-body
 * motion. So only the burns' effect comes from that model, and the message keeps its own forces.
 * Each object's covariance stays fixed in its own RIC axes, and the module's gains the burns'
 * execution error. Both objects then coast to their new closest approach. */
#ifndef PCF_AVOIDANCE_TRIAL_FLIGHT_H
#define PCF_AVOIDANCE_TRIAL_FLIGHT_H

#include "avoidance/forecast/response.h"
#include "avoidance/trial/planning.h"

typedef struct {
    const pcf_threat *threat;
    const pcf_burns *burns;
    uint32_t next;
    bool has_burned;
    pcf_burn_map map; /* of the orbit since the last burn */
    /* The outcome, once the flight is over. */
    pcf_status status;
    pcf_conjunction conjunction;
    double time_s; /* of its states */
} pcf_threat_flight;

/* Whether a threat is slow, and has the velocity covariances that following it takes. */
bool pcf_is_slow_threat(const pcf_threat *threat);

/* `ordered` must stay in place. Those of other modules, or after the threat, are passed over. */
void pcf_start_flight(pcf_threat_flight *flight, const pcf_threat *threat, const pcf_burns *ordered,
                      double target);

/* Returns whether the flight is over. */
bool pcf_flight_job(pcf_threat_flight *flight, uint32_t *work);

#endif
