/* The code sums over the modules' own error. The reference sums over the density's instead, given
 * which the position is Gaussian too. */
#include "fixtures.h"
#include "math/elementary.h"
#include "motion/orbit/drag_product.h"

/* Small beside every sigma, so that the mass is the density at the centre times the volume. */
#define RADIUS_M 1e-3
#define SPAN_S 50.0
#define TIME_TO_END_S 20.0
#define ROOT_OF_TWO_PI 2.5066282746310002
#define FIRST_MODE 2u
#define COLUMNS (FIRST_MODE + PCF_DENSITY_MODES)

/* The position is mean + x H + (b + x) u E, plus the navigation's error. The density's error u is
 * standard normal, and b + x is the true difference of the areas. */
typedef struct {
    double areas_m2_kg[2], sigma_fraction;
    double h[3], e[3], mean[3], sweep_m[3];
    double navigation_m;
} drag_case;

static const drag_case oblique = {.areas_m2_kg = {0.02, 0.024},
                                  .sigma_fraction = 0.1,
                                  .h = {900.0, -2000.0, 1300.0},
                                  .e = {250.0, -350.0, 300.0},
                                  .mean = {-16.0, 30.0, -21.0},
                                  .sweep_m = {3.0, 1.0, -2.0},
                                  .navigation_m = 2.0};

static pcf_orbit_memory memory;
static pcf_approach approach;
static pcf_group groups[(COLUMNS / PCF_GROUP) + 1u];

static void set_error(uint32_t column, uint32_t member, uint32_t error, double value)
{
    groups[column / PCF_GROUP].errors[pcf_pair_error(member, error)][column % PCF_GROUP] = value;
}

/* Of the navigation, and of x with this effect for each unit of it. */
static pcf_symmetric covariance_with(const drag_case *c, const double v[3])
{
    const double x = pow(c->sigma_fraction * hypot(c->areas_m2_kg[0], c->areas_m2_kg[1]), 2.0);
    const double own = c->navigation_m * c->navigation_m;
    return (pcf_symmetric){own + x * v[0] * v[0], x * v[0] * v[1], x * v[0] * v[2],
                           own + x * v[1] * v[1], x * v[1] * v[2], own + x * v[2] * v[2]};
}

static pcf_symmetric widened(pcf_symmetric p, double factor, const double v[3])
{
    return (pcf_symmetric){p.xx + factor * v[0] * v[0], p.xy + factor * v[0] * v[1],
                           p.xz + factor * v[0] * v[2], p.yy + factor * v[1] * v[1],
                           p.yz + factor * v[1] * v[2], p.zz + factor * v[2] * v[2]};
}

/* A column for each module's own error, then the modes: u is 0.6 of the first and 0.8 of the last.
 * The modules' axes differ, and E grows at a steady rate until the step's end. */
static void lay_out(const drag_case *c)
{
    static const pcf_ric frames[2] = {{.axes = {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}},
                                      {.axes = {{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}}};
    static const double rate[3] = {2.0, 5.0, -3.0};
    static pcf_common_step common = {.end_s = 100.0 + SPAN_S};
    static pcf_body bodies[2];
    static pcf_curve curves[1u + COLUMNS];
    memset(groups, 0, sizeof groups);
    for (uint32_t m = 0u; m < 2u; m++) {
        const double area = c->areas_m2_kg[m];
        bodies[m].parameters.drag_area_to_mass_m2_kg = area;
        bodies[m].step.to_frame = frames[m];
        set_error(m, m, PCF_DRAG_ERROR, c->sigma_fraction);
        for (uint32_t i = 0u; i < 3u; i++) {
            const double at_end = c->e[i] + TIME_TO_END_S * rate[i];
            const uint32_t axis = (i + m) % 3u;
            curves[1u + m].terms[i][0] = (m ? area : -area) * c->sigma_fraction * c->h[i];
            set_error(FIRST_MODE, m, axis, 0.6 * area * at_end);
            set_error(FIRST_MODE, m, 3u + axis, 0.6 * area * rate[i]);
            set_error(COLUMNS - 1u, m, axis, 0.8 * area * at_end);
            set_error(COLUMNS - 1u, m, 3u + axis, 0.8 * area * rate[i]);
        }
    }
    const double b = c->areas_m2_kg[1] - c->areas_m2_kg[0];
    for (uint32_t i = 0u; i < 3u; i++) {
        curves[1u + FIRST_MODE].terms[i][0] = 0.6 * b * c->e[i];
        curves[COLUMNS].terms[i][0] = 0.8 * b * c->e[i];
    }
    memory.pair = (pcf_pair_step){.common = &common, .first = &bodies[0], .second = &bodies[1]};
    memory.pair.ends[PCF_AT_END].frame.ric = &frames[0];
    memory.coherent = (pcf_coherent_columns){.groups = groups, .first_mode_column = FIRST_MODE};
    memory.segment =
        (pcf_segment){.start_s = 100.0, .span_s = SPAN_S, .curves = curves, .columns = COLUMNS};
    approach = (pcf_approach){.time_s = common.end_s - TIME_TO_END_S,
                              .covariance = widened(covariance_with(c, c->h), b * b, c->e)};
    memcpy(approach.mean, c->mean, sizeof c->mean);
    memcpy(approach.sweep_m, c->sweep_m, sizeof c->sweep_m);
}

/* The mass in the sphere times the root of 2 pi, and the span. The sweep counts as a Gaussian. */
static double mass_of(const drag_case *c, const double m[3], pcf_symmetric p)
{
    p = widened(p, 1.0 / (ROOT_OF_TWO_PI * ROOT_OF_TWO_PI), c->sweep_m);
    const double adjugate[3][3] = {
        {p.yy * p.zz - p.yz * p.yz, p.xz * p.yz - p.xy * p.zz, p.xy * p.yz - p.xz * p.yy},
        {p.xz * p.yz - p.xy * p.zz, p.xx * p.zz - p.xz * p.xz, p.xy * p.xz - p.xx * p.yz},
        {p.xy * p.yz - p.xz * p.yy, p.xy * p.xz - p.xx * p.yz, p.xx * p.yy - p.xy * p.xy}};
    const double determinant = dot3(adjugate[0], (const double[3]){p.xx, p.xy, p.xz});
    const double pull[3] = {dot3(adjugate[0], m), dot3(adjugate[1], m), dot3(adjugate[2], m)};
    const double volume = (2.0 / 3.0) * pow(RADIUS_M, 3.0);
    return volume * SPAN_S * exp(-0.5 * dot3(pull, m) / determinant) / sqrt(determinant);
}

static double mass_over_the_density(const drag_case *c)
{
    const double step = 0.01;
    double sum = 0.0;
    for (double u = -15.0; u < 15.0; u += step) {
        double mean[3], per_area[3];
        for (int i = 0; i < 3; i++) {
            mean[i] = c->mean[i] + (c->areas_m2_kg[1] - c->areas_m2_kg[0]) * u * c->e[i];
            per_area[i] = c->h[i] + u * c->e[i];
        }
        sum += exp(-0.5 * u * u) * mass_of(c, mean, covariance_with(c, per_area));
    }
    return sum * step / ROOT_OF_TWO_PI;
}

static pcf_drag_weights weights_of(const drag_case *c)
{
    pcf_drag_weights weights = {PCF_LOG_ZERO, PCF_LOG_ZERO};
    lay_out(c);
    pcf_weigh_drag_product(&memory, &approach, RADIUS_M, &weights);
    return weights;
}

TEST(the_mass_with_the_product_is_that_with_the_density_integrated_out)
{
    const double areas[4][2] = {{0.02, 0.024}, {0.024, 0.02}, {0.0, 0.03}, {0.03, 0.0}};
    for (int k = 0; k < 4; k++) {
        for (double scale = -1.5; scale < 2.0; scale += 0.5) {
            drag_case c = oblique;
            memcpy(c.areas_m2_kg, areas[k], sizeof c.areas_m2_kg);
            for (int i = 0; i < 3; i++) {
                c.mean[i] *= scale;
            }
            memset(c.sweep_m, 0, sizeof c.sweep_m);
            const pcf_drag_weights weights = weights_of(&c);
            CHECK_CLOSE(exp(weights.linear), mass_of(&c, c.mean, approach.covariance), 1e-3);
            /* Each node stands for a range of x, which overstates the far tail. */
            CHECK_BETWEEN(weights.with_product - log(mass_over_the_density(&c)), -0.002,
                          0.002 + (0.08 * scale * scale));
        }
    }
}

TEST(the_mass_is_spread_along_the_sweep)
{
    drag_case c = oblique;
    memset(c.mean, 0, sizeof c.mean);
    const pcf_drag_weights weights = weights_of(&c);
    CHECK_CLOSE(exp(weights.linear), mass_of(&c, c.mean, approach.covariance), 1e-6);
}

TEST(a_thin_gaussian_beside_the_sphere_has_the_mass_of_its_tail)
{
    const double sigma_m = 1e-3 * RADIUS_M;
    for (double sigmas = 4.0; sigmas < 7.0; sigmas += 1.0) {
        const drag_case c = {.mean = {RADIUS_M + (sigmas * sigma_m)}, .navigation_m = sigma_m};
        const double tail = 0.5 * erfc(sigmas / sqrt(2.0));
        CHECK_CLOSE(exp(weights_of(&c).linear), ROOT_OF_TWO_PI * SPAN_S * tail, 0.06);
    }
}

TEST(the_weights_of_segments_add_up)
{
    const pcf_drag_weights one = weights_of(&oblique);
    pcf_drag_weights sum = one;
    memory.segment.start_s -= 2.0 * SPAN_S;
    memory.segment.span_s = 3.0 * SPAN_S;
    pcf_weigh_drag_product(&memory, &approach, RADIUS_M, &sum);
    CHECK_NEAR(sum.linear, one.linear + log(4.0), 1e-12);
    CHECK_NEAR(sum.with_product, one.with_product + log(4.0), 1e-12);
}

TEST(a_pair_without_drag_gains_nothing)
{
    drag_case c = oblique;
    c.areas_m2_kg[0] = c.areas_m2_kg[1] = 0.0;
    c.navigation_m = 20.0;
    const pcf_drag_weights weights = weights_of(&c);
    CHECK_NEAR(weights.with_product, weights.linear, 0.002);
    double z[PCF_AIM_DRAWS][COLUMNS] = {{1.0, 3.0, 2.0}};
    approach.z = &z[0][0];
    pcf_add_drag_product(&memory, &approach);
    CHECK_EQUAL(norm3(approach.expected_m[0]), 0.0);
}

TEST(a_contact_beyond_the_last_node_keeps_its_mass)
{
    const drag_case twelve_sigmas = {.areas_m2_kg = {0.0, 0.03},
                                     .sigma_fraction = 0.1,
                                     .h = {1e5},
                                     .mean = {3600.0},
                                     .navigation_m = 1.0};
    const pcf_drag_weights weights = weights_of(&twelve_sigmas);
    CHECK_EQUAL(weights.with_product, weights.linear);
}

/* Round-off can leave less than no variance where that of x is taken out. */
TEST(a_covariance_that_is_short_of_its_parts_still_gives_a_mass)
{
    const drag_case radial = {
        .areas_m2_kg = {0.0, 0.03}, .sigma_fraction = 0.1, .h = {1e5}, .mean = {300.0}};
    pcf_drag_weights weights = {PCF_LOG_ZERO, PCF_LOG_ZERO};
    lay_out(&radial);
    approach.covariance.xx *= 0.999;
    pcf_weigh_drag_product(&memory, &approach, RADIUS_M, &weights);
    CHECK_BETWEEN(weights.with_product - weights.linear, -0.1, 0.1);

    /* With no variance left, the mass is that of the node at the contact. */
    weights = (pcf_drag_weights){PCF_LOG_ZERO, PCF_LOG_ZERO};
    approach.covariance.xx *= 0.5;
    pcf_weigh_drag_product(&memory, &approach, RADIUS_M, &weights);
    const double node = 0.5 * exp(-0.5 / 0.91) / (ROOT_OF_TWO_PI * sqrt(0.91));
    CHECK_CLOSE(exp(weights.with_product), ROOT_OF_TWO_PI * SPAN_S * node, 0.01);
}

TEST(each_draw_is_expected_where_the_product_of_its_own_errors_moves_it)
{
    double z[PCF_AIM_DRAWS][COLUMNS] = {{1.0, 3.0, 2.0, [COLUMNS - 1u] = 1.0},
                                        {2.0, -1.0, -1.0, [COLUMNS - 1u] = 2.0}};
    const double x[PCF_AIM_DRAWS] = {0.0072 - 0.002, -0.0024 - 0.004};
    const double u[PCF_AIM_DRAWS] = {1.2 + 0.8, -0.6 + 1.6};
    lay_out(&oblique);
    approach.z = &z[0][0];
    approach.expected_m[1][0] = approach.expected_m[1][1] = approach.expected_m[1][2] = 1.0;
    pcf_add_drag_product(&memory, &approach);
    for (uint32_t draw = 0u; draw < PCF_AIM_DRAWS; draw++) {
        for (int i = 0; i < 3; i++) {
            CHECK_NEAR(approach.expected_m[draw][i], draw + x[draw] * u[draw] * oblique.e[i],
                       1e-12);
        }
    }
}

/* Only the second module's drag is uncertain. */
static test_cluster *train_in_uncertain_air(void)
{
    static test_cluster cluster;
    make_train(&cluster, 30.0, 8000.0);
    cluster.scenario.state_forces = PCF_FORCE_DRAG;
    cluster.scenario.atmosphere = (pcf_atmosphere){3e-12, 5e5, 6e4, 0.25, {5430.0}, {0.0}};
    for (uint32_t i = 0u; i < 2u; i++) {
        set_sigmas(&cluster.modules[i], 0.1, 1e-4);
        cluster.modules[i].drag_area_to_mass_m2_kg = 0.02;
    }
    cluster.modules[1].drag_sigma_fraction = 0.1;
    return &cluster;
}

TEST(there_is_a_product_only_with_drag_and_both_of_its_errors)
{
    for (uint32_t parts = 0u; parts < 8u; parts++) {
        test_cluster *cluster = train_in_uncertain_air();
        cluster->scenario.state_forces = (parts & 1u) ? PCF_FORCE_DRAG : PCF_FORCE_J2;
        cluster->scenario.atmosphere.relative_sigma = (parts & 2u) ? 0.25 : 0.0;
        cluster->modules[1].drag_sigma_fraction = (parts & 4u) ? 0.1 : 0.0;
        CHECK(pcf_scenario_has_drag_product(&cluster->scenario) == (parts == 7u));
        pcf_segment segment;
        open_track(cluster, false);
        CHECK(next_segment(cluster, &segment) && (segment.bends == (parts == 7u)));
    }
}

TEST(the_bounds_take_a_modules_own_error_in_air_that_is_six_sigmas_denser)
{
    test_cluster *cluster = train_in_uncertain_air();
    const pcf_orbit_memory *opened = (const void *)cluster->memory;
    open_track(cluster, false);
    pcf_body body = *opened->pair.second;
    pcf_widen_drag_error(opened->pair.common, &body);
    CHECK_CLOSE(sqrt(body.force_variances[PCF_DRAG_ERROR]), 0.1 * 2.5, 1e-12);
}

static double trace_at_end(const pcf_segment *segment)
{
    double mean[3];
    pcf_symmetric p;
    pcf_position_at(segment, 1.0, mean, &p);
    return p.xx + p.yy + p.zz;
}

TEST(screening_widens_that_error_for_the_bounds_and_not_for_the_published_metrics)
{
    test_cluster *cluster = train_in_uncertain_air();
    set_sigmas(&cluster->modules[0], 1e-4, 1e-8);
    set_sigmas(&cluster->modules[1], 1e-4, 1e-8);
    cluster->scenario.covariance_forces = PCF_FORCE_DRAG;
    cluster->context.wants_published = true;
    double of_track = 0.0, of_bounds = 0.0, of_published = 0.0;
    pcf_segment segment;
    open_track(cluster, false);
    while (next_segment(cluster, &segment)) {
        of_track = trace_at_end(&segment);
    }
    pcf_offer offer;
    start_screening(cluster);
    while (next_offer(cluster, &offer)) {
        if (offer.kind == PCF_OFFER_SEGMENT) {
            of_bounds = trace_at_end(offer.segment);
        } else if (offer.kind == PCF_OFFER_PAIR_BLOCK) {
            const pcf_block *block = offer.grid.second;
            const uint32_t last = offer.grid.count - 1u;
            of_published = block->xx[last] + block->yy[last] + block->zz[last];
        }
    }
    CHECK_CLOSE(of_bounds, 2.5 * 2.5 * of_track, 0.01);
    CHECK_CLOSE(of_published, of_track, 0.01);
}
