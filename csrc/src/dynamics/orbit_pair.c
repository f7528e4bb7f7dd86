#include "dynamics/orbit_pair.h"

#include "math/linear.h"

static void frame_end(const pcf_ric *ric, const double first[PCF_JET], pcf_pair_end *end)
{
    end->ric = ric;
    const double by_radius = 1.0 / ric->radius_m;
    end->yaw = ric->in_track_speed * by_radius;
    end->yaw_change =
        (pcf_dot(ric->axes[1], &first[6]) - ((2.0 * ric->radial_speed) * end->yaw)) * by_radius;
    end->roll = pcf_dot(ric->axes[2], &first[6]) / ric->in_track_speed;
}

static void place_end(const double first[PCF_JET], const double second[PCF_JET], pcf_pair_end *end)
{
    double sum[PCF_JET];
    for (uint32_t i = 0u; i < PCF_JET; i++) {
        end->gap[i] = second[i] - first[i];
        sum[i] = second[i] + first[i];
    }
    pcf_into_frame(end, end->gap, end->mean);
    /* |sum|^2 + |gap|^2 is twice |first|^2 + |second|^2. */
    double square[3];
    double gap_square[3];
    pcf_jet_dot(sum, sum, square);
    pcf_jet_dot(end->gap, end->gap, gap_square);
    const double inverse = 1.0 / (square[0] + gap_square[0]);
    const double growth = (square[1] + gap_square[1]) * inverse;
    const double factor[3] = {
        inverse, -(growth * inverse),
        ((2.0 * (growth * growth)) - ((square[2] + gap_square[2]) * inverse)) * inverse};
    double seen[PCF_JET];
    pcf_into_frame(end, sum, seen);
    pcf_jet_scale(seen, factor, end->lift);
}

void pcf_pair_frame(pcf_pair_leg *pair)
{
    const pcf_leg *first = &pair->first->leg;
    const pcf_leg *second = &pair->second->leg;
    pcf_pair_end *ends = pair->ends;
    frame_end(&first->frames[0], first->from, &ends[0]);
    frame_end(&first->frames[1], first->to, &ends[1]);
    /* An error here only turns the axes a little between the ends, which changes no distance. */
    ends[0].roll_change = (ends[1].roll - ends[0].roll) / pcf_max(pair->convoy->span_s, 1e-6);
    ends[1].roll_change = ends[0].roll_change;
    place_end(first->from, second->from, &ends[0]);
    place_end(first->to, second->to, &ends[1]);
}

/* `stride` separates a jet's entries. */
PCF_INLINE void join_jets(const double *from, const double *to, size_t stride, double span_s,
                          pcf_curve *curve)
{
    const double square = span_s * span_s;
#pragma GCC unroll 3
    for (size_t i = 0u; i < 3u; i++) {
        const pcf_knot start = {from[i * stride], from[(i + 3u) * stride] * span_s,
                                from[(i + 6u) * stride] * square};
        const pcf_knot end = {to[i * stride], to[(i + 3u) * stride] * span_s,
                              to[(i + 6u) * stride] * square};
        pcf_join_knots(&start, &end, curve->terms[i]);
    }
}

void pcf_pair_mean_curve(const pcf_pair_leg *pair, pcf_curve *curve)
{
    join_jets(pair->ends[0].mean, pair->ends[1].mean, 1u, pair->convoy->span_s, curve);
}

void pcf_pair_curves(const pcf_group_ends *ends, double span_s, uint32_t count, pcf_curve *curves)
{
    const double *from = (const double *)ends->jets[0];
    const double *to = (const double *)ends->jets[1];
    for (uint32_t k = 0u; k < count; k++) {
        join_jets(&from[k], &to[k], PCF_GROUP, span_s, &curves[k]);
    }
}
