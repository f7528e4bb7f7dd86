#include "motion/cw/track.h"

#include "math/elementary.h"
#include "math/estimate.h"

/* The bound halves a segment where it must, and the quintics' error only widens it, so it can do
 * with long ones. The error would bias `pc`, and sampling takes each segment as nearly straight. */
#define BOUNDING_SEGMENTS_PER_ORBIT 8.0
#define REFINING_SEGMENTS_PER_ORBIT 32.0
/* The count doubles until the error is this share of the least position sigma at time 0. */
#define BOUNDING_ERROR_IN_SIGMAS 0.05
#define REFINING_ERROR_IN_SIGMAS 2e-4
/* It stops doubling at this count, which bounds the work, or once the error would do for a sigma
 * this small. Whatever error is left is in the margin. */
#define MOST_SEGMENTS_PER_ORBIT 256.0
#define SMALLEST_SIGMA_M 2e-3
/* Keeps a horizon of whole orbits from getting one more segment for its round-off. */
#define SEGMENT_COUNT_SLACK 1e-3

/* What Kepler orbits add to the mean is mostly at twice the orbit's rate, so its sixth derivative
 * is 2^6 times its size. This leaves room for the third harmonic. */
#define SHIFT_SIXTH_DERIVATIVE 100.0
/* Their round-off, as a share of the frame's radius for each radian turned: nine units of it. */
#define KEPLER_ROUND_OFF 2e-15
/* The bend is a worst case at six sigmas. Where the errors absorb it, a refinement's margin takes
 * this share of its part off the track, which is about what a likely contact sees. */
#define LIKELY_BEND_SHARE 0.1

/* Factoring a relative covariance, in the unit of pcf_resume. */
#define OPEN_TRACK_WORK 8u

/* Only the periodic part has a sixth derivative, and per radian its size is at most the amplitude.
 */
static double quintic_error_m(double amplitude_m, double span_rad)
{
    const double cube = span_rad * span_rad * span_rad;
    return amplitude_m * ((cube * cube) / PCF_QUINTIC_ERROR_DIVISOR);
}

/* A fast pair that is well known needs shorter segments, to keep their error far below a sigma. */
static double segments_per_orbit(const pcf_estimate *relative, pcf_cw_purpose purpose,
                                 double amplitude_m)
{
    const bool refining = purpose == PCF_CW_FOR_REFINING;
    const double error_in_sigmas = refining ? REFINING_ERROR_IN_SIGMAS : BOUNDING_ERROR_IN_SIGMAS;
    const pcf_symmetric position = pcf_position_covariance(relative);
    double segments = refining ? REFINING_SEGMENTS_PER_ORBIT : BOUNDING_SEGMENTS_PER_ORBIT;
    while (segments < MOST_SEGMENTS_PER_ORBIT) {
        const double needed_sigma_m =
            quintic_error_m(amplitude_m, PCF_TWO_PI / segments) / error_in_sigmas;
        if ((needed_sigma_m < SMALLEST_SIGMA_M) ||
            pcf_exceeds(&position, needed_sigma_m * needed_sigma_m)) {
            break;
        }
        segments *= 2.0;
    }
    return segments;
}

void pcf_cw_open_track(const pcf_estimate *relative, double mean_motion, double horizon_s,
                       pcf_cw_purpose purpose, pcf_cw_track *track)
{
    track->columns =
        pcf_factor(&relative->covariance[0][0], 6u, &track->factor[0][0], track->scratch);
    pcf_cw_path_of(relative->state, mean_motion, &track->paths[0]);
    double amplitude_variance = 0.0;
    for (uint32_t k = 0u; k < track->columns; k++) {
        pcf_cw_path_of(track->factor[k], mean_motion, &track->paths[k + 1u]);
        amplitude_variance += pcf_cw_square_amplitude(&track->paths[k + 1u]);
    }
    /* Of any trajectory within PCF_FAR_SIGMAS. */
    const double amplitude_m = pcf_sqrt(pcf_cw_square_amplitude(&track->paths[0])) +
                               (PCF_FAR_SIGMAS * pcf_sqrt(amplitude_variance));
    const double orbits = (mean_motion * horizon_s) / PCF_TWO_PI;
    const double segments = orbits * segments_per_orbit(relative, purpose, amplitude_m);
    track->segment_count = 1u + (uint32_t)(int32_t)(segments * (1.0 - SEGMENT_COUNT_SLACK));
    track->span_s = horizon_s / (double)track->segment_count;
    track->span_rad = mean_motion * track->span_s;
    track->margin_m = quintic_error_m(amplitude_m, track->span_rad);
    track->next_segment = 0u;
    track->sine = 0.0;
    track->cosine = 1.0;
    const pcf_cw_term none = {0.0, 0.0, 0.0};
    track->bend = none;
    track->on_kepler_orbits = false;
}

static void put_on_kepler_orbits(const pcf_context *context, const pcf_module_pair *pair,
                                 const pcf_cw_term *shift, pcf_cw_track *track)
{
    const pcf_module *modules = context->scenario->modules;
    const double radius_m = context->frame_radius_m;
    const double angle_rad = context->mean_motion * context->horizon_s;
    pcf_kepler_pair *orbits = &track->orbits;
    orbits->frame_radius_m = radius_m;
    pcf_kepler_orbit_of(modules[pair->first].estimate.state, context->mean_motion, radius_m,
                        &orbits->first);
    pcf_kepler_orbit_of(modules[pair->second].estimate.state, context->mean_motion, radius_m,
                        &orbits->second);
    pcf_kepler_gap(orbits, 0.0, track->span_rad, track->mean_knots);
    track->on_kepler_orbits = true;
    track->margin_m += quintic_error_m(SHIFT_SIXTH_DERIVATIVE * pcf_cw_term_at(shift, angle_rad),
                                       track->span_rad) +
                       ((KEPLER_ROUND_OFF * radius_m) * (1.0 + angle_rad));
}

void pcf_cw_open_pair_track(const pcf_context *context, const pcf_module_pair *pair,
                            pcf_cw_purpose purpose, pcf_cw_track *track, uint32_t *work)
{
    pcf_estimate relative;
    pcf_relative_estimate(context->scenario, pair, &relative);
    pcf_cw_open_track(&relative, context->mean_motion, context->horizon_s, purpose, track);
    *work += OPEN_TRACK_WORK;
    if (context->is_linear) {
        return;
    }
    pcf_cw_curvature curvature;
    pcf_cw_curvature_of(context, pair, &curvature);
    *work += PCF_CW_CURVATURE_WORK + PCF_CW_KEPLER_WORK;
    track->bend = curvature.bend;
    if (!curvature.too_far) {
        put_on_kepler_orbits(context, pair, &curvature.shift, track);
    }
    if (purpose == PCF_CW_FOR_REFINING) {
        *work += PCF_CW_ABSORBS_WORK;
        if (pcf_cw_absorbs(&relative, context->mean_motion, curvature.bend.off_track_m)) {
            track->bend.start_m = LIKELY_BEND_SHARE * curvature.bend.off_track_m;
            track->bend.growth_m_per_rad = 0.0;
        }
    }
}

/* The orbit's angle at one end of a segment, and its functions. */
typedef struct {
    double angle, sine, cosine, versine;
} cw_end;

static cw_end start_of_next_segment(const pcf_cw_track *track)
{
    const double angle = (double)(int32_t)track->next_segment * track->span_rad;
    const double sine = track->sine;
    const double cosine = track->cosine;
    const cw_end end = {angle, 2.0 * sine * cosine, 1.0 - (2.0 * sine * sine), 2.0 * sine * sine};
    return end;
}

static pcf_knot knot_of(double value, double slope, double bend, double span)
{
    const pcf_knot knot = {value, slope * span, bend * (span * span)};
    return knot;
}

/* Every path is a line plus multiples of the sine and the versine. So only those two are fitted,
 * and each curve is a sum of their quintics. */
static void make_curves(pcf_cw_track *track, const cw_end *from, const cw_end *to)
{
    const double span = track->span_rad;
    const pcf_knot sine_knots[2] = {knot_of(from->sine, from->cosine, -from->sine, span),
                                    knot_of(to->sine, to->cosine, -to->sine, span)};
    const pcf_knot versine_knots[2] = {knot_of(from->versine, from->sine, from->cosine, span),
                                       knot_of(to->versine, to->sine, to->cosine, span)};
    double sine[6];
    double versine[6];
    pcf_join_knots(&sine_knots[0], &sine_knots[1], sine);
    pcf_join_knots(&versine_knots[0], &versine_knots[1], versine);
    const uint32_t columns = track->columns;
    for (uint32_t k = track->on_kepler_orbits ? 1u : 0u; k <= columns; k++) {
#pragma GCC unroll 3
        for (uint32_t i = 0u; i < 3u; i++) {
            const pcf_cw_axis axis = track->paths[k].axes[i];
            const double line[2] = {(i == 1u) ? (axis.one + (axis.angle * from->angle)) : axis.one,
                                    axis.angle * span};
#pragma GCC unroll 6
            for (uint32_t power = 0u; power < 6u; power++) {
                const double amplitude =
                    (axis.sine * sine[power]) + (axis.versine * versine[power]);
                track->curves[k].terms[i][power] =
                    (power < 2u) ? (amplitude + line[power]) : amplitude;
            }
        }
    }
}

static void make_kepler_mean(pcf_cw_track *track, double end_angle_rad)
{
    pcf_knot ends[3];
    pcf_kepler_gap(&track->orbits, end_angle_rad, track->span_rad, ends);
    for (uint32_t i = 0u; i < 3u; i++) {
        pcf_join_knots(&track->mean_knots[i], &ends[i], track->curves[0].terms[i]);
        track->mean_knots[i] = ends[i];
    }
}

bool pcf_cw_next_segment(pcf_cw_track *track, pcf_segment *segment)
{
    if (track->next_segment == track->segment_count) {
        return false;
    }
    segment->start_s = (double)(int32_t)track->next_segment * track->span_s;
    segment->span_s = track->span_s;
    segment->curves = track->curves;
    segment->columns = track->columns;
    segment->bends = false;
    const cw_end from = start_of_next_segment(track);
    track->next_segment++;
    pcf_sincos((0.5 * track->span_rad) * (double)(int32_t)track->next_segment, &track->sine,
               &track->cosine);
    const cw_end to = start_of_next_segment(track);
    make_curves(track, &from, &to);
    if (track->on_kepler_orbits) {
        make_kepler_mean(track, to.angle);
    }
    segment->margin_m = track->margin_m + pcf_cw_term_at(&track->bend, to.angle);
    return true;
}
