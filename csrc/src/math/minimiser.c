/* The search for a minimum in one variable (Brent 1973), one trial at a time. */
#include "math/minimiser.h"

#include "math/invariant.h"
#include "math/lanes.h"

/* (3 - sqrt(5)) / 2 */
#define GOLDEN_SECTION 0.3819660112501051

/* The step to the vertex of the parabola through the three best points. Returns false unless it
 * stays in the bracket and is under half the step before last, which ensures progress. */
static bool parabolic_step(const pcf_minimiser *search, double *step)
{
    const double to_second = search->second.x - search->best.x;
    const double to_third = search->third.x - search->best.x;
    const double second = to_third * (search->second.value - search->best.value);
    const double third = to_second * (search->third.value - search->best.value);
    const double numerator = 0.5 * ((second * to_third) - (third * to_second));
    const double denominator = second - third;
    if (!(pcf_abs(numerator) < pcf_abs(0.5 * search->earlier_step * denominator))) {
        return false;
    }
    *step = numerator / denominator;
    const double vertex = search->best.x + *step;
    return (vertex > search->low.x) && (vertex < search->high.x);
}

void pcf_minimiser_start(pcf_minimiser *search, pcf_tried_point low, pcf_tried_point inner,
                         pcf_tried_point high)
{
    const bool rising = low.value < high.value;
    const pcf_tried_point *lower = rising ? &low : &high;
    search->low = low;
    search->high = high;
    search->best = inner;
    search->second = *lower;
    search->third = rising ? high : low;
    if (lower->value < inner.value) {
        *(rising ? &search->high : &search->low) = inner;
        search->best = *lower;
        search->second = inner;
    }
    search->trial = inner.x;
    search->step = high.x - low.x;
    search->earlier_step = search->step;
    search->trials = 0u;
}

bool pcf_minimiser_next(pcf_minimiser *search, double x_tolerance, double value_tolerance)
{
    const double below = search->low.x - search->best.x;
    const double above = search->high.x - search->best.x;
    const double wider = (above > -below) ? above : below;
    const double rise = pcf_max(search->low.value, search->high.value) - search->best.value;
    if ((search->trials >= PCF_MINIMISER_TRIALS) || (pcf_abs(wider) <= (2.0 * x_tolerance)) ||
        ((search->trials > 0u) && (rise <= value_tolerance))) {
        return false;
    }
    double step = 0.0;
    if (parabolic_step(search, &step)) {
        search->earlier_step = search->step;
    } else {
        search->earlier_step = wider;
        step = GOLDEN_SECTION * wider;
    }
    if (pcf_abs(step) < x_tolerance) {
        step = (wider > 0.0) ? x_tolerance : -x_tolerance;
    }
    search->step = step;
    search->trial = search->best.x + step;
    search->trials++;
    return true;
}

bool pcf_minimiser_tell(pcf_minimiser *search, double value)
{
    PCF_INVARIANT((search->trials > 0u) && (search->trials <= PCF_MINIMISER_TRIALS));
    const pcf_tried_point probe = {search->trial, value};
    const bool beyond = probe.x > search->best.x;
    if (value < search->best.value) {
        *(beyond ? &search->low : &search->high) = search->best;
        search->third = search->second;
        search->second = search->best;
        search->best = probe;
        return true;
    }
    *(beyond ? &search->high : &search->low) = probe;
    if (value <= search->second.value) {
        search->third = search->second;
        search->second = probe;
    } else if (value <= search->third.value) {
        search->third = probe;
    }
    return false;
}
