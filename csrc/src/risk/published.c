#include "math/elementary.h"
#include "math/estimate.h"
#include "risk/published_lanes.h"

/* The square of the move in one step, in sigmas, beyond which the grid can miss the extreme. */
#define COARSE_MOVE 4.0
/* Every covariance narrows as it stretches. Below this many radii at the least distance, it is
 * a needle that can pass through the side of the sphere unseen. */
#define NEEDLE 0.4

static double log_instantaneous(double exponent, double radius_m)
{
    return (PCF_LOG_BALL_DENSITY + (3.0 * pcf_log(radius_m))) - (0.5 * exponent);
}

static double capped_exp(double logarithm)
{
    return pcf_exp(pcf_min(logarithm, 0.0));
}

static double hybrid_of_logs(double log_mahalanobis, double log_instant)
{
    return capped_exp((0.16 * log_mahalanobis) + (0.8 * log_instant));
}

static void probabilities(double distance, double exponent, double radius_m, pcf_published *out)
{
    const double x = distance * PCF_SQRT_HALF;
    const double log_instant = log_instantaneous(exponent, radius_m);
    /* In logarithms, so that the hybrid survives where Eq. 3 underflows. */
    const double log_mahalanobis = pcf_log(pcf_lane_erfcx(pcf_min(x, 27.0))) - (x * x);
    out->mahalanobis_distance = distance;
    out->pc_mahalanobis = pcf_min(pcf_erfc(x), 1.0);
    out->pc_instantaneous = capped_exp(log_instant);
    out->pc_hybrid = hybrid_of_logs(log_mahalanobis, log_instant);
}

/* A sigma that equals the radius but for round-off is in range. */
static bool has_small_sigma(const pcf_symmetric *covariance, double radius_m)
{
    return !pcf_exceeds(covariance, (radius_m * radius_m) * (1.0 - 1e-9));
}

void pcf_extremes_start(pcf_extremes *extremes, double radius_m)
{
    extremes->radius_m = radius_m;
    extremes->distance = 1e150;
    extremes->exponent = 1e300;
    extremes->gate_offset = 1e100;
    extremes->gate_slope = 0.0;
    for (uint32_t i = 0u; i < 3u; i++) {
        extremes->covariance[i] = 0.0;
        extremes->covariance[i + 3u] = 0.0;
        extremes->move_m[i] = 0.0;
    }
    extremes->distance_step = 0u;
    extremes->exponent_step = 0u;
    extremes->singular = 0u;
    extremes->warnings = 0u;
}

void pcf_extremes_judge_start(pcf_extremes *extremes, const pcf_steps *steps)
{
    const pcf_moments m = pcf_relative_moments(steps->first, steps->second, 0u);
    if (has_small_sigma(&m.covariance, extremes->radius_m)) {
        extremes->warnings |= (uint32_t)PCF_WARN_SMALL_SIGMA;
    }
    if (pcf_square_length(&m.position) < (extremes->radius_m * extremes->radius_m)) {
        extremes->warnings |= (uint32_t)PCF_WARN_OVERLAP;
    }
}

static uint32_t range_warnings(const pcf_extremes *extremes)
{
    const double *c = extremes->covariance;
    const pcf_symmetric covariance = {c[0], c[1], c[2], c[3], c[4], c[5]};
    const pcf_vector move = {extremes->move_m[0], extremes->move_m[1], extremes->move_m[2]};
    const pcf_quadratic form = pcf_quadratic_form(&covariance, &move);
    uint32_t flags = extremes->warnings;
    if ((extremes->singular != 0u) || has_small_sigma(&covariance, NEEDLE * extremes->radius_m)) {
        flags |= (uint32_t)PCF_WARN_SMALL_SIGMA;
    }
    if (form.numerator > (COARSE_MOVE * form.denominator)) {
        flags |= (uint32_t)PCF_WARN_COARSE_STEP;
    }
    return flags;
}

void pcf_extremes_finish(const pcf_extremes *extremes, double horizon_s, uint32_t step_count,
                         pcf_pair_result *pair)
{
    pcf_published metrics;
    probabilities(extremes->distance, extremes->exponent, extremes->radius_m, &metrics);
    pair->mahalanobis_distance = metrics.mahalanobis_distance;
    pair->mahalanobis_time_s = pcf_step_time(horizon_s, extremes->distance_step, step_count);
    pair->pc_mahalanobis = metrics.pc_mahalanobis;
    pair->pc_instantaneous = metrics.pc_instantaneous;
    pair->instantaneous_time_s = pcf_step_time(horizon_s, extremes->exponent_step, step_count);
    pair->pc_hybrid = metrics.pc_hybrid;
    pair->flags |= (uint32_t)PCF_HAS_PUBLISHED | range_warnings(extremes);
}

/* Returns whether the covariance was regular. */
static bool metrics_at(const pcf_moments *m, double radius_m, pcf_step_metrics *metrics)
{
    const pcf_quadratic form = pcf_quadratic_form(&m->covariance, &m->position);
    if (!(form.least_pivot > PCF_LEAST_PIVOT)) {
        return false;
    }
    *metrics = pcf_metrics_of(&form, m->covariance.xx, pcf_square_length(&m->position), radius_m);
    return true;
}

bool pcf_published_rows(const pcf_steps *steps, double radius_m, pcf_history_row *rows)
{
    bool regular = true;
    for (uint32_t i = 0u; i < steps->count; i++) {
        const pcf_moments m = pcf_relative_moments(steps->first, steps->second, i);
        const pcf_symmetric *p = &m.covariance;
        /* Adding zero turns -0 into 0. */
        pcf_history_row row = {
            .position_m = {m.position.x + 0.0, m.position.y + 0.0, m.position.z + 0.0},
            .covariance_m2 = {{p->xx + 0.0, p->xy + 0.0, p->xz + 0.0},
                              {p->xy + 0.0, p->yy + 0.0, p->yz + 0.0},
                              {p->xz + 0.0, p->yz + 0.0, p->zz + 0.0}},
            .pc_instantaneous = 1.0};
        pcf_step_metrics metrics;
        if (metrics_at(&m, radius_m, &metrics)) {
            row.mahalanobis_distance = metrics.distance;
            row.pc_instantaneous = capped_exp(log_instantaneous(metrics.exponent, radius_m));
        } else {
            regular = false;
        }
        rows[steps->first_step + i] = row;
    }
    return regular;
}

pcf_status pcf_published_metrics(const pcf_estimate *relative, double radius_m,
                                 pcf_published *metrics)
{
    if (metrics == NULL) {
        return PCF_NULL_POINTER;
    }
    const pcf_published worst = {0.0, 1.0, 1.0, 1.0, {0.0, 0.0}};
    *metrics = worst;
    const pcf_status status = pcf_check_relative(relative, radius_m);
    if (status != PCF_OK) {
        return status;
    }
    const pcf_moments m = {{relative->state[0], relative->state[1], relative->state[2]},
                           pcf_position_covariance(relative)};
    pcf_step_metrics step;
    if (!metrics_at(&m, radius_m, &step)) {
        return PCF_SINGULAR_COVARIANCE;
    }
    probabilities(step.distance, step.exponent, radius_m, metrics);
    return PCF_OK;
}

pcf_status pcf_hybrid(double pc_mahalanobis, double pc_instantaneous, double *pc_hybrid)
{
    if (pc_hybrid == NULL) {
        return PCF_NULL_POINTER;
    }
    pcf_status status = pcf_check_range(pc_mahalanobis, 0.0, 1.0);
    if (status == PCF_OK) {
        status = pcf_check_range(pc_instantaneous, 0.0, DBL_MAX);
    }
    *pc_hybrid = (status == PCF_OK)
                     ? hybrid_of_logs(pcf_log(pc_mahalanobis), pcf_log(pc_instantaneous))
                     : 1.0;
    return status;
}
