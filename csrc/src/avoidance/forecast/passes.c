#include "avoidance/forecast/passes.h"

/* The search ends when it expects the logarithm of the probability to rise by less than this. */
#define LOG_RISK_TOLERANCE 0.01
/* Two distances are alike within this. */
#define LIKE_SIGMAS 1.0
/* Added to the distance where it weights its slope, so that the product keeps the slope's sign. */
#define LEAST_WEIGHT_SIGMAS 0.5

/* The slope of half the square of the distance, which is nearly straight in time. */
static double square_slope(const pcf_look *look)
{
    return (pcf_abs(look->sigmas) + LEAST_WEIGHT_SIGMAS) * look->slope;
}

static bool holds_least(const pcf_look *low, const pcf_look *high)
{
    return ((low->slope < 0.0) || (low->sigmas > high->sigmas)) &&
           ((high->slope >= 0.0) || (high->sigmas > low->sigmas));
}

/* Where the secant through two looks puts the least distance. Returns false if it puts none. */
static bool secant_place(const pcf_look *a, const pcf_look *b, double *place)
{
    const double rise = square_slope(b) - square_slope(a);
    const double width = b->place - a->place;
    if (!((rise * width) > 0.0)) {
        return false;
    }
    *place = a->place - ((square_slope(a) * width) / rise);
    return true;
}

/* By the secant through the best look and the latest other one, kept within a bracket. Far from
 * the least, the distance is no parabola, so only a secant between like distances may end it. */
static void find_least(const pcf_moved_stretch *moved, pcf_look low, pcf_look high, pcf_look *least,
                       uint32_t *work)
{
    *least = (low.sigmas < high.sigmas) ? low : high;
    pcf_look other = (low.sigmas < high.sigmas) ? high : low;
    for (uint32_t i = 0u; i < PCF_MOST_PASS_LOOKS; i++) {
        double place = 0.0;
        if (!secant_place(least, &other, &place) || !(place >= low.place) ||
            !(place <= high.place)) {
            place = 0.5 * (low.place + high.place);
        } else if (((other.sigmas - least->sigmas) < LIKE_SIGMAS) &&
                   (pcf_abs(square_slope(least) * (place - least->place)) <
                    (2.0 * LOG_RISK_TOLERANCE))) {
            break;
        }
        pcf_look_at(moved, place, &other);
        *work += PCF_LOOK_WORK;
        *(holds_least(&low, &other) ? &high : &low) = other;
        if (other.sigmas < least->sigmas) {
            const pcf_look earlier = *least;
            *least = other;
            other = earlier;
        }
    }
}

bool pcf_walk_stretch(pcf_pass_walk *walk, pcf_stretch *stretch, pcf_look *look, uint32_t *work)
{
    const bool begins_run = !walk->is_open;
    pcf_look start;
    if (begins_run) {
        pcf_look_at(&walk->moved, 0.0, &start);
        *work += PCF_LOOK_WORK;
    } else {
        start = walk->end;
        start.place = 0.0;
    }
    pcf_look_at(&walk->moved, 1.0, &walk->end);
    *work += PCF_LOOK_WORK;
    walk->is_open = true;
    if (holds_least(&start, &walk->end)) {
        find_least(&walk->moved, start, walk->end, look, work);
        pcf_set_stretch_plane(stretch, look->plane);
        return true;
    }
    const double between[3] = {start.plane[0] + walk->end.plane[0],
                               start.plane[1] + walk->end.plane[1],
                               start.plane[2] + walk->end.plane[2]};
    pcf_set_stretch_plane(stretch, between);
    *look = start;
    return begins_run && (start.slope >= 0.0);
}

bool pcf_end_walk(pcf_pass_walk *walk)
{
    const bool was_closing = walk->is_open && (walk->end.slope < 0.0);
    walk->is_open = false;
    return was_closing;
}
