/* The moments of the lit fraction over a step, and the cubic that has them. In this file, a place s
 * runs from 0 to 1 over the step, and a height is in half-widths of the ramp: the light is full
 * from 1 up, and gone from -1 down. */
#include "dynamics/forces/shadow.h"

#include "dynamics/earth.h"
#include "dynamics/forces/sun.h"
#include "math/invariant.h"
#include "math/linear.h"

/* The ramp spans this share of the Sun's disc, sqrt(3) / 2. That gives it the spread of a disc that
 * sets behind a straight limb. */
#define RAMP_SHARE 0.8660254037844386
/* The Sun is never further than this, in astronomical units. */
#define FURTHEST_SUN 1.02

/* The step is cut into so many stretches, and those near the ramp into so many pieces, on each of
 * which the height is taken as linear. */
#define STRETCHES 8u
#define PIECES 8u
/* A stretch is near the ramp unless both its ends are beyond this height, on one side. That is
 * 0.024 rad from the ramp, and half a stretch turns the orbit by at most 0.017 rad. */
#define NEAR_HEIGHT 7.0

PCF_STATIC_INVARIANT(each_piece_takes_one_look, PCF_MOST_LOOKS == ((STRETCHES * PIECES) + 1u));

/* The height of the Sun's centre over the Earth's limb, as seen from the position. */
static double sun_height(const double sun_m[3], const double position[3])
{
    const double to_sun[3] = {sun_m[0] - position[0], sun_m[1] - position[1],
                              sun_m[2] - position[2]};
    const double square_sun = pcf_dot(to_sun, to_sun);
    const double square_radius = pcf_dot(position, position);
    /* How far the position is behind the Earth's centre and off the shadow's axis, each times the
     * Sun's distance. The day side is taken as at the terminator, which is lit. */
    const double behind = pcf_max(-pcf_dot(position, to_sun), 0.0);
    const double off_axis =
        pcf_sqrt(pcf_max((square_radius * square_sun) - (behind * behind), 0.0));
    const double to_limb_m =
        pcf_sqrt(pcf_max(square_radius - (PCF_EARTH_RADIUS * PCF_EARTH_RADIUS), 0.0));
    /* The sine of the angle from the limb, over that of the ramp's half-width. */
    return ((off_axis * to_limb_m) - (behind * PCF_EARTH_RADIUS)) /
           ((RAMP_SHARE * PCF_SUN_RADIUS_M) * pcf_max(square_radius, 1.0));
}

/* On Hermite's quintic through both ends of the path. */
static double height_at(const pcf_sun_path *sun, const pcf_path *path, double s)
{
    const double rest = 1.0 - s;
    const double h = path->span_s;
    const double from_cube = (rest * rest) * rest;
    const double to_cube = (s * s) * s;
    const double from_weights[3] = {from_cube * (1.0 + (s * (3.0 + (6.0 * s)))),
                                    from_cube * ((s * h) * (1.0 + (3.0 * s))),
                                    from_cube * (0.5 * ((s * h) * (s * h)))};
    const double to_weights[3] = {1.0 - from_weights[0],
                                  -(to_cube * ((rest * h) * (1.0 + (3.0 * rest)))),
                                  to_cube * (0.5 * ((rest * h) * (rest * h)))};
    double position[3];
    double sun_m[3];
    for (uint32_t i = 0u; i < 3u; i++) {
        const double from[3] = {path->from[i], path->from[i + 3u], path->from[i + 6u]};
        const double to[3] = {path->to[i], path->to[i + 3u], path->to[i + 6u]};
        position[i] = pcf_dot(from_weights, from) + pcf_dot(to_weights, to);
    }
    pcf_sun_at(sun, s, sun_m);
    return sun_height(sun_m, position);
}

static double lit_fraction(double height)
{
    return 0.5 + (0.5 * pcf_clamp(height, -1.0, 1.0));
}

typedef struct {
    double s, height;
} look;

/* By parts, (k + 1) times the moment of s^k is the light at the end, less each change of the light
 * times the mean of s^(k + 1) over the places where it happens. This adds one piece's change to
 * changes[k], and returns whether the piece touches the ramp. */
static bool add_change(const look *from, const look *to, double changes[PCF_LIGHT_TERMS])
{
    const double first = pcf_clamp(from->height, -1.0, 1.0);
    const double last = pcf_clamp(to->height, -1.0, 1.0);
    const double change = 0.5 * (last - first);
    if (!(pcf_abs(change) > 0.0)) {
        return pcf_abs(first) < 1.0;
    }
    const double s_per_height = (to->s - from->s) / (to->height - from->height);
    const double begins = from->s + ((first - from->height) * s_per_height);
    const double ends = from->s + ((last - from->height) * s_per_height);
    /* The mean of s^n from a to b is the sum of all a^i b^(n - i), over n + 1. */
    double sum = 1.0;
    double power = 1.0;
    for (uint32_t k = 0u; k < PCF_LIGHT_TERMS; k++) {
        power *= ends;
        sum = (sum * begins) + power;
        changes[k] += (change * sum) / (double)(int32_t)(k + 2u);
    }
    return true;
}

static double place_of(uint32_t stretch, uint32_t piece)
{
    return (double)(int32_t)((stretch * PIECES) + piece) * (1.0 / (double)(STRETCHES * PIECES));
}

/* The line through the heights, as far as it has been followed. */
typedef struct {
    look end;
    bool is_fine; /* its last stretch was cut into pieces */
    bool varies;
    double changes[PCF_LIGHT_TERMS];
} height_line;

/* A chord lies off its arc by a twelfth of the second difference, on the whole. The line's corners
 * are moved by as much, since in a grazing eclipse that error would last for the whole step. */
static void follow_pieces(uint32_t stretch, const double heights[PIECES + 1u], height_line *line)
{
    for (uint32_t piece = line->is_fine ? 1u : 0u; piece <= PIECES; piece++) {
        const uint32_t inner = (piece == 0u) ? 1u : ((piece == PIECES) ? (PIECES - 1u) : piece);
        const double bend = (heights[inner - 1u] + heights[inner + 1u]) - (2.0 * heights[inner]);
        const look next = {place_of(stretch, piece), heights[piece] - (bend * (1.0 / 12.0))};
        if (piece > 0u) {
            line->varies = add_change(&line->end, &next, line->changes) || line->varies;
        }
        line->end = next;
    }
}

/* The cubic is the light at the end, less the cubic that has the moments changes[k] / (k + 1). The
 * map from moments to terms is the inverse of Hilbert's matrix, here with its columns so divided.
 */
static void set_cubic(double last_light, const double changes[PCF_LIGHT_TERMS], pcf_light *light)
{
    static const double map[PCF_LIGHT_TERMS][PCF_LIGHT_TERMS] = {{16.0, -60.0, 80.0, -35.0},
                                                                 {-120.0, 600.0, -900.0, 420.0},
                                                                 {240.0, -1350.0, 2160.0, -1050.0},
                                                                 {-140.0, 840.0, -1400.0, 700.0}};
    for (uint32_t i = 0u; i < PCF_LIGHT_TERMS; i++) {
        light->terms[i] = (i == 0u) ? last_light : 0.0;
        for (uint32_t k = 0u; k < PCF_LIGHT_TERMS; k++) {
            light->terms[i] -= map[i][k] * changes[k];
        }
    }
}

pcf_light pcf_light_at_start(const pcf_sun_path *sun, const double position[3])
{
    const pcf_light light = {.terms = {(sun_height(sun->from_m, position) > 0.0) ? 1.0 : 0.0}};
    return light;
}

pcf_light pcf_light_along(const pcf_sun_path *sun, const pcf_path *path)
{
    pcf_light light = {.terms = {1.0}};
    /* A step is far shorter than the night side, so it cannot go through that and come back. */
    if ((pcf_dot(sun->from_m, path->from) > 0.0) && (pcf_dot(sun->to_m, path->to) > 0.0)) {
        return light;
    }
    height_line line = {.is_fine = false};
    double heights[PIECES + 1u];
    heights[PIECES] = height_at(sun, path, 0.0);
    light.looks = 1u + STRETCHES;
    for (uint32_t stretch = 0u; stretch < STRETCHES; stretch++) {
        heights[0] = heights[PIECES];
        heights[PIECES] = height_at(sun, path, place_of(stretch, PIECES));
        const bool is_near = (pcf_min(heights[0], heights[PIECES]) < NEAR_HEIGHT) &&
                             (pcf_max(heights[0], heights[PIECES]) > -NEAR_HEIGHT);
        if (is_near) {
            for (uint32_t piece = 1u; piece < PIECES; piece++) {
                heights[piece] = height_at(sun, path, place_of(stretch, piece));
            }
            follow_pieces(stretch, heights, &line);
            light.looks += PIECES - 1u;
        }
        line.is_fine = is_near;
    }
    light.varies = line.varies;
    set_cubic(lit_fraction(line.is_fine ? line.end.height : heights[PIECES]), line.changes, &light);
    return light;
}

double pcf_penumbra_width(double radius_m)
{
    const double to_limb_m =
        pcf_sqrt(pcf_max((radius_m * radius_m) - (PCF_EARTH_RADIUS * PCF_EARTH_RADIUS), 0.0));
    return (((2.0 * RAMP_SHARE) * PCF_SUN_RADIUS_M) / (FURTHEST_SUN * PCF_ASTRONOMICAL_UNIT_M)) *
           to_limb_m;
}
