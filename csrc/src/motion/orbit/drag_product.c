/* With b the second module's drag area to mass less the first's, and x the error of b, drag adds
 *
 *     x H + (b + x) (sum over the density's modes k of z_k E_k)
 *
 * to the pair's position. H and E_k are what the mean density and its modes do to a module, for
 * each unit of area to mass. The segments lack the part in x z_k. Given x, the position is
 * Gaussian. */
#include "motion/orbit/drag_product.h"

#include "math/elementary.h"
#include "motion/moments.h"
#include "motion/orbit/coherent.h"

/* The bounds hold for a density that is up to so many sigmas off, as they do for the bend. */
#define DENSITY_SIGMAS 6.0
/* The mass is summed over x at so many nodes on each side of its likeliest value at a contact, one
 * of its sigmas there apart. That value is found by so many rounds of a fixed-point iteration. */
#define NODES_EACH_SIDE 6
#define CENTRING_ROUNDS 5u
/* Keep a sigma, and a share of a variance, from being 0. */
#define LEAST_SIGMA_M2_KG 1e-100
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

static double drag_area_of(const pcf_body *body)
{
    return body->parameters.drag_area_to_mass_m2_kg;
}

/* What one sigma of a column does to x. */
static double own_error_in(const pcf_orbit_memory *memory, uint32_t column)
{
    return (drag_area_of(memory->pair.second) *
            pcf_coherent_error(memory, column, PCF_SECOND, PCF_DRAG_ERROR)) -
           (drag_area_of(memory->pair.first) *
            pcf_coherent_error(memory, column, PCF_FIRST, PCF_DRAG_ERROR));
}

/* E_k in the segment's frame, from the module with the greater area. The column has it at the
 * step's end, and its velocity takes it back to the approach. */
static void effect_of_mode(const pcf_orbit_memory *memory, uint32_t column, double time_s,
                           double effect[3])
{
    const pcf_pair_step *pair = &memory->pair;
    const bool of_second = drag_area_of(pair->second) > drag_area_of(pair->first);
    const double area =
        pcf_max(drag_area_of(of_second ? pair->second : pair->first), LEAST_SIGMA_M2_KG);
    double inertial[PCF_KINEMATICS] = {0.0};
    double ric[PCF_KINEMATICS];
    for (uint32_t i = 0u; i < PCF_STATE_ERRORS; i++) {
        inertial[i] =
            pcf_coherent_error(memory, column, of_second ? PCF_SECOND : PCF_FIRST, i) / area;
    }
    /* At a contact the frame is this module's too, wherever its mean is. */
    pcf_turning_frame frame = pair->ends[PCF_AT_END].frame;
    frame.ric = of_second ? &pair->second->step.to_frame : frame.ric;
    pcf_kinematics_to_ric(&frame, inertial, ric);
    for (uint32_t i = 0u; i < 3u; i++) {
        effect[i] = ric[i] - ((pair->common->end_s - time_s) * ric[PCF_VELOCITY + i]);
    }
}

void pcf_add_drag_product(const pcf_orbit_memory *memory, pcf_approach *approach)
{
    const uint32_t first_mode = memory->coherent.first_mode_column;
    for (uint32_t draw = 0u; draw < PCF_AIM_DRAWS; draw++) {
        const double *z = &approach->z[(size_t)draw * memory->segment.columns];
        double x = 0.0;
        for (uint32_t k = 0u; k < first_mode; k++) {
            x += z[k] * own_error_in(memory, k);
        }
        for (uint32_t k = first_mode; k < (first_mode + PCF_DENSITY_MODES); k++) {
            double effect[3];
            effect_of_mode(memory, k, approach->time_s, effect);
            for (uint32_t i = 0u; i < 3u; i++) {
                approach->expected_m[draw][i] += (x * z[k]) * effect[i];
            }
        }
    }
}

/* A segment's approach, with what the product needs there. */
typedef struct {
    const double *mean;
    pcf_symmetric covariance;
    double softening_m2;
    double difference_m2_kg, sigma_m2_kg; /* b, and the sigma of x */
    double per_sigma_m[3];                /* H times that sigma */
    pcf_symmetric of_density;             /* the sum of the outer products of the E_k */
} drag_terms;

static void measure_terms(const pcf_orbit_memory *memory, const pcf_approach *approach,
                          drag_terms *terms)
{
    const pcf_segment *segment = &memory->segment;
    const uint32_t first_mode = memory->coherent.first_mode_column;
    double variance = 0.0;
    for (uint32_t k = 0u; k < first_mode; k++) {
        const double part = own_error_in(memory, k);
        double column[3];
        pcf_curve_at(&segment->curves[k + 1u], pcf_place_of_approach(approach, segment), column);
        variance += part * part;
        for (uint32_t i = 0u; i < 3u; i++) {
            terms->per_sigma_m[i] += part * column[i];
        }
    }
    terms->difference_m2_kg = drag_area_of(memory->pair.second) - drag_area_of(memory->pair.first);
    terms->sigma_m2_kg = pcf_sqrt(variance);
    for (uint32_t i = 0u; i < 3u; i++) {
        terms->per_sigma_m[i] /= pcf_max(terms->sigma_m2_kg, LEAST_SIGMA_M2_KG);
    }
    for (uint32_t k = first_mode; k < (first_mode + PCF_DENSITY_MODES); k++) {
        double effect[3];
        effect_of_mode(memory, k, approach->time_s, effect);
        add_outer_product(&terms->of_density, 1.0, effect);
    }
}

/* The covariance, with the density's part as it is where x is so many sigmas. */
static pcf_symmetric covariance_at(const drag_terms *terms, double sigmas)
{
    const double x = sigmas * terms->sigma_m2_kg;
    const double more = x * (x + (2.0 * terms->difference_m2_kg));
    const pcf_symmetric *p = &terms->covariance;
    const pcf_symmetric *d = &terms->of_density;
    const pcf_symmetric sum = {pcf_max(p->xx + (more * d->xx), 0.0),
                               p->xy + (more * d->xy),
                               p->xz + (more * d->xz),
                               p->yy + (more * d->yy),
                               p->yz + (more * d->yz),
                               p->zz + (more * d->zz)};
    return sum;
}

/* The logarithm of the mass inside the softened sphere, plus a constant. */
static double log_mass(const double mean[3], const pcf_symmetric *covariance, double softening_m2)
{
    const pcf_shifted_factor factor = pcf_factor_shifted(covariance, softening_m2);
    double pull[3];
    pcf_solve_shifted(&factor, mean, pull);
    return pcf_log_peak_density(&factor) - (0.5 * pcf_dot(mean, pull));
}

static double log_mass_given(const drag_terms *terms, double sigmas)
{
    const double *per_sigma_m = terms->per_sigma_m;
    pcf_symmetric given = covariance_at(terms, sigmas);
    add_outer_product(&given, -1.0, per_sigma_m);
    given.xx = pcf_max(given.xx, 0.0);
    double mean[3];
    for (uint32_t i = 0u; i < 3u; i++) {
        mean[i] = terms->mean[i] + (sigmas * per_sigma_m[i]);
    }
    return log_mass(mean, &given, terms->softening_m2);
}

/* The logarithm of e^a + e^b. */
static double log_of_sum(double a, double b)
{
    return pcf_max(a, b) + pcf_log1p(pcf_exp(-pcf_abs(a - b)));
}

static double log_mass_with_product(const drag_terms *terms)
{
    /* The mean and the sigma of x at a contact, in its own sigmas. */
    double centre = 0.0;
    double width = 1.0;
    for (uint32_t round = 0u; round < CENTRING_ROUNDS; round++) {
        const pcf_symmetric covariance = covariance_at(terms, centre);
        const pcf_shifted_factor factor = pcf_factor_shifted(&covariance, terms->softening_m2);
        double pull[3];
        pcf_solve_shifted(&factor, terms->per_sigma_m, pull);
        const double next = pcf_clamp(-pcf_dot(pull, terms->mean), -PCF_FAR_SIGMAS, PCF_FAR_SIGMAS);
        /* Going only half way damps the iteration, which would otherwise swing. */
        centre = (round == 0u) ? next : (0.5 * (centre + next));
        width = pcf_sqrt(pcf_max(1.0 - pcf_dot(pull, terms->per_sigma_m), LEAST_FREE_SHARE));
    }
    double sum = PCF_LOG_ZERO;
    for (int32_t node = -NODES_EACH_SIDE; node <= NODES_EACH_SIDE; node++) {
        const double sigmas = centre + (width * (double)node);
        sum = log_of_sum(sum, log_mass_given(terms, sigmas) - (0.5 * (sigmas * sigmas)));
    }
    return sum + pcf_log(width * PCF_INVERSE_SQRT_TWO_PI);
}

void pcf_weigh_drag_product(const pcf_orbit_memory *memory, const pcf_approach *approach,
                            double radius_m, pcf_drag_weights *weights)
{
    drag_terms terms = {.mean = approach->mean,
                        .covariance = approach->covariance,
                        .softening_m2 = pcf_sphere_softening(&approach->covariance, radius_m)};
    measure_terms(memory, approach, &terms);
    /* Spread along its sweep, the mass at one instant stands for that of the whole segment. */
    add_outer_product(&terms.covariance, 1.0 / PCF_TWO_PI, approach->sweep_m);
    const double log_span = pcf_log(memory->segment.span_s);
    weights->linear = log_of_sum(
        weights->linear, log_span + log_mass(terms.mean, &terms.covariance, terms.softening_m2));
    weights->with_product =
        log_of_sum(weights->with_product, log_span + log_mass_with_product(&terms));
}
