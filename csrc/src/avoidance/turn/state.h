/* The state of a turn; see turn/turn.h. */
#ifndef PCF_AVOIDANCE_TURN_STATE_H
#define PCF_AVOIDANCE_TURN_STATE_H

#include "avoidance/search/search.h"
#include "avoidance/survey/survey.h"
#include "avoidance/turn/attempts.h"
#include "avoidance/turn/hazards.h"

typedef enum {
    PCF_TURN_ALLOW, /* setting the allowance of neighbour `index` of `burner` */
    PCF_TURN_BEGIN, /* after that, before the first trial */
    PCF_TURN_JUDGE, /* whether the trial's burn has done its part */
    PCF_TURN_GO_ON, /* choosing how to find the next burn to try */
    PCF_TURN_SURVEY,
    PCF_TURN_COMPARE,   /* the forecast of the trial's burn, or of none before the first */
    PCF_TURN_CALIBRATE, /* from hazard `index` on */
    PCF_TURN_SEARCH,
    PCF_TURN_FORECAST, /* of the burn that the search has asked for */
    PCF_TURN_START_TRIAL,
    PCF_TURN_TRY,
    PCF_TURN_FAIL /* the trial had a fault */
} pcf_turn_stage;

/* What a turn to secure asks of its burn. Each is tried if the one before cannot be had. */
typedef enum {
    PCF_AIM_FAR_CLEAR, /* so clear that screening alone shows it, which gives a plan early */
    PCF_AIM_ALL,       /* all of the module's hazards within the target */
    PCF_AIM_FOCUS      /* the focus alone: its other hazards at risk wait for a later burn */
} pcf_turn_aim;

typedef struct {
    /* Set once, by the planner. */
    pcf_planning *planning;
    pcf_trial *trial;
    /* The task. */
    pcf_focus focus;
    pcf_burns burns;
    uint32_t slot;           /* the one of them that is to be found */
    bool economises;         /* the burns are a plan already, and this one is to be made smaller */
    double size_to_beat_m_s; /* the planner lowers it when it accepts a trial */
    /* The outcome of a turn to secure: PCF_CAUSE_NONE if the burn has done its part. */
    uint32_t cause;
    pcf_status fault;
    /* The state. */
    pcf_turn_stage stage;
    pcf_turn_aim aim;
    uint32_t burner, index;    /* the place within the stage */
    uint32_t trials, failures; /* so far; a failure is a trial after the first that was not met */
    bool is_survey_exact;      /* the stretches were made about the latest trial */
    bool is_survey_in_doubt;   /* a hazard's estimate was far from what the trial found */
    bool is_narrowed;          /* only the module of a trial has stretches */
    bool has_tried_unsafe;     /* a burn was tried that the forecast did not expect to be safe */
    bool has_explored;  /* the search's best is from a whole search with this aim and survey */
    double risk_time_s; /* of what the forecast found riskiest with the latest trial's burn */
    pcf_attempts attempts;
    pcf_survey survey;
    pcf_forecast forecast;
    pcf_search search;
} pcf_burn_turn;

#endif
