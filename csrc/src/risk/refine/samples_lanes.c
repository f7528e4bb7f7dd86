/* Following sample trajectories through a segment, one in each lane. */
#include "risk/refine/samples.h"

/* Steps towards the closest approach. A segment is nearly straight, so the first lands close to it
 * and the second corrects for the curve. */
#define CLOSEST_ITERATIONS 2u
/* Keeps a sample at rest from dividing by zero. */
#define LEAST_SQUARE_SPEED 1e-200
/* An entry within this share of a span of the joint of two segments could show in either. */
#define JOINT_SHARE 1e-6

typedef struct {
    pcf_lane terms[3][6];
} lane_curve;

/* The trajectories of the samples from `first` on: the mean, plus z times the columns. */
PCF_INLINE void curve_of_samples(const pcf_samples *samples, const pcf_segment *segment,
                                 uint32_t first, lane_curve *curve)
{
    for (uint32_t i = 0u; i < 3u; i++) {
        pcf_lane terms[6];
#pragma GCC unroll 6
        for (uint32_t power = 0u; power < 6u; power++) {
            terms[power] = pcf_splat(segment->curves[0].terms[i][power]);
        }
        for (uint32_t k = 0u; k < segment->columns; k++) {
            const pcf_lane z = pcf_load(&samples->z[(k * samples->count) + first]);
#pragma GCC unroll 6
            for (uint32_t power = 0u; power < 6u; power++) {
                terms[power] += z * segment->curves[k + 1u].terms[i][power];
            }
        }
#pragma GCC unroll 6
        for (uint32_t power = 0u; power < 6u; power++) {
            curve->terms[i][power] = terms[power];
        }
    }
}

typedef struct {
    pcf_lane square_range, range_times_rate, square_speed; /* r' r, r' v and v' v */
} lane_range;

PCF_INLINE lane_range range_at(const lane_curve *curve, pcf_lane s)
{
    lane_range range = {pcf_splat(0.0), pcf_splat(0.0), pcf_splat(LEAST_SQUARE_SPEED)};
#pragma GCC unroll 3
    for (uint32_t i = 0u; i < 3u; i++) {
        /* Horner's rule, for the value and the slope at once. */
        pcf_lane value = (curve->terms[i][5] * s) + curve->terms[i][4];
        pcf_lane slope = curve->terms[i][5];
#pragma GCC unroll 4
        for (uint32_t power = 4u; power > 0u; power--) {
            slope = (slope * s) + value;
            value = (value * s) + curve->terms[i][power - 1u];
        }
        range.square_range += value * value;
        range.range_times_rate += value * slope;
        range.square_speed += slope * slope;
    }
    return range;
}

PCF_INLINE pcf_lane one_if(pcf_mask mask)
{
    return pcf_select(mask, pcf_splat(1.0), pcf_splat(0.0));
}

/* By Gauss-Newton steps from the middle. A segment is taken to hold one closest approach, and so
 * at most one entry. Missing an entry errs towards risk. */
PCF_INLINE pcf_lane least_square_range(const lane_curve *curve)
{
    pcf_lane s = pcf_splat(0.5);
    lane_range range = range_at(curve, s);
    pcf_lane least = range.square_range;
    for (uint32_t step = 0u; step < CLOSEST_ITERATIONS; step++) {
        s = pcf_clamp(s - (range.range_times_rate / range.square_speed), 0.0, 1.0);
        range = range_at(curve, s);
        least = pcf_min(range.square_range, least);
    }
    return least;
}

void PCF_WIDE(pcf_follow_samples)(pcf_samples *samples, const pcf_segment *segment, uint32_t first,
                                  uint32_t count)
{
    const pcf_lane square_radius = pcf_splat(samples->sphere.radius_m * samples->sphere.radius_m);
    /* If a sample was drawn between these times, its entry here is the one that it was drawn at. */
    const pcf_lane opens_s = pcf_splat(segment->start_s - (JOINT_SHARE * segment->span_s));
    const pcf_lane closes_s = pcf_splat(segment->start_s + ((1.0 + JOINT_SHARE) * segment->span_s));
    for (uint32_t i = first; i < (first + count); i += (uint32_t)PCF_LANES) {
        lane_curve curve;
        curve_of_samples(samples, segment, i, &curve);
        const pcf_vector start = {curve.terms[0][0], curve.terms[1][0], curve.terms[2][0]};
        const pcf_lane inside = one_if(pcf_less(pcf_square_length(&start), square_radius));
        const pcf_lane enters =
            (1.0 - inside) * one_if(pcf_less(least_square_range(&curve), square_radius));
        const pcf_lane drawn_s = pcf_load(&samples->time_s[i]);
        const pcf_lane earlier = enters * one_if(pcf_less(closes_s, drawn_s));
        const pcf_lane later = enters * one_if(pcf_less(drawn_s, opens_s));
        pcf_store(&samples->earlier_entries[i], pcf_load(&samples->earlier_entries[i]) + earlier);
        pcf_store(&samples->other_entries[i],
                  pcf_load(&samples->other_entries[i]) + (earlier + later));
        if (!(segment->start_s > 0.0)) {
            pcf_store(&samples->starts_inside[i],
                      inside * one_if(pcf_less(pcf_splat(0.0), drawn_s)));
        }
    }
}
