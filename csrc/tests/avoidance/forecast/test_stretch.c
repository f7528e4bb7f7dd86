#include "avoidance/forecast/stretch.h"
#include "check.h"

#define RADIUS_M 5.0
/* What stretch.h says of a pass's probability. */
#define TYPICAL_ERROR (1.0 / 3.0)

static pcf_stretch stretch;

/* Straight motion along z, past a point at the middle of the stretch. The errors are constant, and
 * no burn moves it. */
static pcf_moved_stretch passing(const double miss_m[2], const double sigma_m[3], double path_m)
{
    const pcf_burn_map map = {.orbit = {.mean_motion = 1e-3}};
    const pcf_maneuver none = {.time_s = 1e9};
    pcf_moved_stretch moved;
    stretch = (pcf_stretch){.span_s = 100.0, .radius_m = RADIUS_M};
    for (int j = 0; j < 3; j++) {
        stretch.mean.at[j][0] = miss_m[0];
        stretch.mean.at[j][1] = miss_m[1];
        stretch.mean.at[j][2] = 0.5 * (j - 1) * path_m;
        for (int axis = 0; axis < 3; axis++) {
            stretch.columns[axis].at[j][axis] = sigma_m[axis];
        }
    }
    pcf_move_stretch(&stretch, &map, &none, &moved);
    return moved;
}

static double risk_at_the_middle(const pcf_moved_stretch *moved)
{
    pcf_look look;
    pcf_look_at(moved, 0.5, &look);
    return pcf_pass_risk(moved, &look);
}

/* From sigmas far below the radius to far above it, round and not, 3 to 6 sigmas from contact. */
#define SHAPES 45

static void shape(int number, double miss_m[2], double sigma_m[3])
{
    const double scale_m = 0.2 * pow(5.0, number % 5);
    const double sigmas = 3.0 + 1.5 * ((number / 5) % 3);
    const double aspect = pow(3.0, number / 15 - 1);
    sigma_m[0] = scale_m;
    sigma_m[1] = scale_m * aspect;
    sigma_m[2] = scale_m * 1.5;
    miss_m[0] = 0.8 * (RADIUS_M + sigmas * sigma_m[0]);
    miss_m[1] = 0.6 * (RADIUS_M + sigmas * sigma_m[1]);
}

TEST(the_risk_of_a_fast_pass_is_about_the_disc_integral)
{
    for (int i = 0; i < SHAPES; i++) {
        double miss_m[2], sigma_m[3], pc;
        shape(i, miss_m, sigma_m);
        const pcf_plane plane = {{miss_m[0], miss_m[1]}, {sigma_m[0], sigma_m[1]}, RADIUS_M};
        const pcf_moved_stretch moved = passing(miss_m, sigma_m, 1e5);
        CHECK(pcf_plane_pc(&plane, PCF_PLANE_DISC, &pc) == PCF_OK);
        CHECK_CLOSE(risk_at_the_middle(&moved), pc, TYPICAL_ERROR);
    }
}

TEST(the_risk_of_a_pair_at_rest_is_about_the_mass_in_the_sphere)
{
    for (int i = 0; i < SHAPES; i++) {
        double sigma_m[3], mass;
        pcf_estimate relative = {.state = {0.0}};
        shape(i, relative.state, sigma_m);
        for (int axis = 0; axis < 3; axis++) {
            relative.covariance[axis][axis] = sigma_m[axis] * sigma_m[axis];
        }
        const pcf_moved_stretch moved = passing(relative.state, sigma_m, 0.0);
        CHECK(pcf_sphere_mass(&relative, RADIUS_M, &mass) == PCF_OK);
        CHECK_CLOSE(risk_at_the_middle(&moved), mass, TYPICAL_ERROR);
    }
}

TEST(a_look_gives_the_sigmas_to_contact_and_their_slope)
{
    const pcf_moved_stretch moved = passing((double[]){9.0, 0.0}, (double[]){2.0, 2.0, 2.0}, 48.0);
    pcf_look look;
    pcf_look_at(&moved, 0.75, &look); /* 12 m past, so 15 m away */
    CHECK_CLOSE(look.sigmas, (15.0 - RADIUS_M) / 2.0, 1e-6);
    CHECK_CLOSE(look.slope, (12.0 / 15.0) * 48.0 / 2.0, 1e-3);
    pcf_set_stretch_plane(&stretch, (double[]){3.0, 0.0, 0.0});
    CHECK(pcf_stays_beyond(&moved, 1.99));
    CHECK(!pcf_stays_beyond(&moved, 2.01));
}
