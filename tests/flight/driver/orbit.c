#include "scenario.h"

static void draw_estimate(pcf_estimate *estimate)
{
    const double sigma = magnitude(-4, 10);
    draw_orbit(estimate->state);
    draw_covariance(estimate->covariance, sigma, sigma * 1e-3);
    spoil_estimate(estimate, 8u);
}

static pcf_status orbit_propagate(void)
{
    static const pcf_orbit_model empty;
    pcf_orbit_model model = empty;
    pcf_estimate from;
    pcf_estimate to = {{0.0}, {{0.0}}};
    double transition[6][6] = {{0.0}};
    draw_estimate(&from);
    draw_atmosphere(&model.atmosphere);
    model.state_forces = below(one_in(16u) ? 16u : 8u);
    model.covariance_forces = one_in(3u) ? below(8u) : model.state_forces;
    model.drag_area_to_mass_m2_kg = spoiled(0.022, 32u);
    model.radiation_area_to_mass_m2_kg = spoiled(0.03, 32u);
    model.acceleration_noise_m2_s3 = spoiled(draw_noise(), 32u);
    model.epoch_mjd = spoiled(draw_epoch(), 32u);
    const double time = spoiled(magnitude(0, 12), 16u);
    const bool wants_transition = one_in(2u);
    double *const workspace = fill_workspace(PCF_PROPAGATE_WORKSPACE_DOUBLES, NAN_BITS);
    const pcf_status status =
        pcf_orbit_propagate(OR_NULL(0u, &from), OR_NULL(1u, &model), time, OR_NULL(4u, &to),
                            wants_transition ? transition : NULL, workspace, workspace_doubles);
    record_doubles(&to, sizeof to);
    record_doubles(transition, sizeof transition);
    return status;
}

static pcf_status change_frame(pcf_status (*change)(const double *, const pcf_estimate *,
                                                    pcf_estimate *))
{
    double reference[6];
    pcf_estimate estimate;
    pcf_estimate to = {{0.0}, {{0.0}}};
    draw_orbit(reference);
    draw_estimate(&estimate);
    for (uint32_t i = 0u; i < 6u; i++) {
        reference[i] = spoiled(reference[i], 48u);
    }
    const pcf_status status =
        change(OR_NULL(0u, reference), OR_NULL(1u, &estimate), OR_NULL(2u, &to));
    record_doubles(&to, sizeof to);
    return status;
}

static pcf_status inertial_to_ric(void)
{
    return change_frame(pcf_inertial_to_ric);
}

static pcf_status ric_to_inertial(void)
{
    return change_frame(pcf_ric_to_inertial);
}

const trial orbit_trials[] = {
    {"pcf_orbit_propagate", orbit_propagate, 120u},
    {"pcf_inertial_to_ric", inertial_to_ric, 200u},
    {"pcf_ric_to_inertial", ric_to_inertial, 200u},
    {NULL, NULL, 0u},
};
