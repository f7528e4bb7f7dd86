/* A slow threat stays near its module, and meets it again and again. The smallest burn would only
 * move the contact to another approach, which the conjunction's own window does not hold. So after
 * a burn it is also assessed over the whole time from that burn to an orbit past its states. */
#ifndef PCF_AVOIDANCE_TRIAL_SLOW_THREAT_H
#define PCF_AVOIDANCE_TRIAL_SLOW_THREAT_H

#include "avoidance/trial/flight.h"

/* The end of that time, on the clock of the burns. */
double pcf_slow_threat_end_s(const pcf_threat *threat);

/* After a flight with a burn. 1 if the module burns again in that time, or if the curved method
 * fails or is in doubt. `result` is scratch. It takes the work of a conjunction with that window.
 */
double pcf_slow_threat_risk(const pcf_threat_flight *flight, const pcf_planning *planning,
                            pcf_conjunction_result *result);

#endif
