/* What the forecast learns from a trial: how much risk each hazard may have, and by what factor its
 * estimate is off. */
#ifndef PCF_AVOIDANCE_TURN_HAZARDS_H
#define PCF_AVOIDANCE_TURN_HAZARDS_H

#include "avoidance/turn/focus.h"

/* A trial that is over, and the forecast for its focus. */
typedef struct {
    const pcf_planning *planning;
    const pcf_trial *trial;
    const pcf_focus *focus;
    pcf_forecast *forecast;
} pcf_evidence;

/* Before the first forecast of a focus. */
void pcf_reset_forecast(const pcf_evidence *evidence);

/* Sets the allowance of a burner's neighbour. If `is_new`, it sets the rest of the hazard too. */
void pcf_allow_for_neighbour(const pcf_evidence *evidence, uint32_t burner, uint32_t neighbour,
                             bool is_new, uint32_t *work);

/* What a trial found of the hazards that one burn must answer for. */
typedef struct {
    bool is_done; /* all are within their allowances, so any risk that is left is for other burns */
    double load;
} pcf_burn_part;

pcf_burn_part pcf_part_of_burn(const pcf_evidence *evidence, uint32_t burner, uint32_t *work);

/* After a forecast of the trial's burn: sets the factor of hazard `index`, unless that burn does
 * not move it. Returns whether the estimate was so far off that its stretches are in doubt.
 * `failures` counts the trials that the forecast wrongly expected to be safe. */
bool pcf_calibrate_hazard(const pcf_evidence *evidence, uint32_t index, uint32_t failures);

/* Its cost, in the unit of pcf_resume. */
#define PCF_CALIBRATION_WORK 1u

#endif
