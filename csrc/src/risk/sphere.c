#include "risk/sphere.h"

#include "math/elementary.h"
#include "math/estimate.h"
#include "risk/spot.h"

#define SMALLEST_RADIUS_M 1e-30
/* An exponent, in squared sigmas, past which nothing is left of a double. */
#define VANISHING 1500.0

static double sum_of_rings(const double *rings, uint32_t count)
{
    double sum = 0.0;
    for (uint32_t i = 0u; i < count; i++) {
        sum += rings[i];
    }
    return sum;
}

/* axes x block x axes', for the 3 x 3 block of the covariance that starts at this column. */
static void turn_velocity_block(const pcf_spot *spot, const pcf_estimate *relative, uint32_t column,
                                double out[3][3])
{
    double half[3][3];
    for (uint32_t i = 0u; i < 3u; i++) {
        for (uint32_t j = 0u; j < 3u; j++) {
            half[j][i] = pcf_dot(&relative->covariance[i + 3u][column], spot->axes[j]);
        }
    }
    for (uint32_t i = 0u; i < 3u; i++) {
        for (uint32_t j = 0u; j < 3u; j++) {
            out[i][j] = pcf_dot(spot->axes[i], half[j]);
        }
    }
}

static void flow_of(const pcf_spot *spot, const pcf_estimate *relative, pcf_flow *flow)
{
    double with_position[3][3];
    turn_velocity_block(spot, relative, 0u, with_position);
    turn_velocity_block(spot, relative, 3u, flow->covariance);
    for (uint32_t i = 0u; i < 3u; i++) {
        flow->mean[i] = pcf_dot(spot->axes[i], &relative->state[3]);
        for (uint32_t j = 0u; j < 3u; j++) {
            flow->gain[i][j] = with_position[i][j] * spot->weight[j];
        }
        for (uint32_t j = 0u; j < 3u; j++) {
            flow->covariance[i][j] -= pcf_dot(flow->gain[i], with_position[j]);
        }
    }
}

double pcf_rate_by_node(const pcf_sphere *sphere, const pcf_estimate *relative, pcf_spot *spot,
                        pcf_flux_nodes *nodes)
{
    if (sphere->radius_m < SMALLEST_RADIUS_M) {
        return 0.0;
    }
    pcf_spot_on_surface(sphere, relative, spot);
    if (!(spot->offset < VANISHING)) {
        return 0.0;
    }
    pcf_flow flow;
    double rings[PCF_MOST_RINGS];
    flow_of(spot, relative, &flow);
    PCF_DISPATCH(sphere->lanes, pcf_ring_rates, (spot, &flow, rings, nodes));
    const double density = (PCF_INVERSE_SQRT_TWO_PI / PCF_TWO_PI) *
                           pcf_sqrt((spot->weight[0] * spot->weight[1]) * spot->weight[2]);
    const double root = pcf_exp(-0.25 * spot->offset);
    return pcf_clamp(((density * sum_of_rings(rings, spot->rings)) * root) * root, 0.0, DBL_MAX);
}

double pcf_rate_into(const pcf_sphere *sphere, const pcf_estimate *relative)
{
    pcf_spot spot;
    return pcf_rate_by_node(sphere, relative, &spot, NULL);
}

double pcf_mass_of_position(const pcf_sphere *sphere, const double mean[3],
                            const pcf_symmetric *covariance)
{
    if (sphere->radius_m < SMALLEST_RADIUS_M) {
        return 0.0;
    }
    pcf_spot spot;
    pcf_spot_in_ball(sphere, mean, covariance, &spot);
    if (!(spot.offset < VANISHING)) {
        return 0.0;
    }
    double rings[PCF_MOST_RINGS];
    PCF_DISPATCH(sphere->lanes, pcf_ring_masses, (&spot, rings));
    const double density = pcf_sqrt(spot.weight[0] * spot.weight[1]) / PCF_TWO_PI;
    return pcf_clamp((density * sum_of_rings(rings, spot.rings)) * 0x1p-300, 0.0, 1.0);
}

double pcf_mass_within(const pcf_sphere *sphere, const pcf_estimate *relative)
{
    const pcf_symmetric covariance = pcf_position_covariance(relative);
    return pcf_mass_of_position(sphere, relative->state, &covariance);
}

pcf_status pcf_sphere_mass(const pcf_estimate *relative, double radius_m, double *mass)
{
    if (mass == NULL) {
        return PCF_NULL_POINTER;
    }
    const pcf_status status = pcf_check_relative(relative, radius_m);
    const pcf_sphere finest = {radius_m, 3u, pcf_choose_lanes(0u)};
    *mass = (status == PCF_OK) ? pcf_mass_within(&finest, relative) : 1.0;
    return status;
}

pcf_status pcf_entry_rate(const pcf_estimate *relative, double radius_m, double *rate_per_s)
{
    if (rate_per_s == NULL) {
        return PCF_NULL_POINTER;
    }
    const pcf_status status = pcf_check_relative(relative, radius_m);
    const pcf_sphere finest = {radius_m, 3u, pcf_choose_lanes(0u)};
    *rate_per_s = (status == PCF_OK) ? pcf_rate_into(&finest, relative) : DBL_MAX;
    return status;
}
