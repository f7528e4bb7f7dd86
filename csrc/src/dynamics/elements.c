#include "dynamics/elements.h"

#include <stddef.h>

#include "dynamics/forces.h"
#include "dynamics/frames.h"
#include "math/angle.h"
#include "math/direction.h"
#include "math/elementary.h"

#define GREATEST_ECCENTRICITY 0.999
#define KEPLER_ITERATIONS 40u

/* A place on the ellipse, in units of the semi-major axis and the mean motion. With F the
 * eccentric longitude, u = k cos F + h sin F and w = k sin F - h cos F. */
typedef struct {
    double k, h, root, beta;
    double sine, cosine, u, w;
} ellipse_place;

/* Position and velocity in the orbit's plane, or a change of them. */
typedef struct {
    double x, y, vx, vy;
} planar_state;

static bool shape_ellipse(double k, double h, ellipse_place *place)
{
    const double square = (k * k) + (h * h);
    if (!(square < (GREATEST_ECCENTRICITY * GREATEST_ECCENTRICITY))) {
        return false;
    }
    place->k = k;
    place->h = h;
    place->root = pcf_sqrt(1.0 - square);
    place->beta = 1.0 / (1.0 + place->root);
    return true;
}

/* Newton's method on F - w = longitude, kept within a bracket. */
static void solve_kepler(double longitude, ellipse_place *place)
{
    double low = -1.0;
    double high = 1.0;
    double lead = 0.0;
    for (uint32_t i = 0u; i < KEPLER_ITERATIONS; i++) {
        pcf_sincos(longitude + lead, &place->sine, &place->cosine);
        place->u = (place->k * place->cosine) + (place->h * place->sine);
        place->w = (place->k * place->sine) - (place->h * place->cosine);
        const double step = (place->w - lead) / (1.0 - place->u);
        if (pcf_abs(step) < 1e-9) {
            /* The last step is taken to first order, which is exact in doubles. */
            const ellipse_place near = *place;
            place->sine += step * near.cosine;
            place->cosine -= step * near.sine;
            place->u -= step * near.w;
            place->w += step * near.u;
            return;
        }
        low = (step > 0.0) ? lead : low;
        high = (step > 0.0) ? high : lead;
        lead += step;
        lead = ((lead > low) && (lead < high)) ? lead : (0.5 * (low + high));
    }
}

static planar_state planar_at(const ellipse_place *e)
{
    const double rate = 1.0 / (1.0 - e->u);
    const planar_state s = {
        (e->cosine - e->k) + (e->h * e->beta * e->w), (e->sine - e->h) - (e->k * e->beta * e->w),
        rate * ((e->h * e->beta * e->u) - e->sine), rate * (e->cosine - (e->k * e->beta * e->u))};
    return s;
}

/* The derivative of planar_at along a change of k, h and the longitude. */
static planar_state planar_change(const ellipse_place *e, const planar_state *s, double dk,
                                  double dh, double dlongitude)
{
    const double rate = 1.0 / (1.0 - e->u);
    const double df = rate * (((e->sine * dk) - (e->cosine * dh)) + dlongitude);
    const double dw = df - dlongitude;
    const double du = ((e->cosine * dk) + (e->sine * dh)) - (e->w * df);
    const double dbeta = e->beta * e->beta * ((e->k * dk) + (e->h * dh)) / e->root;
    const double dhb = (dh * e->beta) + (e->h * dbeta);
    const double dkb = (dk * e->beta) + (e->k * dbeta);
    const double hb = e->h * e->beta;
    const double kb = e->k * e->beta;
    const planar_state change = {((dhb * e->w) + (hb * dw)) - ((e->sine * df) + dk),
                                 ((e->cosine * df) - dh) - ((dkb * e->w) + (kb * dw)),
                                 rate * ((((s->vx + hb) * du) + (dhb * e->u)) - (e->cosine * df)),
                                 rate * ((((s->vy - kb) * du) - (dkb * e->u)) - (e->sine * df))};
    return change;
}

/* The orbit's plane in the caller's axes, with the units of position and velocity. */
typedef struct {
    double f[3], g[3];
    double length, speed;
} orbit_basis;

static void from_own_axes(const pcf_two_body *orbit, double x, double y, double z, double out[3])
{
    for (uint32_t i = 0u; i < 3u; i++) {
        out[i] = ((x * orbit->axes[0][i]) + (y * orbit->axes[1][i])) + (z * orbit->axes[2][i]);
    }
}

static void leave_plane(const orbit_basis *basis, const planar_state *s, double out[6])
{
    for (uint32_t i = 0u; i < 3u; i++) {
        out[i] = basis->length * ((s->x * basis->f[i]) + (s->y * basis->g[i]));
        out[i + 3u] = basis->speed * ((s->vx * basis->f[i]) + (s->vy * basis->g[i]));
    }
}

/* A change of p or q turns the whole state about an axis. */
static void tilt_partials(const pcf_two_body *orbit, double p, double q, const double state[6],
                          double partials[6][6])
{
    const double scale = 2.0 / (1.0 + ((p * p) + (q * q)));
    double axis[3];
    from_own_axes(orbit, 0.0, scale, scale * q, axis);
    pcf_cross(axis, state, partials[PCF_ELEMENT_P]);
    pcf_cross(axis, &state[3], &partials[PCF_ELEMENT_P][3]);
    from_own_axes(orbit, scale, 0.0, -scale * p, axis);
    pcf_cross(axis, state, partials[PCF_ELEMENT_Q]);
    pcf_cross(axis, &state[3], &partials[PCF_ELEMENT_Q][3]);
}

bool pcf_two_body_state(const pcf_two_body *orbit, const double offset[6], double time_s,
                        double state[6], double partials[6][6])
{
    double e[6];
    bool near = true;
    for (uint32_t i = 0u; i < 6u; i++) {
        e[i] = orbit->elements[i] + offset[i];
        near = near && (pcf_abs(offset[i]) < 10.0);
    }
    ellipse_place place;
    const double motion = 1.0 + e[PCF_ELEMENT_MOTION];
    if (!near || !(motion > 0.1) || !shape_ellipse(e[PCF_ELEMENT_K], e[PCF_ELEMENT_H], &place)) {
        return false;
    }
    const double phase = orbit->mean_motion * time_s;
    solve_kepler(e[PCF_ELEMENT_LONGITUDE] + (motion * phase), &place);
    const double p = e[PCF_ELEMENT_P];
    const double q = e[PCF_ELEMENT_Q];
    const double scale = 2.0 / (1.0 + ((p * p) + (q * q)));
    orbit_basis basis;
    from_own_axes(orbit, 1.0 - (scale * p * p), scale * p * q, -scale * p, basis.f);
    from_own_axes(orbit, scale * p * q, 1.0 - (scale * q * q), scale * q, basis.g);
    basis.length = orbit->semi_major_axis_m * pcf_exp((-2.0 / 3.0) * pcf_log(motion));
    basis.speed = basis.length * (orbit->mean_motion * motion);
    const planar_state s = planar_at(&place);
    leave_plane(&basis, &s, state);
    if (partials != NULL) {
        for (uint32_t i = PCF_ELEMENT_K; i <= PCF_ELEMENT_LONGITUDE; i++) {
            const planar_state change =
                planar_change(&place, &s, (double)(i == PCF_ELEMENT_K),
                              (double)(i == PCF_ELEMENT_H), (double)(i == PCF_ELEMENT_LONGITUDE));
            leave_plane(&basis, &change, partials[i]);
        }
        for (uint32_t i = 0u; i < 6u; i++) {
            const double power = (i < 3u) ? (-2.0 / 3.0) : (1.0 / 3.0);
            partials[PCF_ELEMENT_MOTION][i] =
                ((power / motion) * state[i]) + (phase * partials[PCF_ELEMENT_LONGITUDE][i]);
        }
        tilt_partials(orbit, p, q, state, partials);
    }
    return true;
}

bool pcf_two_body_from_state(const double state[6], pcf_two_body *orbit)
{
    pcf_ric ric;
    if (!pcf_ric_of(state, &ric) || !(ric.radius_m > (0.9 * PCF_EARTH_RADIUS))) {
        return false;
    }
    for (uint32_t i = 0u; i < 9u; i++) {
        orbit->axes[i / 3u][i % 3u] = ric.axes[i / 3u][i % 3u];
    }
    const double radius = ric.radius_m;
    const double momentum = radius * ric.in_track_speed;
    const double latus = momentum * momentum / PCF_EARTH_MU;
    ellipse_place e;
    if (!shape_ellipse((latus / radius) - 1.0, -ric.radial_speed * momentum / PCF_EARTH_MU, &e)) {
        return false;
    }
    const double axis = latus / (e.root * e.root);
    const double reach = radius / (axis * e.root);
    const double cosine = e.k + (reach * (1.0 - (e.k * e.k * e.beta)));
    const double sine = e.h - (reach * e.h * e.k * e.beta);
    orbit->semi_major_axis_m = axis;
    orbit->mean_motion = pcf_sqrt(PCF_EARTH_MU / axis) / axis;
    orbit->elements[PCF_ELEMENT_MOTION] = 0.0;
    orbit->elements[PCF_ELEMENT_K] = e.k;
    orbit->elements[PCF_ELEMENT_H] = e.h;
    orbit->elements[PCF_ELEMENT_LONGITUDE] =
        pcf_atan2(sine, cosine) - ((e.k * sine) - (e.h * cosine));
    orbit->elements[PCF_ELEMENT_P] = 0.0;
    orbit->elements[PCF_ELEMENT_Q] = 0.0;
    return true;
}

double pcf_turning_time(const double state[6])
{
    const double radius = pcf_max(pcf_length(state), 1.0);
    return radius / pcf_sqrt(pcf_max(pcf_dot(&state[3], &state[3]), PCF_EARTH_MU / radius));
}
