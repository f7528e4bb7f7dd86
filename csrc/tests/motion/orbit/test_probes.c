#include "fixtures.h"
#include "math/nearest.h"
#include "motion/orbit/memory.h"

static test_cluster cluster;
static pcf_probe found[PCF_AIM_WINDOWS * PCF_AIM_DRAWS];

/* Returns how many there are. The hint is of no use. */
static uint32_t probe_in_used_memory(void)
{
    const pcf_module_pair pair = pcf_modules_of(&cluster.context, 0u);
    uint32_t count = 0u;
    pcf_orbit_dynamics()->open_probes(&cluster.context, &pair, -1.0, &(uint32_t){0u});
    pcf_track_state state = PCF_TRACK_BUSY;
    for (int call = 0; state != PCF_TRACK_END; call++) {
        CHECK(call < 100000);
        uint32_t work = 0u;
        pcf_probe next;
        state = pcf_orbit_dynamics()->next_probe(&cluster.context, &next, &work);
        CHECK_BETWEEN(work, 1u, PCF_LARGEST_JOB);
        if (state == PCF_TRACK_SEGMENT) {
            found[count++] = next;
        }
    }
    return count;
}

static uint32_t probe(void)
{
    spoil_memory(&cluster);
    return probe_in_used_memory();
}

static const pcf_approach *approach_of(uint32_t index)
{
    const pcf_orbit_memory *memory = (const void *)cluster.memory;
    return &memory->probes->approaches[index / PCF_AIM_DRAWS];
}

static double nearest_sigmas(uint32_t count)
{
    double nearest = INFINITY;
    for (uint32_t i = 0u; i < count; i++) {
        double direction[3];
        nearest = fmin(nearest,
                       pcf_separating_plane(found[i].mean, &found[i].covariance, 5.0, direction));
    }
    return nearest;
}

/* The second module is 3 s ahead on the first one's eccentric orbit, and its one error is a second
 * of that lead. In orbital elements that error never leaves the orbit, so every probe is a module
 * that is some time ahead on it. */
TEST(a_probe_is_the_true_orbit_of_an_error_that_is_gaussian_in_the_elements)
{
    double first[6], second[6], error[6];
    const double none[6] = {0.0};
    state_at_perigee(LOW_ORBIT_M, 0.4, first);
    kepler(first, 3.0, second);
    for (int i = 0; i < 3; i++) {
        error[i] = second[i + 3];
        error[i + 3] = -3.986004418e14 * second[i] / pow(norm3(second), 3.0);
    }
    make_pair(&cluster, first, second, 2e4);
    set_one_error(&cluster, none, error);
    CHECK_EQUAL(probe(), PCF_AIM_WINDOWS * PCF_AIM_DRAWS);
    double largest_shift_m = 0.0;
    for (uint32_t i = 0u; i < PCF_AIM_WINDOWS * PCF_AIM_DRAWS; i++) {
        const pcf_approach *approach = approach_of(i);
        const pcf_orbit_memory *memory = (const void *)cluster.memory;
        const double z = approach->z[(i % PCF_AIM_DRAWS) * memory->segment.columns];
        double from[6], to[6], flown[3];
        kepler(first, approach->time_s, from);
        kepler(second, approach->time_s - fabs(z), to);
        for (int axis = 0; axis < 3; axis++) {
            flown[axis] = approach->expected_m[i % PCF_AIM_DRAWS][axis] + found[i].shift_m[axis];
        }
        CHECK_NEAR(fabs(z), 3.0, 0.01);
        /* The other columns hold only the factor's jitter, which drifts by a decimetre. */
        CHECK_NEAR(norm3(flown), distance3(from, to), 0.25);
        CHECK_EQUAL(floor(approach->segment_start_s / 2500.0), i / PCF_AIM_DRAWS);
        largest_shift_m = fmax(largest_shift_m, norm3(found[i].shift_m));
    }
    CHECK_BETWEEN(largest_shift_m, 1.0, 100.0);
}

TEST(probes_take_every_kind_of_error_so_that_small_ones_leave_no_shift)
{
    make_train(&cluster, 30.0, 8000.0);
    cluster.scenario.state_forces = PCF_FORCE_J2 | PCF_FORCE_DRAG | PCF_FORCE_RADIATION;
    cluster.scenario.epoch_mjd = 61400.0;
    cluster.scenario.atmosphere = (pcf_atmosphere){3e-12, 5e5, 6e4, 0.2, {5430.0}, {0.0}};
    cluster.scenario.maneuver_count = 2u;
    for (uint32_t i = 0u; i < 2u; i++) {
        cluster.burns[i] = (pcf_maneuver){.module = i,
                                          .time_s = 2000.0 * i,
                                          .delta_v_m_s = {0.001, 0.0, 0.002},
                                          .sigma_m_s = {1e-4, 1e-4, 1e-4}};
        set_sigmas(&cluster.modules[i], 0.1, 1e-4);
        cluster.modules[i].drag_area_to_mass_m2_kg = 0.02 + (0.004 * i);
        cluster.modules[i].radiation_area_to_mass_m2_kg = 0.05;
        cluster.modules[i].radiation_sigma_fraction = 0.1;
        cluster.modules[i].acceleration_noise_m2_s3 = 1e-10;
    }
    const uint32_t count = probe();
    CHECK_EQUAL(count, PCF_AIM_WINDOWS * PCF_AIM_DRAWS);
    for (uint32_t i = 0u; i < count; i++) {
        CHECK_BETWEEN(norm3(found[i].shift_m), 0.0, 0.01);
        CHECK_EQUAL(found[i].log_gain, 0.0);
        /* The kicks' excess, which is far more than the integrator's drift. */
        CHECK_BETWEEN(found[i].drift_sigmas, 1e-5, 0.02);
    }
    CHECK(found[count - 1u].covariance.yy > 100.0);
}

/* Only the second module has drag, so all of its error acts on the gap. */
TEST(a_probe_carries_the_gain_of_the_drags_product_and_is_expected_where_that_takes_it)
{
    make_train(&cluster, -40.0, 8000.0);
    cluster.scenario.state_forces = PCF_FORCE_DRAG;
    cluster.scenario.atmosphere = (pcf_atmosphere){3e-13, 5e5, 6e4, 0.3, {1e12}, {0.0}};
    set_sigmas(&cluster.modules[1], 0.01, 1e-6);
    cluster.modules[1].drag_area_to_mass_m2_kg = 0.01;
    cluster.modules[1].drag_sigma_fraction = 0.3;
    const uint32_t count = probe();
    CHECK_EQUAL(count, PCF_AIM_WINDOWS * PCF_AIM_DRAWS);
    for (uint32_t i = 0u; i < count; i++) {
        /* The product is some metres. */
        CHECK_BETWEEN(norm3(found[i].shift_m), 0.0, 0.1);
    }
    /* Dense air and a large coefficient together close the gap more often than their sum does. */
    CHECK(found[count - 1u].log_gain > 1.0);
}

TEST(a_window_in_which_no_segment_starts_has_no_probe)
{
    make_train(&cluster, 30.0, 8000.0);
    set_sigmas(&cluster.modules[1], 1.0, 1e-3);
    CHECK_EQUAL(probe(), PCF_AIM_WINDOWS * PCF_AIM_DRAWS);
    /* The flights of that call are still in the memory. */
    cluster.context.horizon_s = 10.0;
    CHECK_EQUAL(probe_in_used_memory(), PCF_AIM_DRAWS);
    CHECK_NEAR(found[0].mean[1], 30.0, 1e-3);
}

/* The least over 2,000 times within `reach_s` of `time_s`. */
static double scanned_sigmas(double time_s, double reach_s)
{
    double nearest = INFINITY;
    pcf_segment segment;
    open_track(&cluster, false);
    while (next_segment(&cluster, &segment)) {
        for (int i = -1000; i < 1000; i++) {
            const double s = ((time_s + (1e-3 * i * reach_s)) - segment.start_s) / segment.span_s;
            double mean[3], direction[3];
            pcf_symmetric covariance;
            pcf_position_at(&segment, fmin(fmax(s, 0.0), 1.0), mean, &covariance);
            nearest = fmin(nearest, pcf_separating_plane(mean, &covariance, 5.0, direction));
        }
    }
    return nearest;
}

/* The paths are 5.1 m apart at 1,234 s, with sigmas of a few centimetres. */
TEST(the_search_finds_a_graze_however_fast_it_is)
{
    for (double speed_m_s = 0.1; speed_m_s < 2e3; speed_m_s *= 10.0) {
        double first[6], second[6], at_pass[6];
        state_at_perigee(LOW_ORBIT_M, 0.0, first);
        kepler(first, 1234.0, at_pass);
        for (int i = 0; i < 3; i++) {
            at_pass[i] *= 1.0 + (5.1 / LOW_ORBIT_M);
        }
        apply_burn((const double[3]){0.0, 0.0, speed_m_s}, at_pass);
        kepler(at_pass, -1234.0, second);
        make_pair(&cluster, first, second, 2000.0);
        set_sigmas(&cluster.modules[1], 0.01, 1e-6);
        const double searched = nearest_sigmas(probe());
        CHECK_NEAR(searched, scanned_sigmas(1234.0, 5.0 / speed_m_s), 0.02);
        CHECK_BETWEEN(searched, 1.0, 6.0);
    }
}

TEST(a_far_approach_is_probed_with_errors_of_about_eight_sigmas_at_most)
{
    make_train(&cluster, 1e4, 3000.0);
    set_sigmas(&cluster.modules[1], 1.0, 1e-3);
    const uint32_t count = probe();
    CHECK(nearest_sigmas(count) > 100.0);
    for (uint32_t i = 0u; i < count; i += PCF_AIM_DRAWS) {
        double square = 0.0;
        for (uint32_t k = 0u; k < 6u; k++) {
            square += approach_of(i)->z[k] * approach_of(i)->z[k];
        }
        CHECK_BETWEEN(sqrt(square), 1.0, 11.0);
    }
}

TEST(if_one_probe_is_lost_there_are_none)
{
    make_train(&cluster, 1e4, 6000.0);
    /* An error that both modules share is free, and this one brings them down. */
    const double error[6] = {0.0, 0.0, 0.0, 500.0, 500.0, 500.0};
    set_one_error(&cluster, error, error);
    CHECK_EQUAL(probe(), 0u);
}

TEST(an_error_that_leaves_no_orbit_loses_the_probes_whatever_flights_came_before)
{
    const double small[6] = {0.0, 0.0, 0.0, 1.0, 1.0, 1.0};
    const double error[6] = {0.0, 0.0, 0.0, 1e5, 1e5, 1e5};
    make_train(&cluster, 1.0, 10.0);
    set_one_error(&cluster, small, small);
    CHECK_EQUAL(probe(), PCF_AIM_DRAWS);
    set_one_error(&cluster, error, error);
    CHECK_EQUAL(probe_in_used_memory(), 0u);
}

/* The first step is the other module's burn, which leaves this one where it starts. */
TEST(a_flight_without_an_error_starts_on_the_mean_to_the_last_bit)
{
    double perigee[6], first[6], second[6];
    state_at_perigee(LOW_ORBIT_M, 0.4, perigee);
    kepler(perigee, 1000.0, first);
    kepler(perigee, 1000.01, second);
    make_pair(&cluster, first, second, 10.0);
    cluster.burns[0] = (pcf_maneuver){.module = 1u, .delta_v_m_s = {0.001}};
    cluster.scenario.maneuver_count = 1u;
    const pcf_module_pair pair = pcf_modules_of(&cluster.context, 0u);
    const pcf_orbit_memory *memory = (const void *)cluster.memory;
    spoil_memory(&cluster);
    pcf_orbit_dynamics()->open_probes(&cluster.context, &pair, -1.0, &(uint32_t){0u});
    while (!memory->probes->has_started) {
        CHECK(pcf_orbit_dynamics()->next_probe(&cluster.context, found, &(uint32_t){0u}) ==
              PCF_TRACK_BUSY);
    }
    for (int i = 0; i < 6; i++) {
        CHECK_EQUAL(memory->probes->flights[0][0][PCF_FIRST].state[i], first[i]);
    }
}

TEST(an_orbit_too_eccentric_for_the_elements_has_no_probes)
{
    for (int beyond = 0; beyond < 2; beyond++) {
        double first[6], second[6];
        state_at_perigee(LOW_ORBIT_M, beyond ? 0.9995 : 0.99, first);
        memcpy(second, first, sizeof second);
        second[2] += 30.0;
        make_pair(&cluster, first, second, 10.0);
        set_sigmas(&cluster.modules[1], 1.0, 1e-3);
        CHECK_EQUAL(probe(), beyond ? 0u : PCF_AIM_DRAWS);
    }
}
