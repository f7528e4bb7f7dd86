/* A small cluster on real orbits, driven through motion/model.h as an assessment would drive it. */
#ifndef TESTS_MOTION_ORBIT_FIXTURES_H
#define TESTS_MOTION_ORBIT_FIXTURES_H

#include <string.h>

#include "check.h"
#include "dynamics/orbits.h"
#include "motion/model.h"
#include "motion/moments.h"

#define LOW_ORBIT_M 6878137.0

typedef struct {
    pcf_scenario scenario;
    pcf_module modules[3];
    pcf_maneuver burns[16];
    pcf_cross_covariance cross;
    uint32_t cross_of_pair[3];
    pcf_pair_result pairs[3];
    pcf_risk risks[3];
    pcf_result result;
    pcf_context context;
    uint32_t variant; /* of the track to open */
    double memory[10000];
} test_cluster;

/* Two exact modules of radius 2.5 m with these inertial states. Only the bounds are wanted. */
static inline void make_pair(test_cluster *cluster, const double first[6], const double second[6],
                             double horizon_s)
{
    memset(cluster, 0, offsetof(test_cluster, memory));
    memcpy(cluster->modules[0].estimate.state, first, 6 * sizeof(double));
    memcpy(cluster->modules[1].estimate.state, second, 6 * sizeof(double));
    cluster->modules[0].radius_m = cluster->modules[1].radius_m = 2.5;
    cluster->scenario = (pcf_scenario){.modules = cluster->modules,
                                       .cross_covariances = &cluster->cross,
                                       .maneuvers = cluster->burns,
                                       .module_count = 2u,
                                       .frame = PCF_FRAME_INERTIAL};
    cluster->pairs[0].second = 1u;
    cluster->result = (pcf_result){.pairs = cluster->pairs, .modules = cluster->risks};
    cluster->context = (pcf_context){.scenario = &cluster->scenario,
                                     .result = &cluster->result,
                                     .cross_of_pair = cluster->cross_of_pair,
                                     .memory = cluster->memory,
                                     .horizon_s = horizon_s,
                                     .negligible = 1e-8,
                                     .steps = 100u,
                                     .lanes = 1u,
                                     .wants_bounds = true};
}

/* The second module is `ahead_m` ahead of the first, on the same low circular orbit. */
static inline void make_train(test_cluster *cluster, double ahead_m, double horizon_s)
{
    double first[6], second[6];
    state_at_perigee(LOW_ORBIT_M, 0.0, first);
    kepler(first, ahead_m / norm3(&first[3]), second);
    make_pair(cluster, first, second, horizon_s);
}

static inline void set_sigmas(pcf_module *module, double position_m, double velocity_m_s)
{
    for (int i = 0; i < 3; i++) {
        module->estimate.covariance[i][i] = position_m * position_m;
        module->estimate.covariance[i + 3][i + 3] = velocity_m_s * velocity_m_s;
    }
}

/* Makes the pair's errors one standard normal z times these two vectors. */
static inline void set_one_error(test_cluster *cluster, const double first[6],
                                 const double second[6])
{
    for (int i = 0; i < 6; i++) {
        for (int j = 0; j < 6; j++) {
            cluster->modules[0].estimate.covariance[i][j] = first[i] * first[j];
            cluster->modules[1].estimate.covariance[i][j] = second[i] * second[j];
            cluster->cross.covariance[i][j] = first[i] * second[j];
        }
    }
    cluster->cross.second = 1u;
    cluster->cross_of_pair[0] = 1u;
    cluster->scenario.cross_covariance_count = 1u;
}

/* Fills the model's memory with NaN, so that reading what was never written shows. */
static inline void spoil_memory(test_cluster *cluster)
{
    CHECK(pcf_orbit_dynamics()->memory_doubles(&cluster->scenario) * sizeof(double) <=
          sizeof cluster->memory);
    memset(cluster->memory, 0xff, sizeof cluster->memory);
}

static inline void start_screening(test_cluster *cluster)
{
    spoil_memory(cluster);
    pcf_orbit_dynamics()->start_screen(&cluster->context);
}

/* The next offer that says anything. False at the end. */
static inline bool next_offer(test_cluster *cluster, pcf_offer *offer)
{
    for (int call = 0; call < 100000; call++) {
        uint32_t work = 0u;
        *offer = (pcf_offer){.kind = PCF_OFFER_NOTHING};
        pcf_orbit_dynamics()->next_offer(&cluster->context, offer, &work);
        CHECK_BETWEEN(work, 1u, pcf_orbit_dynamics()->largest_offer_work);
        if (offer->kind != PCF_OFFER_NOTHING || offer->too_long) {
            return offer->kind != PCF_OFFER_END;
        }
    }
    CHECK(!"the screening ends");
    return false;
}

static inline void open_track(test_cluster *cluster, bool coherent)
{
    uint32_t work = 0u;
    const pcf_module_pair pair = pcf_modules_of(&cluster->context, 0u);
    spoil_memory(cluster);
    pcf_orbit_dynamics()->open_track(&cluster->context, &pair, coherent, cluster->variant, &work);
}

static inline bool next_segment(test_cluster *cluster, pcf_segment *segment)
{
    pcf_track_state state = PCF_TRACK_BUSY;
    while (state == PCF_TRACK_BUSY) {
        uint32_t work = 0u;
        state = pcf_orbit_dynamics()->next_segment(&cluster->context, segment, &work);
        CHECK_BETWEEN(work, 1u, PCF_LARGEST_JOB);
    }
    return state == PCF_TRACK_SEGMENT;
}

/* Two true trajectories touch at the horizon, and the estimates are six sigmas of one error away
 * from them. Returns how far the last segment keeps the pair apart at six sigmas, as a share of the
 * margin that screening offers. `closing_m_s` is added to the second's velocity at the contact. */
static inline double miss_over_margin(test_cluster *cluster, const double first_start[6],
                                      const double closing_m_s[3], double errors[2][6],
                                      double horizon_s)
{
    double contact[6], means[2][6], sigmas[2][6];
    kepler(first_start, horizon_s, contact);
    apply_burn(closing_m_s, contact);
    kepler(contact, -horizon_s, means[1]);
    for (int i = 0; i < 6; i++) {
        means[0][i] = first_start[i] - errors[0][i];
        means[1][i] -= errors[1][i];
        sigmas[0][i] = errors[0][i] / 6.0;
        sigmas[1][i] = errors[1][i] / 6.0;
    }
    make_pair(cluster, means[0], means[1], horizon_s);
    set_one_error(cluster, sigmas[0], sigmas[1]);
    start_screening(cluster);
    double share = INFINITY;
    pcf_offer offer;
    while (next_offer(cluster, &offer)) {
        const pcf_segment *segment = offer.segment;
        if (offer.kind == PCF_OFFER_SEGMENT &&
            segment->start_s + 1.5 * segment->span_s > horizon_s) {
            /* With one error the covariance is v v', and this is v, signed to close the gap. */
            double mean[3];
            pcf_symmetric p;
            pcf_position_at(segment, 1.0, mean, &p);
            const double v[3] = {p.xx * mean[0] + p.xy * mean[1] + p.xz * mean[2],
                                 p.xy * mean[0] + p.yy * mean[1] + p.yz * mean[2],
                                 p.xz * mean[0] + p.yz * mean[1] + p.zz * mean[2]};
            const double scale = 6.0 * sqrt(p.xx + p.yy + p.zz) / norm3(v);
            const double closed[3] = {scale * v[0], scale * v[1], scale * v[2]};
            share = distance3(mean, closed) / segment->margin_m;
        }
    }
    return share;
}

#endif
