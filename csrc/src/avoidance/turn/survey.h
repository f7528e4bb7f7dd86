/* A survey fills the forecast with what some modules may meet: their threats, and the stretches of
 * their motion against each neighbour. It takes that motion from the scenario's own model. */
#ifndef PCF_AVOIDANCE_TURN_SURVEY_H
#define PCF_AVOIDANCE_TURN_SURVEY_H

#include "avoidance/turn/focus.h"
#include "motion/model.h"

typedef enum {
    PCF_SURVEY_NEXT_THREAT, /* looking for a threat of the burners, from `index` on */
    PCF_SURVEY_FLY_THREAT,  /* flying the burns to it */
    PCF_SURVEY_OPEN_THREAT, /* joining its covariances, which is not bounded by a job */
    PCF_SURVEY_SLOW_THREAT, /* offering stretch `step` of it */
    PCF_SURVEY_OPEN_CLUSTER,
    PCF_SURVEY_NEXT_PAIR, /* opening the track of `burner` and its neighbour `index` */
    PCF_SURVEY_GET_SEGMENT,
    PCF_SURVEY_TAKE_SEGMENT,
    PCF_SURVEY_DONE
} pcf_survey_stage;

/* What to survey. All that it points to must stay in place. */
typedef struct {
    const pcf_focus *focus;
    uint32_t first_burner, burner_count; /* of the focus's */
    const pcf_encounter_span *spans;
    const pcf_burns *burns;
    uint32_t slot; /* the one of them that is to be found: the survey is exact at its value */
    bool is_whole; /* if not, the stretches stay as they are unless a threat has some */
} pcf_survey_order;

typedef struct {
    pcf_survey_order order;
    pcf_survey_stage stage;
    uint32_t burner, index, step, step_count;
    pcf_burns exact, ordered; /* the burns, with no execution error in the slot */
    pcf_threat_flight flight;
    pcf_conjunction_result conjunction_result;
    pcf_context context;
    pcf_segment segment;
    pcf_table_terms terms;
    pcf_stretch_offer offer;
    pcf_status fault;
} pcf_survey;

/* Costs PCF_ORDER_WORK. */
void pcf_start_survey(pcf_survey *survey, const pcf_survey_order *order,
                      const pcf_planning *planning, pcf_forecast *forecast);

static inline bool pcf_survey_job_is_long(const pcf_survey *survey)
{
    return survey->stage == PCF_SURVEY_OPEN_THREAT;
}

/* Returns whether the survey is over, with or without a fault. It may take a whole job. */
bool pcf_survey_job(pcf_survey *survey, pcf_planning *planning, pcf_forecast *forecast,
                    uint32_t *work);

#endif
