/* The search for a pair's extremes over a block of steps.
 *
 * Divisions, roots and the logarithm are spent only on steps that a cheap, cautious test cannot
 * rule out, so the result is that of evaluating every step. The block is walked backwards: while
 * a metric keeps improving, its last step then rules out all the others. */
#include "risk/published_lanes.h"

#define SLACK 1e-9

/* Never above log(a / b): the bits of a double are its base-2 logarithm to within 0.087. */
PCF_INLINE pcf_lane log_ratio_floor(pcf_lane a, pcf_lane b)
{
#if PCF_LANES == 1
    const int32_t gap = (int32_t)(pcf_to_bits(a) >> 32) - (int32_t)(pcf_to_bits(b) >> 32);
    return ((double)gap * (PCF_LN2 * 0x1p-20)) - 0.0625;
#else
    const pcf_lane_bits gap = (pcf_to_bits(a) - pcf_to_bits(b)) >> 12;
    const pcf_lane shifted = pcf_from_bits(gap ^ UINT64_C(0x4338000000000000));
    return (shifted * (PCF_LN2 * 0x1p-40)) - ((0x1.8p12 * PCF_LN2) + 0.0625);
#endif
}

static double relative_entry(const double *first, const double *second, uint32_t i, double sign)
{
    return (first == NULL) ? second[i] : (second[i] + (sign * first[i]));
}

/* What judges the metrics' range, should this step stay the least. */
static void keep_step(pcf_extremes *extremes, const pcf_steps *steps, uint32_t i)
{
    const double *first = (const double *)steps->first;
    const double *second = (const double *)steps->second;
    const uint32_t neighbour = i ^ 1u;
#pragma GCC unroll 3
    for (uint32_t row = 0u; row < 3u; row++) {
        extremes->move_m[row] =
            relative_entry(first, second, (row * PCF_BLOCK_STEPS) + i, -1.0) -
            relative_entry(first, second, (row * PCF_BLOCK_STEPS) + neighbour, -1.0);
    }
#pragma GCC unroll 6
    for (uint32_t row = 0u; row < 6u; row++) {
        extremes->covariance[row] =
            relative_entry(first, second, ((row + 3u) * PCF_BLOCK_STEPS) + i, 1.0);
    }
}

/* For any range r0 beyond R, (|r| - R)^2 >= (1 - R / r0) (|r|^2 - R r0), with equality at r0. */
static void set_gate(pcf_extremes *extremes, double range_m)
{
    const double radius = extremes->radius_m;
    const double beyond = (1.001 * radius) + 1e-100;
    const double tangent = (range_m > beyond) ? range_m : beyond;
    extremes->gate_offset = (radius * tangent) * (1.0 + SLACK);
    extremes->gate_slope = (extremes->distance * extremes->distance) *
                           ((tangent * (1.0 + SLACK)) / (tangent - radius));
}

PCF_INLINE bool beats(double value, uint32_t step, double best, uint32_t best_step)
{
    return (value < best) || ((value <= best) && (step < best_step));
}

PCF_INLINE void take_steps(pcf_extremes *extremes, const pcf_steps *steps, uint32_t start,
                           const pcf_step_metrics *metrics, pcf_lane least_pivot)
{
    double distance[PCF_LANES];
    double exponent[PCF_LANES];
    double range[PCF_LANES];
    double pivot[PCF_LANES];
    pcf_store(distance, metrics->distance);
    pcf_store(exponent, metrics->exponent);
    pcf_store(range, metrics->range);
    pcf_store(pivot, least_pivot);
    uint32_t nearest = PCF_LANES;
    for (uint32_t lane = 0u; (lane < (uint32_t)PCF_LANES) && ((start + lane) < steps->count);
         lane++) {
        const uint32_t step = steps->first_step + start + lane;
        if (!(pivot[lane] > PCF_LEAST_PIVOT)) {
            extremes->singular = 1u;
            continue;
        }
        if (beats(distance[lane], step, extremes->distance, extremes->distance_step)) {
            extremes->distance = distance[lane];
            extremes->distance_step = step;
            nearest = lane;
        }
        if (beats(exponent[lane], step, extremes->exponent, extremes->exponent_step)) {
            extremes->exponent = exponent[lane];
            extremes->exponent_step = step;
        }
    }
    if (nearest < (uint32_t)PCF_LANES) {
        set_gate(extremes, range[nearest]);
        keep_step(extremes, steps, start + nearest);
    }
}

void PCF_WIDE(pcf_extremes_add)(pcf_extremes *extremes, const pcf_steps *steps)
{
    const pcf_block *first = steps->first;
    const pcf_block *second = steps->second;
    if (steps->first_step == 0u) {
        pcf_extremes_judge_start(extremes, steps);
    }
    const uint32_t groups = (steps->count + ((uint32_t)PCF_LANES - 1u)) / (uint32_t)PCF_LANES;
    for (uint32_t group = groups; group > 0u; group--) {
        const uint32_t i = (group - 1u) * (uint32_t)PCF_LANES;
        const pcf_moments m = pcf_relative_moments(first, second, i);
        const pcf_quadratic form = pcf_quadratic_form(&m.covariance, &m.position);
        const pcf_lane square_range = pcf_square_length(&m.position);
        const pcf_lane room = (extremes->exponent + (SLACK * __builtin_fabs(extremes->exponent))) -
                              log_ratio_floor(form.scaled_determinant, m.covariance.xx);
        const pcf_mask regular = pcf_less(pcf_splat(PCF_LEAST_PIVOT), form.least_pivot);
        const pcf_mask thinner = pcf_less(room * form.denominator, form.numerator);
        const pcf_mask farther = pcf_less((extremes->gate_slope * square_range) * form.denominator,
                                          (square_range - extremes->gate_offset) * form.numerator);
        if (!pcf_all(pcf_both(regular, pcf_both(thinner, farther)))) {
            const pcf_step_metrics metrics =
                pcf_metrics_of(&form, m.covariance.xx, square_range, extremes->radius_m);
            take_steps(extremes, steps, i, &metrics, form.least_pivot);
        }
    }
}
