#include "dynamics/frames.h"

#include <pcflight.h>

#include "math/estimate.h"

static void frame_cross(const double a[3], const double b[3], double product[3])
{
    product[0] = (a[1] * b[2]) - (a[2] * b[1]);
    product[1] = (a[2] * b[0]) - (a[0] * b[2]);
    product[2] = (a[0] * b[1]) - (a[1] * b[0]);
}

bool pcf_ric_of(const double state[6], pcf_ric *ric)
{
    const double *velocity = &state[3];
    double momentum[3];
    frame_cross(state, velocity, momentum);
    const double square_radius = pcf_dot(state, state);
    const double square_momentum = pcf_dot(momentum, momentum);
    if (!(square_momentum > ((1e-20 * square_radius * pcf_dot(velocity, velocity)) + 1e-100))) {
        return false;
    }
    ric->radius_m = pcf_sqrt(square_radius);
    const double by_radius = 1.0 / ric->radius_m;
    const double by_momentum = 1.0 / pcf_sqrt(square_momentum);
    for (uint32_t i = 0u; i < 3u; i++) {
        ric->axes[0][i] = state[i] * by_radius;
        ric->axes[2][i] = momentum[i] * by_momentum;
    }
    frame_cross(ric->axes[2], ric->axes[0], ric->axes[1]);
    ric->radial_speed = pcf_dot(ric->axes[0], velocity);
    ric->in_track_speed = pcf_dot(ric->axes[1], velocity);
    return true;
}

void pcf_map_from_ric(const pcf_ric *ric, pcf_matrix *map)
{
    const double rate = ric->in_track_speed / ric->radius_m;
    for (uint32_t i = 0u; i < 3u; i++) {
        for (uint32_t j = 0u; j < 3u; j++) {
            map->at[i][j] = ric->axes[j][i];
            map->at[i][j + 3u] = 0.0;
            map->at[i + 3u][j + 3u] = ric->axes[j][i];
        }
        map->at[i + 3u][0] = rate * ric->axes[1][i];
        map->at[i + 3u][1] = -(rate * ric->axes[0][i]);
        map->at[i + 3u][2] = 0.0;
    }
}

/* The inverse of pcf_map_from_ric's map is that map with each 3 x 3 block transposed. */
static void invert_frame_map(pcf_matrix *map)
{
    for (uint32_t row = 0u; row < 6u; row++) {
        for (uint32_t column = 0u; column < 6u; column++) {
            const uint32_t i = row % 3u;
            const uint32_t j = column % 3u;
            if (i < j) {
                double *mirror = &map->at[(row - i) + j][(column - j) + i];
                const double entry = *mirror;
                *mirror = map->at[row][column];
                map->at[row][column] = entry;
            }
        }
    }
}

void pcf_map_state(const pcf_matrix *map, const double state[6], double to[6])
{
    for (uint32_t i = 0u; i < 6u; i++) {
        to[i] = pcf_dot(map->at[i], state) + pcf_dot(&map->at[i][3], &state[3]);
    }
}

void pcf_map_covariance(const pcf_matrix *map, double covariance[6][6])
{
    double half[6][6];
    for (uint32_t i = 0u; i < 6u; i++) {
        pcf_map_state(map, covariance[i], half[i]);
    }
    for (uint32_t j = 0u; j < 6u; j++) {
        const double line[6] = {half[0][j], half[1][j], half[2][j],
                                half[3][j], half[4][j], half[5][j]};
        double column[6];
        pcf_map_state(map, line, column);
        for (uint32_t i = 0u; i < 6u; i++) {
            covariance[i][j] = column[i];
        }
    }
}

static pcf_status change_frame(const double reference[6], bool to_ric, const pcf_estimate *from,
                               pcf_estimate *to)
{
    if ((reference == NULL) || (from == NULL) || (to == NULL)) {
        return PCF_NULL_POINTER;
    }
    pcf_status status = pcf_check_values(reference, 6u, PCF_LARGEST_STATE);
    if (status == PCF_OK) {
        status = pcf_check_estimate(from);
    }
    pcf_ric ric;
    if ((status != PCF_OK) || !pcf_ric_of(reference, &ric)) {
        return (status != PCF_OK) ? status : PCF_OUT_OF_RANGE;
    }
    pcf_matrix map;
    pcf_map_from_ric(&ric, &map);
    if (to_ric) {
        invert_frame_map(&map);
    }
    double offset[6];
    double mapped[6];
    for (uint32_t i = 0u; i < 6u; i++) {
        offset[i] = to_ric ? (from->state[i] - reference[i]) : from->state[i];
    }
    pcf_map_state(&map, offset, mapped);
    for (uint32_t i = 0u; i < 6u; i++) {
        to->state[i] = to_ric ? mapped[i] : (mapped[i] + reference[i]);
    }
    pcf_symmetrise(from, to->covariance);
    pcf_map_covariance(&map, to->covariance);
    pcf_symmetrise(to, to->covariance);
    return PCF_OK;
}

void pcf_symmetrise(const pcf_estimate *estimate, double covariance[6][6])
{
    for (uint32_t i = 0u; i < 6u; i++) {
        for (uint32_t j = 0u; j <= i; j++) {
            const double entry = pcf_symmetrised(estimate, i, j);
            covariance[i][j] = entry;
            covariance[j][i] = entry;
        }
    }
}

pcf_status pcf_inertial_to_ric(const double reference[6], const pcf_estimate *from,
                               pcf_estimate *to)
{
    return change_frame(reference, true, from, to);
}

pcf_status pcf_ric_to_inertial(const double reference[6], const pcf_estimate *from,
                               pcf_estimate *to)
{
    return change_frame(reference, false, from, to);
}
