#include "avoidance/forecast/passes.h"

/* The search ends when it expects the logarithm of the probability to rise by less than this. */
#define LOG_RISK_TOLERANCE 0.01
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

/* By false position on the slope. The weight of an end that stays is halved, so that it cannot
 * stall. Where both ends slope the same way, the interval is bisected. */
static void find_least(const pcf_moved_stretch *moved, pcf_look low, pcf_look high, pcf_look *least,
                       uint32_t *work)
{
    double low_weight = 1.0;
    double high_weight = 1.0;
    *least = (low.sigmas < high.sigmas) ? low : high;
    for (uint32_t i = 0u; i < PCF_MOST_PASS_LOOKS; i++) {
        const double width = high.place - low.place;
        const double fall = -square_slope(&low);
        const double rise = square_slope(&high);
        const double slope = square_slope(least);
        const bool is_bracketed = (fall > 0.0) && (rise >= 0.0);
        if (is_bracketed &&
            (((slope * slope) * width) < ((2.0 * LOG_RISK_TOLERANCE) * (fall + rise)))) {
            break;
        }
        const double share =
            is_bracketed ? ((low_weight * fall) / ((low_weight * fall) + (high_weight * rise)))
                         : 0.5;
        pcf_look inner;
        pcf_look_at(moved, low.place + (share * width), &inner);
        *work += PCF_LOOK_WORK;
        if (inner.sigmas < least->sigmas) {
            *least = inner;
        }
        if (holds_least(&low, &inner)) {
            high = inner;
            low_weight *= (high_weight < 1.0) ? 1.0 : 0.5;
            high_weight = 1.0;
        } else {
            low = inner;
            high_weight *= (low_weight < 1.0) ? 1.0 : 0.5;
            low_weight = 1.0;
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
