/* A turn finds one burn while the others stay as they are. It surveys, searches, tries the burn in
 * a full assessment, calibrates the forecast on that, and searches again.
 *
 * A turn to secure ends at the first burn that does its part. A turn to economise starts from burns
 * that are a plan already, and ends when it expects no smaller burn. */
#ifndef PCF_AVOIDANCE_TURN_TURN_H
#define PCF_AVOIDANCE_TURN_TURN_H

#include "avoidance/turn/state.h"

typedef enum {
    PCF_TURN_BUSY,
    PCF_TURN_TRIED, /* a trial of `burns` has just ended */
    PCF_TURN_ENDED
} pcf_turn_state;

/* The latest trial was of `burns`, and the turn adds one more. */
void pcf_start_securing(pcf_burn_turn *turn, const pcf_focus *focus, const pcf_burns *burns);

/* `focus` is the one for which the burn in `slot` was added. */
void pcf_start_economising(pcf_burn_turn *turn, const pcf_focus *focus, const pcf_burns *burns,
                           uint32_t slot);

/* The same, straight after a turn to secure whose trial was a plan. It keeps what that learnt. */
void pcf_go_on_economising(pcf_burn_turn *turn);

pcf_turn_state pcf_turn_job(pcf_burn_turn *turn, uint32_t *work);

#endif
