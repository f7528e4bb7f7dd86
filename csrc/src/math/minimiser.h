/* The search for a minimum in one variable, by parabolas and golden sections (Brent 1973). The
 * caller evaluates the function, so that no pointer to it hides calls from stack analysis:
 *
 *     while (pcf_minimiser_next(&s, 1e-6, 0.0)) { pcf_minimiser_tell(&s, f(s.trial)); }
 */
#ifndef PCF_MATH_MINIMISER_H
#define PCF_MATH_MINIMISER_H

#include <stdbool.h>
#include <stdint.h>

/* Bounds the work. So many golden sections shrink a bracket by a factor of 3e12. */
#define PCF_MINIMISER_TRIALS 60u

/* A point, and the function's value there. */
typedef struct {
    double x, value;
} pcf_tried_point;

typedef struct {
    pcf_tried_point low, high;           /* the ends of the bracket */
    pcf_tried_point best, second, third; /* the three least values so far */
    double trial;                        /* where the caller is to evaluate next */
    double step, earlier_step; /* the last two, which show whether the parabolas converge */
    uint32_t trials;
} pcf_minimiser;

/* `inner` lies between the ends, or on one. */
void pcf_minimiser_start(pcf_minimiser *search, pcf_tried_point low, pcf_tried_point inner,
                         pcf_tried_point high);

/* Chooses `trial`, or returns false when `best` is final: both ends of the bracket are within
 * twice `x_tolerance` of it, or within `value_tolerance` of its value. */
bool pcf_minimiser_next(pcf_minimiser *search, double x_tolerance, double value_tolerance);

/* Takes the value at `trial`. Returns whether that is the new best. */
bool pcf_minimiser_tell(pcf_minimiser *search, double value);

#endif
