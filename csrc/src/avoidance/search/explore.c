#include "avoidance/search/explore.h"

#include "math/elementary.h"
#include "math/linear.h"

/* So many burns in a row share a module and a time. The first two are in-track, which is the best
 * direction more often than any other. */
#define BATCH 12u
/* The size starts below what any thruster can fire, and grows by this factor in each batch. */
#define FIRST_SCALE_M_S 1e-4
#define SCALE_GROWTH 2.0
/* Sizes lie between these shares of the scale, and mostly near the greater. A burn a little larger
 * than the best may polish to a smaller one. */
#define LEAST_SHARE 0.25
#define GREATEST_SHARE 1.25

/* Two burns are of one region if their directions are within 37 degrees, and their times within so
 * many radians of the orbit. */
#define REGION_COSINE 0.8
#define REGION_RAD 1.0

/* A burn with up to this load is nearly safe: at a target of 1e-6, within two sigmas of it. */
#define NEAR_MISS_LOAD 2000.0

/* The multiples of these fractions of 2^32 fill an interval evenly, and the last three together a
 * cube. They are 1 / g for g^2 = g + 1, and 1 / g, 1 / g^2 and 1 / g^3 for g^4 = g + 1. */
#define TIME_STRIDE 0x9e3779b9u
#define POLAR_STRIDE 0xd1b54a33u
#define AZIMUTH_STRIDE 0xabc98389u
#define SIZE_STRIDE 0x8cb92ba7u

static double fraction(uint32_t index, uint32_t stride)
{
    return (double)(int32_t)((index * stride) >> 1) * 0x1p-31;
}

void pcf_start_exploring(pcf_exploration *exploration, const pcf_search_space *space,
                         uint32_t burns)
{
    exploration->drawn = 0u;
    exploration->left = burns;
    exploration->scale_m_s = pcf_clamp(FIRST_SCALE_M_S, space->least_m_s, space->limit_m_s);
    exploration->best.count = 0u;
    exploration->near_misses.count = 0u;
}

static bool has_safe_burn(const pcf_exploration *exploration)
{
    return (exploration->best.count > 0u) && pcf_is_safe(&exploration->best.kept[0]);
}

static bool is_growing(const pcf_exploration *exploration, const pcf_search_space *space)
{
    return !has_safe_burn(exploration) && (exploration->scale_m_s < space->limit_m_s);
}

static bool is_same_region(const pcf_search_space *space, const pcf_candidate *a,
                           const pcf_candidate *b)
{
    return (a->burner == b->burner) &&
           (pcf_abs(a->time_s - b->time_s) < (REGION_RAD * space->radian_s)) &&
           (pcf_dot(a->direction_ric, b->direction_ric) > REGION_COSINE);
}

/* Every fourth turn has the earliest time, which is often the best. */
static double draw_time(const pcf_search_space *space, uint32_t turn)
{
    const double share = ((turn % 4u) == 0u) ? 0.0 : fraction(turn - (turn / 4u), TIME_STRIDE);
    return pcf_min(space->earliest_s + (share * (space->latest_s - space->earliest_s)),
                   space->latest_s);
}

static void draw_direction(const pcf_search_space *space, uint32_t index, double direction_ric[3])
{
    if (space->in_track_only || ((index % BATCH) < 2u)) {
        direction_ric[0] = 0.0;
        direction_ric[1] = ((index % 2u) == 0u) ? 1.0 : -1.0;
        direction_ric[2] = 0.0;
        return;
    }
    double sine;
    double cosine;
    pcf_sincos(PCF_TWO_PI * fraction(index, AZIMUTH_STRIDE), &sine, &cosine);
    const double in_track = (2.0 * fraction(index, POLAR_STRIDE)) - 1.0;
    const double across = pcf_sqrt(1.0 - (in_track * in_track));
    direction_ric[0] = across * cosine;
    direction_ric[1] = in_track;
    direction_ric[2] = across * sine;
}

/* The index of the kept burn of the same region, or `count` if there is none. */
static uint32_t region_of(const pcf_regions *regions, const pcf_search_space *space,
                          const pcf_candidate *candidate)
{
    uint32_t i = 0u;
    while ((i < regions->count) && !is_same_region(space, candidate, &regions->kept[i])) {
        i++;
    }
    return i;
}

static bool is_known_region(const pcf_exploration *exploration, const pcf_search_space *space,
                            const pcf_candidate *candidate)
{
    return region_of(&exploration->best, space, candidate) < exploration->best.count;
}

/* The kept burn that a new one would have to beat, or null if there is room for it. */
static const pcf_candidate *rival_of(const pcf_regions *regions, const pcf_search_space *space,
                                     const pcf_candidate *candidate)
{
    const uint32_t region = region_of(regions, space, candidate);
    if (region == PCF_REGIONS) {
        return &regions->kept[PCF_REGIONS - 1u];
    }
    return (region < regions->count) ? &regions->kept[region] : NULL;
}

static void keep_in(pcf_regions *regions, const pcf_search_space *space,
                    const pcf_candidate *candidate)
{
    uint32_t place = region_of(regions, space, candidate);
    if (place == PCF_REGIONS) {
        place--;
    } else if (place == regions->count) {
        regions->count++;
    }
    for (; (place > 0u) && pcf_is_better(candidate, &regions->kept[place - 1u]); place--) {
        regions->kept[place] = regions->kept[place - 1u];
    }
    regions->kept[place] = *candidate;
}

static double cutoff_of(const pcf_exploration *exploration, const pcf_search_space *space,
                        const pcf_candidate *candidate)
{
    if (is_growing(exploration, space)) {
        return 1.0;
    }
    if (!has_safe_burn(exploration)) {
        /* Nothing is safe up to the limit, so the least load is wanted. */
        const pcf_candidate *rival = rival_of(&exploration->best, space, candidate);
        return (rival != NULL) ? rival->load : DBL_MAX;
    }
    if (!(candidate->size_m_s < exploration->scale_m_s) ||
        is_known_region(exploration, space, candidate)) {
        return 1.0;
    }
    const pcf_candidate *rival = rival_of(&exploration->near_misses, space, candidate);
    return (rival != NULL) ? rival->load : NEAR_MISS_LOAD;
}

bool pcf_draw_candidate(pcf_exploration *exploration, const pcf_search_space *space,
                        pcf_candidate *candidate, double *cutoff)
{
    const uint32_t index = exploration->drawn;
    const uint32_t batch = index / BATCH;
    exploration->drawn++;
    if (!is_growing(exploration, space)) {
        exploration->left--;
    } else if ((index > 0u) && ((index % (BATCH * space->burner_count)) == 0u)) {
        exploration->scale_m_s = pcf_min(SCALE_GROWTH * exploration->scale_m_s, space->limit_m_s);
    }
    const double depth = fraction(index, SIZE_STRIDE);
    const double share = GREATEST_SHARE - ((GREATEST_SHARE - LEAST_SHARE) * (depth * depth));
    candidate->burner = space->first_burner + (batch % space->burner_count);
    candidate->time_s = draw_time(space, batch / space->burner_count);
    candidate->size_m_s =
        pcf_clamp(share * exploration->scale_m_s, space->least_m_s, space->limit_m_s);
    draw_direction(space, index, candidate->direction_ric);

    candidate->load = 0.0;
    *cutoff = cutoff_of(exploration, space, candidate);
    const pcf_candidate *rival = rival_of(&exploration->best, space, candidate);
    return (rival == NULL) || pcf_is_better(candidate, rival);
}

/* Those that the best burn has overtaken. */
static void drop_near_misses(pcf_exploration *exploration, const pcf_search_space *space)
{
    pcf_regions *misses = &exploration->near_misses;
    uint32_t count = 0u;
    for (uint32_t i = 0u; i < misses->count; i++) {
        if ((misses->kept[i].size_m_s < exploration->scale_m_s) &&
            !is_known_region(exploration, space, &misses->kept[i])) {
            misses->kept[count] = misses->kept[i];
            count++;
        }
    }
    misses->count = count;
}

void pcf_keep_candidate(pcf_exploration *exploration, const pcf_search_space *space,
                        const pcf_candidate *candidate)
{
    if (has_safe_burn(exploration) && !pcf_is_safe(candidate)) {
        keep_in(&exploration->near_misses, space, candidate);
        return;
    }
    keep_in(&exploration->best, space, candidate);
    if (has_safe_burn(exploration)) {
        exploration->scale_m_s = exploration->best.kept[0].size_m_s;
        drop_near_misses(exploration, space);
    }
}
