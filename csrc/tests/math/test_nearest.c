#include "check.h"
#include "math/nearest.h"
#include "risk/fixtures.h"

static const pcf_symmetric round_errors = {4.0, 0.0, 0.0, 4.0, 0.0, 4.0};

static double length_of(const double v[3])
{
    return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/* Rows of a rotation that leaves no entry of a covariance zero. */
static const double axes[3][3] = {{2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0},
                                  {3.0 / 7.0, -6.0 / 7.0, 2.0 / 7.0},
                                  {6.0 / 7.0, 2.0 / 7.0, -3.0 / 7.0}};

static pcf_symmetric tilted_covariance(const double sigmas[3])
{
    double c[3][3] = {{0.0}};
    for (int i = 0; i < 27; i++) {
        const int k = i / 9, row = i / 3 % 3, column = i % 3;
        c[row][column] += sigmas[k] * sigmas[k] * axes[k][row] * axes[k][column];
    }
    return (pcf_symmetric){c[0][0], c[0][1], c[0][2], c[1][1], c[1][2], c[2][2]};
}

/* Works backwards from the answer: if a point of the unit sphere is the nearest, the mean lies from
 * it along covariance x normal. Returns the distance found, over the true one. */
static double found_over_true(const double sigmas[3], const double normal_principal[3],
                              double true_sigmas)
{
    double variance = 0.0, mean[3] = {0.0}, direction[3];
    for (int k = 0; k < 3; k++) {
        variance += pow(sigmas[k] * normal_principal[k], 2.0);
    }
    for (int i = 0; i < 9; i++) {
        const int k = i / 3;
        mean[i % 3] += axes[k][i % 3] * normal_principal[k] *
                       (1.0 + true_sigmas * sigmas[k] * sigmas[k] / sqrt(variance));
    }
    const pcf_symmetric covariance = tilted_covariance(sigmas);
    const double found = pcf_separating_plane(mean, &covariance, 1.0, direction);
    CHECK_NEAR(length_of(direction), 1.0, 1e-15);
    return found / true_sigmas;
}

TEST(with_round_errors_the_plane_faces_the_mean)
{
    const double mean[3] = {4.0, -6.0, 12.0};
    double direction[3];
    CHECK_CLOSE(pcf_separating_plane(mean, &round_errors, 3.0, direction), (14.0 - 3.0) / 2.0,
                1e-14);
    for (int i = 0; i < 3; i++) {
        CHECK_CLOSE(direction[i], mean[i] / 14.0, 1e-14);
    }
}

TEST(the_plane_touches_the_nearest_point_of_the_sphere_for_any_shape_of_errors)
{
    uint64_t state = 1u;
    for (int i = 0; i < 500; i++) {
        double sigmas[3], normal[3];
        for (int k = 0; k < 3; k++) {
            sigmas[k] = pow(10.0, 3.0 * test_uniform(&state) - 1.5);
            normal[k] = test_normal(&state) / sigmas[k];
        }
        const double length = length_of(normal);
        for (int k = 0; k < 3; k++) {
            normal[k] /= length;
        }
        CHECK_NEAR(found_over_true(sigmas, normal, 0.1 + 8.0 * test_uniform(&state)), 1.0, 1e-8);
    }
}

TEST(a_needle_or_a_sheet_that_meets_the_sphere_gives_the_distance_along_itself)
{
    const double normal[3] = {0.48, 0.6, 0.64};
    CHECK_NEAR(found_over_true((double[]){5.0, 0.0, 0.0}, normal, 3.0), 1.0, 1e-9);
    CHECK_NEAR(found_over_true((double[]){5.0, 2.0, 0.0}, normal, 3.0), 1.0, 1e-9);
}

TEST(a_needle_that_misses_the_sphere_is_far_from_it_however_it_lies)
{
    uint64_t state = 2u;
    for (int i = 0; i < 500; i++) {
        const double a[3] = {test_normal(&state), test_normal(&state), test_normal(&state)};
        const double beside = 3.0 / hypot(a[0], a[1]);
        const double mean[3] = {2.0 * a[0] + beside * a[1], 2.0 * a[1] - beside * a[0], 2.0 * a[2]};
        const pcf_symmetric needle = {a[0] * a[0], a[0] * a[1], a[0] * a[2],
                                      a[1] * a[1], a[1] * a[2], a[2] * a[2]};
        double direction[3];
        CHECK(pcf_separating_plane(mean, &needle, 1.0, direction) > PCF_FAR_SIGMAS);
        CHECK_NEAR(length_of(direction), 1.0, 1e-15);
    }
}

TEST(a_position_without_error_is_far_but_finitely_so)
{
    const pcf_symmetric none = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
    double direction[3];
    CHECK_BETWEEN(pcf_separating_plane((double[]){0.0, 3.0, 4.0}, &none, 1.0, direction), 1e50,
                  DBL_MAX);
    CHECK_CLOSE(direction[2], 0.8, 1e-15);
}

TEST(a_radius_of_zero_gives_the_mahalanobis_distance)
{
    const pcf_symmetric covariance = {1.0, 0.0, 0.0, 4.0, 0.0, 9.0};
    double direction[3];
    CHECK_CLOSE(pcf_separating_plane((double[]){2.0, 6.0, 18.0}, &covariance, 0.0, direction), 7.0,
                1e-12);
}

TEST(a_needle_through_a_sphere_of_no_radius_gives_the_distance_along_itself)
{
    uint64_t state = 3u;
    for (int i = 0; i < 500; i++) {
        const double a[3] = {test_normal(&state), test_normal(&state), test_normal(&state)};
        const pcf_symmetric needle = {a[0] * a[0], a[0] * a[1], a[0] * a[2],
                                      a[1] * a[1], a[1] * a[2], a[2] * a[2]};
        const double mean[3] = {3.0 * a[0], 3.0 * a[1], 3.0 * a[2]};
        double direction[3];
        CHECK_CLOSE(pcf_separating_plane(mean, &needle, 0.0, direction), 3.0, 1e-12);
    }
}

TEST(a_mean_inside_the_sphere_gives_a_negative_distance_along_the_line_of_sight)
{
    double direction[3];
    CHECK_CLOSE(pcf_separating_plane((double[]){0.0, 3.0, -4.0}, &round_errors, 9.0, direction),
                -2.0, 1e-15);
    CHECK_CLOSE(direction[2], -0.8, 1e-15);
}

TEST(a_mean_at_or_next_to_the_centre_still_gives_a_unit_direction)
{
    for (int power = 0; power <= 330; power++) {
        const double mean[3] = {0.0, pow(10.0, -power), 0.0};
        double direction[3];
        CHECK_CLOSE(pcf_separating_plane(mean, &round_errors, 3.0, direction),
                    (mean[1] - 3.0) / 2.0, 1e-15);
        CHECK_NEAR(length_of(direction), 1.0, 1e-15);
        CHECK_NEAR(pcf_separating_plane(mean, &round_errors, 0.0, direction), mean[1] / 2.0, 1e-15);
        CHECK_NEAR(length_of(direction), 1.0, 1e-15);
    }
}
