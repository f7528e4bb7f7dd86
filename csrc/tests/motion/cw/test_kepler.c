#include "check.h"
#include "motion/cw/kepler.h"
#include "motion/cw/true_motion.h"

static const double first[6] = {30.0, -200.0, 50.0, 0.02, -0.05, 0.1};
static const double second[6] = {-140.0, 400.0, -100.0, 0.2, 0.3, 0.2};

TEST(the_gap_and_its_derivatives_are_those_of_the_true_motion_up_to_the_largest_states)
{
    for (double scale = 1.0; scale < 600.0; scale *= 8.0) {
        double states[2][6];
        for (int i = 0; i < 6; i++) {
            states[0][i] = scale * first[i];
            states[1][i] = scale * second[i];
        }
        pcf_kepler_pair pair = {.frame_radius_m = FRAME_RADIUS_M};
        pcf_kepler_orbit_of(states[0], HILL_MEAN_MOTION, FRAME_RADIUS_M, &pair.first);
        pcf_kepler_orbit_of(states[1], HILL_MEAN_MOTION, FRAME_RADIUS_M, &pair.second);
        for (double angle = 0.1; angle < 9.0; angle += 2.1) {
            const double span = 0.002;
            double before[3], now[3], after[3];
            pcf_knot knots[3];
            pcf_kepler_gap(&pair, angle, span, knots);
            true_gap(states[0], states[1], angle - span, before);
            true_gap(states[0], states[1], angle, now);
            true_gap(states[0], states[1], angle + span, after);
            for (int i = 0; i < 3; i++) {
                CHECK_NEAR(knots[i].value, now[i], 1e-6 * scale);
                CHECK_NEAR(knots[i].slope, 0.5 * (after[i] - before[i]), 1e-5 * scale);
                CHECK_NEAR(knots[i].bend, (after[i] + before[i]) - (2.0 * now[i]), 1e-7 * scale);
            }
        }
    }
}
