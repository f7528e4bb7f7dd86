/* The terms of docs/orbit-margins.md, which says which of them are proved and which are tested. */
#include "motion/orbit/margin.h"

#include "math/direction.h"
#include "math/elementary.h"

/* ---- The numerical margin. The first two are for a step of PCF_STEP_ANGLE_RAD. ---- */

/* The quintics' error, as a share of the extent of the relative motion. It is Hermite's bound for
 * motion at 2.2 times the step's rate. */
#define QUINTIC_SHARE 1.5e-7
/* Their error as a share of the distance that differential drag moves the pair in a step. It is
 * twenty times Hermite's bound for the peak of the density at perigee. */
#define PERTURBATION_SHARE 2e-4
/* The integrator's error as a share of the extent, and round-off as a share of the orbit's radius,
 * for each squared radian flown. The first is only tested; the second is nine units of round-off.
 */
#define INTEGRATION_SHARE 5e-11
#define ROUND_OFF_SHARE 2e-15

/* ---- The terms of second order ---- */

/* They are taken for errors of this many sigmas, which a normal variable exceeds with a chance of
 * 2e-9. They grow with its square, and so do the false alarms that they cause. */
#define BEND_SIGMAS 6.0
/* J2 changes a low orbit's curvature by up to about 3 J2, as this eccentricity would. */
#define OBLATE_ECCENTRICITY 0.003
/* Keeps the powers of 1 / (1 - e) finite. */
#define LARGEST_ECCENTRICITY 0.99
/* An orbit that is larger by one metre is up to 2 m higher, and falls behind by 1.5 m for each
 * radian flown. */
#define HEIGHT_PER_AXIS 2.0
#define DRIFT_PER_AXIS_AND_RAD 1.5
/* A Gaussian holds the drifting orbits already if its least sigma is over this many times the
 * change of the axis, which then shifts it by less than half a sigma. */
#define ABSORBING_SIGMA_RATIO 2.0
/* A bend of less than this share of the radius changes a cross-section by at most 2%. So does one
 * below this share of the least sigma, since a likely contact sees only a small part of it. */
#define HARMLESS_BEND_RADII 0.01
#define HARMLESS_BEND_SIGMAS 0.1
/* The ellipsoid is too long if the orbit leaves it within this many sigmas of its centre. */
#define SAGITTA_SIGMAS 3.0

/* ---- The bound for a far step ---- */

/* Gravity stretches an error by at most 1.07 within a screening step. The rest is room for J2 and
 * drag. */
#define STRETCH_IN_STEP 1.2
/* Added to the errors' size, so that exact states too must be millimetres apart to count as far. */
#define LEAST_ERROR_M 1e-3
/* Each of the two modules has three: from its position, its velocity and its forces. */
#define GAUSSIAN_LENGTHS 6.0
/* From about here down, GAUSSIAN_LENGTHS exp(-excess^2 / 2) would be over 1. */
#define LEAST_USEFUL_EXCESS 2.0

/* ---- Sizes ---- */

PCF_INLINE double relative_covariance(const pcf_pair_step *pair, const pcf_matrix *cross,
                                      uint32_t i, uint32_t j)
{
    const double sum = pair->first->end_covariance[i][j] + pair->second->end_covariance[i][j];
    return (cross == NULL) ? sum : (sum - (cross->at[i][j] + cross->at[j][i]));
}

/* Round-off may leave a variance a little below zero. */
PCF_INLINE double sigma_of(double variance)
{
    return pcf_sqrt(pcf_max(variance, 0.0));
}

void pcf_pair_measure(const pcf_pair_step *pair, const pcf_matrix *cross, pcf_pair_size *size)
{
    pcf_symmetric *position = &size->covariance_inertial;
    position->xx = relative_covariance(pair, cross, 0u, 0u);
    position->xy = relative_covariance(pair, cross, 0u, 1u);
    position->xz = relative_covariance(pair, cross, 0u, 2u);
    position->yy = relative_covariance(pair, cross, 1u, 1u);
    position->yz = relative_covariance(pair, cross, 1u, 2u);
    position->zz = relative_covariance(pair, cross, 2u, 2u);
    double speed_variance = 0.0;
    for (uint32_t i = PCF_VELOCITY; i < PCF_STATE_ERRORS; i++) {
        speed_variance += relative_covariance(pair, cross, i, i);
    }
    size->sigma_m = sigma_of((position->xx + position->yy) + position->zz);
    size->speed_sigma_m_s = sigma_of(speed_variance);
    const double *from = pair->ends[PCF_AT_START].gap_inertial;
    const double *to = pair->ends[PCF_AT_END].gap_inertial;
    size->range_m = pcf_sqrt(pcf_max(pcf_dot(from, from), pcf_dot(to, to)));
}

static double orbit_radius(const pcf_pair_step *pair)
{
    return pair->ends[PCF_AT_END].frame.ric->radius_m;
}

static double angular_rate(const pcf_pair_step *pair)
{
    return pair->ends[PCF_AT_END].frame.yaw_rate;
}

/* The change of velocity over the step for each unit of a force error. As the error is relative,
 * that is also what the force itself does. */
PCF_INLINE void delta_v_of_force(const pcf_body *body, uint32_t error, double delta_v[3])
{
    for (uint32_t i = 0u; i < 3u; i++) {
        delta_v[i] = body->step.transition[PCF_VELOCITY + i][error];
    }
}

/* ---- The numerical margin ---- */

/* The size of the relative motion with errors of up to so many sigmas. A speed counts as the
 * distance that it covers in a radian of the orbit. */
static double motion_extent(const pcf_pair_step *pair, const pcf_pair_size *size, double sigmas)
{
    const double seconds_per_rad = 1.0 / angular_rate(pair);
    const double speed = pcf_length(&pair->ends[PCF_AT_END].gap_inertial[PCF_VELOCITY]);
    const double curvilinear_sigma_m =
        size->sigma_m +
        ((pair->first->sigma_m + pair->second->sigma_m) * (size->range_m / orbit_radius(pair)));
    return (size->range_m + (speed * seconds_per_rad)) +
           (sigmas * (curvilinear_sigma_m + (size->speed_sigma_m_s * seconds_per_rad)));
}

/* How far the uncertain forces move the pair within the step, with errors of up to PCF_FAR_SIGMAS.
 */
static double perturbation_extent(const pcf_pair_step *pair)
{
    const double span_s = pair->common->span_s;
    double extent_m = 0.0;
    for (uint32_t k = PCF_STATE_ERRORS; k < pcf_error_count(pair->common); k++) {
        double first[3];
        double second[3];
        delta_v_of_force(pair->first, k, first);
        delta_v_of_force(pair->second, k, second);
        const double difference[3] = {second[0] - first[0], second[1] - first[1],
                                      second[2] - first[2]};
        const double mean_m = pcf_length(difference) * span_s;
        const double first_error = PCF_FAR_SIGMAS * pcf_sqrt(pair->first->force_variances[k]);
        if (k < PCF_FIRST_OWN_ERROR) {
            extent_m += mean_m * (1.0 + first_error);
        } else {
            /* The modules' own errors do not cancel. The force itself is counted elsewhere. */
            const double second_error = PCF_FAR_SIGMAS * pcf_sqrt(pair->second->force_variances[k]);
            extent_m +=
                span_s * ((first_error * pcf_length(first)) + (second_error * pcf_length(second)));
        }
    }
    return extent_m;
}

/* An error of the orbit's size grows with each step, and its drift with the square. */
static double integration_error(const pcf_pair_step *pair, double extent_m)
{
    const double flown_rad =
        pair->common->end_s * pcf_max(pair->first->mean_motion, pair->second->mean_motion);
    return (1.0 + (flown_rad * flown_rad)) *
           ((INTEGRATION_SHARE * extent_m) + (ROUND_OFF_SHARE * orbit_radius(pair)));
}

double pcf_numerical_margin(const pcf_pair_step *pair, const pcf_pair_size *size)
{
    const pcf_common_step *common = pair->common;
    const double extent_m = motion_extent(pair, size, PCF_FAR_SIGMAS);
    /* A quintic's error grows with the sixth power of its span. */
    const double span_ratio = (common->span_s * common->rate) * (1.0 / PCF_STEP_ANGLE_RAD);
    const double cube = (span_ratio * span_ratio) * span_ratio;
    const double interpolation_m =
        (cube * cube) *
        ((QUINTIC_SHARE * extent_m) + (PERTURBATION_SHARE * perturbation_extent(pair)));
    return interpolation_m + integration_error(pair, extent_m);
}

double pcf_drift_in_sigmas(const pcf_pair_step *pair, const pcf_pair_size *size)
{
    return integration_error(pair, motion_extent(pair, size, BEND_SIGMAS)) /
           (size->sigma_m + LEAST_ERROR_M);
}

/* ---- The terms of second order ---- */

/* How far a body is from its path by now, for each metre of change in its semi-major axis. */
static double drift_per_axis(const pcf_common_step *common, const pcf_body *body)
{
    return HEIGHT_PER_AXIS + (DRIFT_PER_AXIS_AND_RAD * (common->end_s * body->mean_motion));
}

/* An error at time 0 that is straight along the track changes the energy only in second order, so
 * the Gaussian does not grow with its drift. On a circular orbit it changes the semi-major axis by
 * about sigma^2 / r. This is what an eccentric orbit adds to that, for an error of one sigma: the
 * change is up to 1 / (1 - e)^2 times as great, and its drift (1 + e) / (1 - e) times. */
static double eccentric_axis_change(const pcf_body *body)
{
    const double e = pcf_min(body->eccentricity, LARGEST_ECCENTRICITY);
    const double gain = (1.0 + e) / (((1.0 - e) * (1.0 - e)) * (1.0 - e));
    return (gain - 1.0) *
           ((body->initial_sigma_m * body->initial_sigma_m) / body->initial_radius_m);
}

/* By what share the curvature of the modules' paths may differ from that of a circle about the
 * Earth's centre, over an arc of `arc_rad`. */
static double uneven_curvature(const pcf_pair_step *pair, double arc_rad)
{
    const double eccentricity = pcf_min(
        pcf_max(pair->first->eccentricity, pair->second->eccentricity), LARGEST_ECCENTRICITY);
    return ((eccentricity / (1.0 - eccentricity)) + OBLATE_ECCENTRICITY) + arc_rad;
}

double pcf_pair_bend(const pcf_pair_step *pair, const pcf_pair_size *size, double radius_m)
{
    const pcf_body *first = pair->first;
    const pcf_body *second = pair->second;
    const double curvature = 1.0 / orbit_radius(pair);
    /* At a contact, the relative error is what closes the gap. */
    const double closing_m = pcf_min(size->range_m + radius_m, BEND_SIGMAS * size->sigma_m);
    const double along_m = BEND_SIGMAS * (first->sigma_m + second->sigma_m);
    const double off_orbit_m = BEND_SIGMAS * (first->off_orbit_sigma_m + second->off_orbit_sigma_m);
    const double uneven = uneven_curvature(pair, (closing_m + along_m) * curvature);
    const double geometric_m = (closing_m * ((0.5 * uneven * along_m) + off_orbit_m)) * curvature;
    /* The square of an error off the orbit changes the semi-major axis, and so makes it drift. */
    const double relative_m =
        BEND_SIGMAS * (size->sigma_m + (size->speed_sigma_m_s / angular_rate(pair)));
    const double axis_change_m = ((pcf_min(relative_m, off_orbit_m) * off_orbit_m) * curvature) +
                                 ((BEND_SIGMAS * BEND_SIGMAS) *
                                  (eccentric_axis_change(first) + eccentric_axis_change(second)));
    const double absorbing_sigma_m = ABSORBING_SIGMA_RATIO * axis_change_m;
    const bool is_absorbed =
        pcf_exceeds(&size->covariance_inertial, absorbing_sigma_m * absorbing_sigma_m);
    return geometric_m +
           (axis_change_m * (is_absorbed ? 1.0 : drift_per_axis(pair->common, first)));
}

static bool is_thinner_than(const pcf_pair_size *size, double sigma_m)
{
    return !pcf_exceeds(&size->covariance_inertial, sigma_m * sigma_m);
}

bool pcf_bend_matters(const pcf_pair_size *size, double bend_m, double radius_m)
{
    return (bend_m > (HARMLESS_BEND_RADII * radius_m)) &&
           is_thinner_than(size, bend_m / HARMLESS_BEND_SIGMAS);
}

bool pcf_pair_is_too_long(const pcf_pair_step *pair, const pcf_pair_size *size, double radius_m)
{
    const double first_m = pair->first->sigma_m;
    const double second_m = pair->second->sigma_m;
    /* The modules' sagittas, s^2 / 2r, differ by (s2 - s1) (s2 + s1) / 2r. */
    const double sum_sigma_m = pcf_sqrt((first_m * first_m) + (second_m * second_m));
    const double sagitta_m =
        (((0.5 * SAGITTA_SIGMAS * SAGITTA_SIGMAS) * size->sigma_m) * sum_sigma_m) /
        orbit_radius(pair);
    return (sagitta_m > radius_m) && is_thinner_than(size, sagitta_m);
}

/* ---- The bound for a far step ---- */

/* The root mean square of three errors from `first` on, at the step's start. */
static double start_sigma(const pcf_body *body, uint32_t first)
{
    const double(*covariance)[PCF_ERRORS] = body->start_covariance;
    return sigma_of((covariance[first][first] + covariance[first + 1u][first + 1u]) +
                    covariance[first + 2u][first + 2u]);
}

/* Anywhere on the step, the body's error is at most a sum of three Gaussian lengths. This is the
 * sum of their root mean squares, and an allowance for the drift of second order. The kick at the
 * start makes the velocity's as large as white noise over the whole step would. */
static double error_size(const pcf_common_step *common, const pcf_body *body)
{
    double force_variance = 0.0;
    for (uint32_t k = PCF_STATE_ERRORS; k < pcf_error_count(common); k++) {
        double delta_v[3];
        delta_v_of_force(body, k, delta_v);
        /* The light changes within a step, so radiation is taken at its full strength. */
        const double full_push = (k == PCF_RADIATION_ERROR) ? pcf_full_push(common, body) : 0.0;
        const double full_delta_v = full_push * common->span_s;
        force_variance += body->force_variances[k] *
                          pcf_max(pcf_dot(delta_v, delta_v), full_delta_v * full_delta_v);
    }
    const double speed = start_sigma(body, PCF_VELOCITY) + pcf_sqrt(force_variance);
    const double linear_m = start_sigma(body, 0u) + (common->span_s * speed);
    const double axis_change_m =
        ((body->off_orbit_sigma_m * body->off_orbit_sigma_m) / body->step.to_frame.radius_m) +
        eccentric_axis_change(body);
    return (STRETCH_IN_STEP * linear_m) +
           (BEND_SIGMAS * (axis_change_m * drift_per_axis(common, body)));
}

/* The means are at least this far from a contact throughout the step, if their relative
 * acceleration stays below twice the sum of its sizes at the two ends. */
static double least_clearance(const pcf_pair_step *pair, double radius_m)
{
    const pcf_step *first = &pair->first->step;
    const pcf_step *second = &pair->second->step;
    const double span_s = pair->common->span_s;
    double gap[PCF_KINEMATICS];
    double end_acceleration[3];
    for (uint32_t i = 0u; i < PCF_KINEMATICS; i++) {
        gap[i] = second->from[i] - first->from[i];
    }
    for (uint32_t i = 0u; i < 3u; i++) {
        end_acceleration[i] = second->to[PCF_ACCELERATION + i] - first->to[PCF_ACCELERATION + i];
    }
    double acceleration = pcf_length(&gap[PCF_ACCELERATION]) + pcf_length(end_acceleration);
    if (pcf_has_radiation(pair->common)) {
        /* Between the ends, either module may be alone in the light. */
        acceleration +=
            pcf_full_push(pair->common, pair->first) + pcf_full_push(pair->common, pair->second);
    }
    return (pcf_length(gap) - radius_m) -
           (span_s * (pcf_length(&gap[PCF_VELOCITY]) + (span_s * acceleration)));
}

double pcf_pair_far_chance(const pcf_pair_step *pair, double radius_m)
{
    PCF_INVARIANT(pair->common->burn == NULL);
    const double errors_m =
        (error_size(pair->common, pair->first) + error_size(pair->common, pair->second)) +
        LEAST_ERROR_M;
    /* A contact needs one of the lengths to be over clearance / errors times its root mean square.
     * A Gaussian length exceeds k of those with a chance below exp(-(k - 1)^2 / 2). */
    const double excess =
        pcf_min((least_clearance(pair, radius_m) / errors_m) - 1.0, PCF_FAR_SIGMAS);
    return (excess > LEAST_USEFUL_EXCESS) ? (GAUSSIAN_LENGTHS * pcf_exp(-0.5 * (excess * excess)))
                                          : 1.0;
}
