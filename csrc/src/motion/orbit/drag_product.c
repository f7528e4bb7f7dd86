/* Drag moves a module by its double integral over time. So by the time t, the density's error acts
 * as one number u, its mean with the weight 2 (t - time) / t^2. The own errors' part of the
 * position is then multiplied by 1 + u. Given u, the position is Gaussian again. */
#include "motion/orbit/drag_product.h"

#include "math/elementary.h"
#include "motion/moments.h"
#include "motion/orbit/coherent.h"

/* The bounds hold for a density that is up to so many sigmas off, as they do for the bend. */
#define DENSITY_SIGMAS 6.0
/* The mass is summed over u at every whole sigma out to this many, from where the linear model has
 * its likeliest contact. */
#define NODES_EACH_SIDE 5
/* Below this, the weight of a mode is 1 to five digits. */
#define LEAST_MODE_ANGLE_RAD 1e-2
/* Keep a sum, a sigma and a share of variance from being 0. */
#define LEAST_POSITIVE 1e-300
#define LEAST_FREE_SHARE 1e-12

bool pcf_scenario_has_drag_product(const pcf_scenario *scenario)
{
    const bool has_drag =
        ((scenario->state_forces | scenario->covariance_forces) & (uint32_t)PCF_FORCE_DRAG) != 0u;
    const bool has_density_error = has_drag && (scenario->atmosphere.relative_sigma > 0.0);
    bool has_product = false;
    for (uint32_t i = 0u; has_density_error && (i < scenario->module_count); i++) {
        has_product = has_product || (scenario->modules[i].drag_sigma_fraction > 0.0);
    }
    return has_product;
}

void pcf_widen_drag_error(const pcf_common_step *common, pcf_body *body)
{
    if (pcf_has_drag_product(common, body)) {
        const double factor = 1.0 + (DENSITY_SIGMAS * common->forces.air->relative_sigma);
        body->force_variances[PCF_DRAG_ERROR] *= factor * factor;
    }
}

static void add_outer_product(pcf_symmetric *sum, double factor, const double v[3])
{
    sum->xx += factor * (v[0] * v[0]);
    sum->xy += factor * (v[0] * v[1]);
    sum->xz += factor * (v[0] * v[2]);
    sum->yy += factor * (v[1] * v[1]);
    sum->yz += factor * (v[1] * v[2]);
    sum->zz += factor * (v[2] * v[2]);
}

/* Of a cosine that has turned by this angle: (sin(angle / 2) / (angle / 2))^2. */
static double weight_of_mode(double angle_rad)
{
    const double half = 0.5 * pcf_max(angle_rad, LEAST_MODE_ANGLE_RAD);
    double sine;
    double cosine;
    pcf_sincos(half, &sine, &cosine);
    return (sine * sine) / (half * half);
}

/* Sets the product's sigma and direction, and the u of each draw. */
static void measure_density(const pcf_orbit_memory *memory, double s, pcf_approach *approach,
                            double u[PCF_AIM_DRAWS])
{
    const pcf_segment *segment = &memory->segment;
    const double angle_rad = PCF_PI * (approach->time_s / memory->propagator.step.horizon_s);
    pcf_drag_product *product = &approach->product;
    double variance = 0.0;
    for (uint32_t mode = 0u; mode < PCF_DENSITY_MODES; mode++) {
        const uint32_t k = memory->coherent.first_mode_column + mode;
        const double part =
            memory->coherent.mode_sigmas[mode] * weight_of_mode(angle_rad * (double)(int32_t)mode);
        double column[3];
        pcf_curve_at(&segment->curves[k + 1u], s, column);
        variance += part * part;
        for (uint32_t i = 0u; i < 3u; i++) {
            product->per_sigma_m[i] += part * column[i];
        }
        for (uint32_t draw = 0u; draw < PCF_AIM_DRAWS; draw++) {
            u[draw] += part * approach->z[(draw * segment->columns) + k];
        }
    }
    product->sigma = pcf_sqrt(variance);
    for (uint32_t i = 0u; i < 3u; i++) {
        product->per_sigma_m[i] /= pcf_max(product->sigma, LEAST_POSITIVE);
    }
}

void pcf_measure_drag_product(const pcf_orbit_memory *memory, pcf_approach *approach)
{
    const pcf_segment *segment = &memory->segment;
    const double s = pcf_place_of_approach(approach, segment);
    double u[PCF_AIM_DRAWS] = {0.0};
    measure_density(memory, s, approach, u);
    for (uint32_t k = 0u; k < memory->coherent.first_mode_column; k++) {
        if (pcf_coherent_has_error(memory, k, PCF_DRAG_ERROR)) {
            double column[3];
            pcf_curve_at(&segment->curves[k + 1u], s, column);
            add_outer_product(&approach->product.own, 1.0, column);
            for (uint32_t i = 0u; i < (3u * PCF_AIM_DRAWS); i++) {
                const uint32_t draw = i / 3u;
                approach->expected_m[draw][i % 3u] +=
                    (u[draw] * approach->z[(draw * segment->columns) + k]) * column[i % 3u];
            }
        }
    }
}

/* Of the density of u at `sigmas`, times the mass given that u. The own errors are multiplied by
 * `factor`. */
static double log_mass_given(const pcf_approach *approach, double softening_m2, double sigmas,
                             double factor)
{
    const pcf_drag_product *product = &approach->product;
    const double more = (factor * factor) - 1.0;
    pcf_symmetric given = approach->covariance;
    add_outer_product(&given, -1.0, product->per_sigma_m);
    given.xx += more * product->own.xx;
    given.xy += more * product->own.xy;
    given.xz += more * product->own.xz;
    given.yy += more * product->own.yy;
    given.yz += more * product->own.yz;
    given.zz += more * product->own.zz;
    double mean[3];
    double pull[3];
    for (uint32_t i = 0u; i < 3u; i++) {
        mean[i] = approach->mean[i] + (sigmas * product->per_sigma_m[i]);
    }
    given.xx = pcf_max(given.xx, 0.0);
    const pcf_shifted_factor solver = pcf_factor_shifted(&given, softening_m2);
    pcf_solve_shifted(&solver, mean, pull);
    return pcf_log_peak_density(&solver) - (0.5 * (pcf_dot(mean, pull) + (sigmas * sigmas)));
}

/* The logarithm of e^a + e^b. */
static double log_of_sum(double a, double b)
{
    return pcf_max(a, b) + pcf_log1p(pcf_exp(-pcf_abs(a - b)));
}

double pcf_drag_product_log_gain(const pcf_approach *approach, double radius_m)
{
    const pcf_drag_product *product = &approach->product;
    if (!(product->sigma > 0.0)) {
        return 0.0;
    }
    /* The mean and the sigma of u at a contact of the linear model, in its own sigmas. */
    const double softening_m2 = pcf_sphere_softening(&approach->covariance, radius_m);
    const pcf_shifted_factor solver = pcf_factor_shifted(&approach->covariance, softening_m2);
    double pull[3];
    pcf_solve_shifted(&solver, product->per_sigma_m, pull);
    const double centre = -pcf_dot(pull, approach->mean);
    const double width =
        pcf_sqrt(pcf_max(1.0 - pcf_dot(pull, product->per_sigma_m), LEAST_FREE_SHARE));
    double with_product = PCF_LOG_ZERO;
    double without = PCF_LOG_ZERO;
    for (int32_t node = -NODES_EACH_SIDE; node <= NODES_EACH_SIDE; node++) {
        const double sigmas = centre + (width * (double)node);
        with_product = log_of_sum(with_product, log_mass_given(approach, softening_m2, sigmas,
                                                               1.0 + (sigmas * product->sigma)));
        without = log_of_sum(without, log_mass_given(approach, softening_m2, sigmas, 1.0));
    }
    return with_product - without;
}
