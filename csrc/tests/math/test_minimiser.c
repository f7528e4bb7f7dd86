#include "check.h"
#include "math/minimiser.h"

static pcf_minimiser minimise(double (*f)(double), double low, double inner, double high,
                              double x_tolerance, double value_tolerance)
{
    pcf_minimiser search;
    pcf_minimiser_start(&search, (pcf_tried_point){low, f(low)}, (pcf_tried_point){inner, f(inner)},
                        (pcf_tried_point){high, f(high)});
    while (pcf_minimiser_next(&search, x_tolerance, value_tolerance)) {
        CHECK_BETWEEN(search.trial, low, high);
        const bool better = f(search.trial) < search.best.value;
        CHECK(pcf_minimiser_tell(&search, f(search.trial)) == better);
    }
    return search;
}

static double kink(double x)
{
    return (x > 0.3) ? (x - 0.3) : (20.0 * (0.3 - x));
}

TEST(a_smooth_minimum_takes_far_fewer_trials_than_golden_sections_would)
{
    const pcf_minimiser search = minimise(cos, 1.0, 2.0, 6.0, 1e-6, 0.0);
    CHECK_NEAR(search.best.x, acos(-1.0), 2e-6);
    CHECK_BETWEEN(search.trials, 1, 12);
}

TEST(a_minimum_at_a_kink_is_found)
{
    CHECK_NEAR(minimise(kink, -1.0, 0.9, 1.0, 1e-6, 0.0).best.x, 0.3, 2e-6);
}

TEST(a_minimum_at_either_end_is_found)
{
    CHECK_EQUAL(minimise(exp, 0.0, 0.5, 1.0, 1e-6, 0.0).best.x, 0.0);
    CHECK_EQUAL(minimise(cos, 0.5, 0.5, 2.0, 1e-6, 0.0).best.x, 2.0);
}

TEST(the_search_also_ends_on_its_value_or_on_its_count)
{
    const pcf_minimiser rough = minimise(kink, -1.0, 0.9, 1.0, 0.0, 0.1);
    CHECK_BETWEEN(rough.best.value, 0.0, 0.1);
    CHECK(rough.trials < PCF_MINIMISER_TRIALS / 2);
    CHECK(minimise(kink, -1.0, 0.9, 1.0, 0.0, -1.0).trials == PCF_MINIMISER_TRIALS);
}
