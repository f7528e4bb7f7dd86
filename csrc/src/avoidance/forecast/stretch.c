/* docs/planner.md derives the probability of a pass. */
#include "avoidance/forecast/stretch.h"

#include "math/direction.h"
#include "math/elementary.h"
#include "math/nearest.h"

/* A sigma of 1e-10 m. It keeps the divisions finite where a position is exact. */
#define LEAST_VARIANCE_M2 1e-20
/* The expansion of a pass is for a far tail. Nearer than this it takes its shape from here, which
 * gives the right limit for a small sphere. */
#define LEAST_SHAPE_SIGMAS 1.0
/* Where the density falls by e^u over a radius R, the sphere takes in as much of a wide Gaussian as
 * a measurement of variance R^2 / sqrt(u^2 + this) would, to within about 10%. */
#define SMALL_SPHERE_SQUARE 7.0

void pcf_move_stretch(const pcf_stretch *stretch, const pcf_burn_map *map, const pcf_maneuver *burn,
                      pcf_moved_stretch *moved)
{
    static const pcf_response none = {{0.0}, {0.0}, 0.0};
    double time_s = stretch->start_s;
    for (uint32_t j = 0u; j < PCF_CONTROLS; j++) {
        double shift_m[3];
        if (time_s > burn->time_s) {
            pcf_response_of(&stretch->partials[j], map, &moved->responses[j]);
        } else {
            moved->responses[j] = none;
        }
        pcf_displacement(&moved->responses[j], burn->delta_v_m_s, shift_m);
        for (uint32_t i = 0u; i < 3u; i++) {
            moved->mean.at[j][i] = stretch->mean.at[j][i] - shift_m[i];
        }
        time_s += 0.5 * stretch->span_s;
    }
    moved->stretch = stretch;
    moved->burn_sigma_m_s = burn->sigma_m_s[0];
    moved->angle_rad = map->orbit.mean_motion * stretch->span_s;
}

void pcf_set_stretch_plane(pcf_stretch *stretch, const double direction[3])
{
    double plane[3] = {direction[0], direction[1], direction[2]};
    pcf_normalise(plane);
    for (uint32_t j = 0u; j < PCF_CONTROLS; j++) {
        double variance = 0.0;
        for (uint32_t k = 0u; k < PCF_STRETCH_COLUMNS; k++) {
            const double along = pcf_dot(plane, stretch->columns[k].at[j]);
            variance += along * along;
        }
        stretch->plane_sigmas_m[j] = pcf_sqrt(variance);
        stretch->plane[j] = plane[j];
    }
}

/* A curve lies within its control points, and a sigma is convex. So it is enough to test those. */
bool pcf_stays_beyond(const pcf_moved_stretch *moved, double sigmas)
{
    const pcf_stretch *stretch = moved->stretch;
    const double burn_variance = moved->burn_sigma_m_s * moved->burn_sigma_m_s;
    bool beyond = true;
    for (uint32_t j = 0u; beyond && (j < PCF_CONTROLS); j++) {
        double by_axis[3];
        pcf_response_along(&moved->responses[j], stretch->plane, by_axis);
        const double gap_m = pcf_dot(stretch->plane, moved->mean.at[j]) - stretch->radius_m;
        const double variance = (stretch->plane_sigmas_m[j] * stretch->plane_sigmas_m[j]) +
                                (burn_variance * pcf_dot(by_axis, by_axis));
        beyond = (gap_m > 0.0) && ((gap_m * gap_m) > ((sigmas * sigmas) * variance));
    }
    return beyond;
}

/* The mean and the columns at one place, or one of their derivatives by the place. */
typedef struct {
    double mean[3], columns[PCF_MOVED_COLUMNS][3];
} motion_at_place;

PCF_INLINE double blend(const double weights[PCF_CONTROLS], double start, double middle, double end)
{
    return ((weights[0] * start) + (weights[1] * middle)) + (weights[2] * end);
}

PCF_INLINE void blend_curve(const double weights[PCF_CONTROLS], const pcf_quadratic_curve *curve,
                            double out[3])
{
#pragma GCC unroll 3
    for (uint32_t i = 0u; i < 3u; i++) {
        out[i] = blend(weights, curve->at[0][i], curve->at[1][i], curve->at[2][i]);
    }
}

static void blend_motion(const pcf_moved_stretch *moved, double start, double middle, double end,
                         motion_at_place *motion)
{
    const double weights[PCF_CONTROLS] = {start, middle, end};
    const double sigma = moved->burn_sigma_m_s;
    const pcf_response *r = moved->responses;
    blend_curve(weights, &moved->mean, motion->mean);
    for (uint32_t k = 0u; k < PCF_STRETCH_COLUMNS; k++) {
        blend_curve(weights, &moved->stretch->columns[k], motion->columns[k]);
    }
    double(*of_burn)[3] = &motion->columns[PCF_STRETCH_COLUMNS];
    for (uint32_t k = 0u; k < 2u; k++) {
        of_burn[k][0] = sigma * blend(weights, r[0].radial[k], r[1].radial[k], r[2].radial[k]);
        of_burn[k][1] =
            sigma * blend(weights, r[0].in_track[k], r[1].in_track[k], r[2].in_track[k]);
        of_burn[k][2] = 0.0;
        of_burn[2][k] = 0.0;
    }
    of_burn[2][2] = sigma * blend(weights, r[0].cross_track, r[1].cross_track, r[2].cross_track);
}

static void position_and_velocity(const pcf_moved_stretch *moved, double s,
                                  motion_at_place *position, motion_at_place *velocity)
{
    const double rest = 1.0 - s;
    blend_motion(moved, rest * rest, (2.0 * s) * rest, s * s, position);
    blend_motion(moved, -2.0 * rest, 2.0 * (rest - s), 2.0 * s, velocity);
}

static pcf_symmetric covariance_of(const motion_at_place *position)
{
    pcf_symmetric sum = {LEAST_VARIANCE_M2, 0.0, 0.0, LEAST_VARIANCE_M2, 0.0, LEAST_VARIANCE_M2};
    for (uint32_t k = 0u; k < PCF_MOVED_COLUMNS; k++) {
        pcf_add_outer_product(position->columns[k], &sum);
    }
    return sum;
}

void pcf_look_at(const pcf_moved_stretch *moved, double place, pcf_look *look)
{
    motion_at_place position;
    motion_at_place velocity;
    position_and_velocity(moved, place, &position, &velocity);
    const pcf_symmetric covariance = covariance_of(&position);
    const double radius_m = moved->stretch->radius_m;
    (void)pcf_separating_plane(position.mean, &covariance, radius_m, look->plane);
    /* The plane is the best one, so its own turning changes nothing to first order. */
    const double plane[3] = {look->plane[0], look->plane[1], look->plane[2]};
    double variance = LEAST_VARIANCE_M2;
    double half_growth = 0.0;
    for (uint32_t k = 0u; k < PCF_MOVED_COLUMNS; k++) {
        const double along = pcf_dot(plane, position.columns[k]);
        variance += along * along;
        half_growth += along * pcf_dot(plane, velocity.columns[k]);
    }
    const double per_sigma = 1.0 / pcf_sqrt(variance);
    look->place = place;
    look->sigmas = (pcf_dot(plane, position.mean) - radius_m) * per_sigma;
    look->slope =
        (pcf_dot(plane, velocity.mean) - ((look->sigmas * per_sigma) * half_growth)) * per_sigma;
}

/* The likeliest trajectory that touches the sphere at a look. */
typedef struct {
    double sigma_m;             /* of the position, along the plane's normal */
    double decay;               /* 1/m: how fast the density falls into the sphere */
    double bend;                /* 1/m: of the surface, and more for a small sphere */
    double sliding_velocity[3]; /* along the sphere's surface */
    double parting;             /* the second derivative of the range */
} likeliest_contact;

static void find_likeliest_contact(const pcf_moved_stretch *moved, const pcf_look *look,
                                   const motion_at_place *position, const motion_at_place *velocity,
                                   likeliest_contact *contact)
{
    double along[PCF_MOVED_COLUMNS];
    double variance = LEAST_VARIANCE_M2;
    for (uint32_t k = 0u; k < PCF_MOVED_COLUMNS; k++) {
        along[k] = pcf_dot(look->plane, position->columns[k]);
        variance += along[k] * along[k];
    }
    contact->sigma_m = pcf_sqrt(variance);
    contact->decay = pcf_max(look->sigmas, LEAST_SHAPE_SIGMAS) / contact->sigma_m;
    const double radius_m = moved->stretch->radius_m;
    const double size = radius_m * contact->decay;
    contact->bend = pcf_sqrt((size * size) + SMALL_SPHERE_SQUARE) / (size * radius_m);
    motion_at_place acceleration;
    blend_motion(moved, 2.0, -4.0, 2.0, &acceleration);
    const double per_along = -look->sigmas / contact->sigma_m;
    double touching[3] = {velocity->mean[0], velocity->mean[1], velocity->mean[2]};
    contact->parting = pcf_dot(look->plane, acceleration.mean);
    for (uint32_t k = 0u; k < PCF_MOVED_COLUMNS; k++) {
        const double deviate = per_along * along[k];
        contact->parting += deviate * pcf_dot(look->plane, acceleration.columns[k]);
        for (uint32_t i = 0u; i < 3u; i++) {
            touching[i] += deviate * velocity->columns[k][i];
        }
    }
    const double outward = pcf_dot(look->plane, touching);
    for (uint32_t i = 0u; i < 3u; i++) {
        contact->sliding_velocity[i] = touching[i] - (outward * look->plane[i]);
    }
    contact->parting +=
        pcf_dot(contact->sliding_velocity, contact->sliding_velocity) * contact->bend;
}

/* The sphere near the contact acts as a measurement of the position: exact along the normal, and
 * with this variance along the surface. */
static void add_surface_variance(const double normal[3], double variance, pcf_symmetric *sum)
{
    sum->xx += variance * (1.0 - (normal[0] * normal[0]));
    sum->xy -= variance * (normal[0] * normal[1]);
    sum->xz -= variance * (normal[0] * normal[2]);
    sum->yy += variance * (1.0 - (normal[1] * normal[1]));
    sum->yz -= variance * (normal[1] * normal[2]);
    sum->zz += variance * (1.0 - (normal[2] * normal[2]));
}

double pcf_pass_risk(const pcf_moved_stretch *moved, const pcf_look *look)
{
    const double radius_m = moved->stretch->radius_m;
    motion_at_place position;
    motion_at_place velocity;
    likeliest_contact contact;
    position_and_velocity(moved, look->place, &position, &velocity);
    find_likeliest_contact(moved, look, &position, &velocity, &contact);

    /* The variance of the range rate, and its covariance with the position. */
    double rate_variance = 0.0;
    pcf_vector with_rate = {0.0, 0.0, 0.0};
    for (uint32_t k = 0u; k < PCF_MOVED_COLUMNS; k++) {
        const double *column = position.columns[k];
        const double rate = pcf_dot(look->plane, velocity.columns[k]) +
                            (pcf_dot(contact.sliding_velocity, column) * contact.bend);
        rate_variance += rate * rate;
        with_rate.x += rate * column[0];
        with_rate.y += rate * column[1];
        with_rate.z += rate * column[2];
    }
    const double surface_variance = 1.0 / (contact.bend * contact.decay);
    pcf_symmetric measured = covariance_of(&position);
    add_surface_variance(look->plane, surface_variance, &measured);
    const pcf_quadratic form = pcf_quadratic_form(&measured, &with_rate);
    const double half_space = pcf_normal_tail(look->sigmas);
    /* Inside the sphere there is no likeliest contact to expand about. */
    if (!(look->sigmas > 0.0) || !(form.least_pivot > PCF_LEAST_PIVOT)) {
        return half_space;
    }

    /* What the sphere holds of the half-space, and how many times the pass renews that. A pass is
     * taken to last at most a radian of the orbit either side. */
    const double held =
        (contact.sigma_m * surface_variance) * pcf_sqrt(measured.xx / form.scaled_determinant);
    const double before_far_side = -pcf_expm1(-2.0 * (radius_m * contact.decay));
    const double renewal = (contact.decay * contact.decay) *
                           pcf_max(rate_variance - (form.numerator / form.denominator), 0.0);
    const double sharpness =
        pcf_max((contact.decay * contact.parting) - renewal, moved->angle_rad * moved->angle_rad);
    const double fall = look->sigmas * look->slope;
    const double renewals =
        pcf_sqrt(1.0 + (renewal / ((sharpness + (PCF_TWO_PI * (fall * fall))) + PCF_LEAST_PIVOT)));
    const double risk = ((half_space * held) * before_far_side) * renewals;
    return (risk < 1.0) ? risk : 1.0;
}
