#include "driver.h"

/* A body from far smaller to far larger than the uncertainty, mostly within reach of it. */
static double draw_encounter(pcf_estimate *relative)
{
    const double radius = magnitude(-2, 4);
    const double sigma = radius * magnitude(-9, 7);
    const double reach = radius + (sigma * magnitude(-2, 3));
    const double speed = magnitude(-14, 6);
    for (uint32_t i = 0u; i < 6u; i++) {
        relative->state[i] = one_in(8u) ? 0.0 : (between(-1.0, 1.0) * ((i < 3u) ? reach : speed));
    }
    draw_covariance(relative->covariance, sigma, magnitude(-16, 0));
    spoil_estimate(relative, 6u);
    return spoiled(radius, 16u);
}

static double draw_probability(void)
{
    const double small = one_in(2u) ? magnitude(-1022, -1) : magnitude(-30, -1);
    return spoiled(one_in(6u) ? (1.0 - small) : small, 16u);
}

static pcf_status status_name(void)
{
    for (const char *letter = pcf_status_name((pcf_status)below(40u) - 4); *letter != '\0';
         letter++) {
        record_word((uint32_t)*letter);
    }
    return PCF_OK;
}

static pcf_status cw_propagate(void)
{
    pcf_estimate from;
    pcf_estimate to = {{0.0}, {{0.0}}};
    (void)draw_encounter(&from);
    const double rate = spoiled(magnitude(-16, -7), 16u);
    const double reach = magnitude(-10, 26);
    const double time = spoiled(between(-reach, reach), 16u);
    const pcf_status status = pcf_cw_propagate(OR_NULL(0u, &from), rate, time, OR_NULL(1u, &to));
    record_doubles(&to, sizeof to);
    return status;
}

static pcf_status published_metrics(void)
{
    pcf_estimate relative;
    pcf_published metrics = {0};
    const double radius = draw_encounter(&relative);
    const pcf_status status =
        pcf_published_metrics(OR_NULL(0u, &relative), radius, OR_NULL(1u, &metrics));
    record_doubles(&metrics, sizeof metrics);
    return status;
}

static pcf_status hybrid(void)
{
    const double mahalanobis = draw_probability();
    const double instantaneous = one_in(8u) ? magnitude(0, 40) : draw_probability();
    double out = 0.0;
    return fail_safe(pcf_hybrid(mahalanobis, instantaneous, OR_NULL(0u, &out)), &out);
}

static pcf_status combine(void)
{
    double each[6];
    for (uint32_t i = 0u; i < COUNT(each); i++) {
        each[i] = draw_probability();
    }
    double out = 0.0;
    return fail_safe(pcf_combine(OR_NULL(0u, each), below(7u), OR_NULL(1u, &out)), &out);
}

static pcf_status extrapolate(void)
{
    const double probability = draw_probability();
    const double from = spoiled(magnitude(0, 20), 16u);
    const double to = spoiled(magnitude(0, 30), 16u);
    double out = 0.0;
    return fail_safe(pcf_extrapolate(probability, from, to, OR_NULL(0u, &out)), &out);
}

static pcf_status sphere_mass(void)
{
    pcf_estimate relative;
    const double radius = draw_encounter(&relative);
    double out = 0.0;
    return fail_safe(pcf_sphere_mass(OR_NULL(0u, &relative), radius, OR_NULL(1u, &out)), &out);
}

static pcf_status entry_rate(void)
{
    pcf_estimate relative;
    const double radius = draw_encounter(&relative);
    double rate = 0.0;
    const pcf_status status = pcf_entry_rate(OR_NULL(0u, &relative), radius, OR_NULL(1u, &rate));
    record(rate);
    expect(rate >= 0.0);
    return status;
}

static pcf_status small_body_rate(void)
{
    pcf_estimate relative;
    const double radius = draw_encounter(&relative);
    const uint32_t cube = one_in(16u) ? 3u : below(3u);
    pcf_small_body rate = {0};
    const pcf_status status =
        pcf_small_body_rate(OR_NULL(0u, &relative), radius, cube, OR_NULL(1u, &rate));
    record(rate.rate_per_s);
    record_word(rate.valid);
    return status;
}

const trial kernel_trials[] = {
    {"pcf_self_test", pcf_self_test, 1u},
    {"pcf_status_name", status_name, 200u},
    {"pcf_cw_propagate", cw_propagate, 500u},
    {"pcf_published_metrics", published_metrics, 1000u},
    {"pcf_hybrid", hybrid, 2000u},
    {"pcf_combine", combine, 1000u},
    {"pcf_extrapolate", extrapolate, 2000u},
    {"pcf_sphere_mass", sphere_mass, 120u},
    {"pcf_entry_rate", entry_rate, 120u},
    {"pcf_small_body_rate", small_body_rate, 500u},
    {NULL, NULL, 0u},
};
