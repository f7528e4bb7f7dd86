/* The forecast: a quick estimate of what one more burn would do to the risk. It steers the search,
 * and decides nothing, since every plan is then assessed in full.
 *
 * A hazard is a neighbour or a threat of a module that may burn. The load of a burn is the greatest
 * ratio of a risk to what is allowed, so a burn is expected to be safe if its load is at most 1. */
#ifndef PCF_AVOIDANCE_FORECAST_FORECAST_H
#define PCF_AVOIDANCE_FORECAST_FORECAST_H

#include "avoidance/forecast/fast_pass.h"
#include "avoidance/forecast/passes.h"
#include "avoidance/forecast/table.h"

/* A pair's risk can be lowered by a burn of either of its two modules. */
#define PCF_BURNERS 2u
/* The hazards are the threats, then each burner's neighbours. The maps are in the same order: each
 * threat has its own, from the states of its message. */
#define PCF_THREATS ((uint32_t)PCF_MAX_THREATS)
#define PCF_BURN_MAPS (PCF_THREATS + PCF_BURNERS)
#define PCF_HAZARDS(modules) (PCF_THREATS + (PCF_BURNERS * (modules)))
/* The places where the latest burns failed, which the next one is tried at first. */
#define PCF_WITNESSES 2u

typedef struct {
    double allowance; /* the most risk that it may have */
    double factor;    /* on its estimate, from comparing that with assessments */
    double estimate;  /* without the factor, as of the forecast `stamp` */
    uint32_t stamp;
    uint32_t module; /* whose burn moves it */
    uint32_t map;
    bool can_wait; /* it is at risk, but not the one that this burn is for */

} pcf_hazard;

typedef struct {
    uint32_t position; /* in the table's order */
    double place;
} pcf_witness;

typedef enum {
    PCF_FORECAST_MAPS,        /* setting map `index` for the burn's time */
    PCF_FORECAST_FAST_PASSES, /* threat `index` */
    PCF_FORECAST_WITNESSES,
    PCF_FORECAST_STRETCHES, /* `index` after `first_position`, in the table's order */
    PCF_FORECAST_DONE
} pcf_forecast_stage;

typedef struct {
    /* Set by the planner and the survey. */
    pcf_hazard *hazards;
    uint32_t module_count;
    double own_allowance; /* of the burner's neighbours together */
    double far_sigmas;    /* beyond which a pass does not count */
    bool is_cautious;     /* estimates `upper`, for a burn that screening alone will clear */
    bool defers;          /* leaves out the hazards that can wait */
    bool has_map[PCF_BURN_MAPS], is_fast[PCF_THREATS];
    pcf_burn_map maps[PCF_BURN_MAPS];
    pcf_fast_pass fast_passes[PCF_THREATS];
    pcf_stretch_table table;
    pcf_witness witnesses[PCF_WITNESSES];
    /* The forecast in hand. */
    pcf_maneuver burn;
    double size_m_s, cutoff, load, own_risk;
    double worst_estimate, worst_time_s; /* of the riskiest pass in the table */
    pcf_forecast_stage stage;
    uint32_t index, first_position, stamp;
    pcf_pass_walk walk;
    uint32_t walk_position;
} pcf_forecast;

static inline uint32_t pcf_neighbour_hazard(const pcf_forecast *forecast, uint32_t burner,
                                            uint32_t neighbour)
{
    return PCF_THREATS + (burner * forecast->module_count) + neighbour;
}

/* Whether a burn of this module must answer for hazard `index`. */
static inline bool pcf_hazard_counts(const pcf_forecast *forecast, uint32_t index, uint32_t module)
{
    const pcf_hazard *hazard = &forecast->hazards[index];
    return (hazard->module == module) && !(forecast->defers && hazard->can_wait);
}

/* The hazard's estimate in the last forecast. */
static inline double pcf_estimate_of(const pcf_forecast *forecast, const pcf_hazard *hazard)
{
    return (hazard->stamp == forecast->stamp) ? hazard->estimate : 0.0;
}

/* Empties the table. */
void pcf_forget_stretches(pcf_forecast *forecast);

/* Begins the forecast of a burn. It stops as soon as the load is known to exceed `cutoff`. */
void pcf_start_forecast(pcf_forecast *forecast, const pcf_maneuver *burn, double cutoff);

/* Returns whether `load` is ready. */
bool pcf_forecast_job(pcf_forecast *forecast, uint32_t *work);

#endif
