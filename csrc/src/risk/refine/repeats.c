/* The batches of samples: at which times they are drawn, in which jobs, and what they add up to. */
#include "risk/refine/repeats.h"

#include "math/invariant.h"
#include "risk/refine/tuning.h"

#define SAMPLES_PER_BIN (PCF_BATCH / PCF_TIME_BINS)
/* The flux at a new time costs more than a sample. So after this many batches, each narrow batch
 * draws from only one in this many bins, and the bins take turns. */
#define BINS_PER_GROUP 4u
/* From one batch's bin in a group to the next. It shares no factor with the size of a group, so
 * every bin gets its turn. */
#define BIN_STRIDE 3u
/* A place within a bin is a 16-bit fraction. It starts at the middle, and moves from batch to batch
 * by the golden ratio, 0.618, which spreads any number of places evenly. */
#define PLACE_BITS 16u
#define PLACES (1u << PLACE_BITS)
#define GOLDEN_STEP 40503u
/* A time that is past a segment's end by this share of its span, or less, is so by round-off. */
#define END_ROUND_OFF 1e-9
/* Added to both counts of a bin, so that one without samples counts as all first contacts. */
#define EMPTY_BIN_COUNT 1e-6

PCF_STATIC_INVARIANT(pcf_bins_share_a_batch_evenly, (PCF_BATCH % PCF_TIME_BINS) == 0u);
PCF_STATIC_INVARIANT(pcf_a_batch_is_whole_lanes, (PCF_BATCH % PCF_MAX_LANES) == 0u);

void pcf_repeats_start(pcf_repeats *repeats, const pcf_sphere *sphere, double *memory)
{
    pcf_samples_start(&repeats->samples, sphere, memory);
    repeats->stage = PCF_REPEATS_BETWEEN_BATCHES;
    repeats->batches = 0u;
    repeats->sample_count = 0u;
    repeats->sum = 0.0;
    repeats->square_sum = 0.0;
    for (uint32_t bin = 0u; bin < PCF_TIME_BINS; bin++) {
        repeats->drawn[bin] = 0.0;
        repeats->firsts[bin] = 0.0;
    }
}

void pcf_repeats_begin_batch(pcf_repeats *repeats, uint32_t count, uint32_t columns, uint32_t *work)
{
    PCF_INVARIANT(repeats->stage == PCF_REPEATS_BETWEEN_BATCHES);
    pcf_samples_clear(&repeats->samples, count, columns);
    repeats->next_sample = 0u;
    repeats->stage = PCF_REPEATS_FIND_FLUX;
    *work += ((count / PCF_BATCH) * (PCF_SAMPLE_ROWS + columns)) / PCF_CLEARED_COLUMNS_PER_WORK;
}

static uint32_t bin_of(const pcf_repeats *repeats, uint32_t sample)
{
    const uint32_t count = repeats->samples.count;
    PCF_INVARIANT(sample < count);
    const uint32_t bin = (sample * PCF_TIME_BINS) / count;
    if ((repeats->batches < BINS_PER_GROUP) || (count > PCF_BATCH)) {
        return bin;
    }
    return (bin - (bin % BINS_PER_GROUP)) + ((repeats->batches * BIN_STRIDE) % BINS_PER_GROUP);
}

/* Never earlier than that of the sample before, so one pass can draw them all. */
static double time_to_draw(const pcf_repeats *repeats, const pcf_entry_cdf *entry_cdf,
                           uint32_t sample)
{
    const uint32_t in_bin = ((PLACES / 2u) + (repeats->batches * GOLDEN_STEP)) % PLACES;
    const uint32_t place = (bin_of(repeats, sample) * PLACES) + in_bin;
    return pcf_entry_cdf_time(entry_cdf,
                              (double)(int32_t)place * (1.0 / (double)(PLACES * PCF_TIME_BINS)));
}

/* Without the samples' normal deviates. */
static uint32_t draw_work_of(const pcf_segment *segment, uint32_t count)
{
    return (count + PCF_MAP_SAMPLES) *
           (PCF_SAMPLE_WORK + (segment->columns / PCF_SAMPLE_COLUMNS_PER_WORK));
}

/* How many of the next samples have this time and fit in one job, in whole bins. */
static uint32_t count_to_draw(const pcf_repeats *repeats, const pcf_entry_cdf *entry_cdf,
                              const pcf_segment *segment, double time_s)
{
    uint32_t count = SAMPLES_PER_BIN;
    while ((draw_work_of(segment, count + SAMPLES_PER_BIN) <= PCF_LARGEST_DRAW_WORK) &&
           ((repeats->next_sample + count) < repeats->samples.count) &&
           !(time_to_draw(repeats, entry_cdf, repeats->next_sample + count) > time_s)) {
        count += SAMPLES_PER_BIN;
    }
    return count;
}

bool pcf_repeats_draw(pcf_repeats *repeats, const pcf_entry_cdf *entry_cdf,
                      const pcf_segment *segment, uint32_t *work)
{
    PCF_INVARIANT((repeats->stage == PCF_REPEATS_FIND_FLUX) ||
                  (repeats->stage == PCF_REPEATS_DRAW));
    const double time_s = time_to_draw(repeats, entry_cdf, repeats->next_sample);
    if (time_s > (segment->start_s + ((1.0 + END_ROUND_OFF) * segment->span_s))) {
        return true;
    }
    const uint32_t count = count_to_draw(repeats, entry_cdf, segment, time_s);
    const uint32_t draw_work =
        draw_work_of(segment, count) +
        (PCF_DEVIATES_WORK * count * (segment->columns / PCF_DEVIATES_COLUMNS));
    if (repeats->stage == PCF_REPEATS_FIND_FLUX) {
        pcf_find_flux(&repeats->samples, segment, time_s);
        *work += PCF_FLUX_WORK + (segment->columns / PCF_ESTIMATE_COLUMNS_PER_WORK);
        if (draw_work > PCF_SMALL_DRAW_WORK) {
            repeats->stage = PCF_REPEATS_DRAW;
            return false;
        }
    }
    pcf_draw_samples(&repeats->samples, segment, time_s, repeats->next_sample, count);
    *work += draw_work;
    repeats->next_sample += count;
    if (repeats->next_sample < repeats->samples.count) {
        repeats->stage = PCF_REPEATS_FIND_FLUX;
        return false;
    }
    pcf_repeats_end_drawing(repeats);
    return true;
}

void pcf_repeats_end_drawing(pcf_repeats *repeats)
{
    repeats->next_sample = 0u;
    repeats->stage = PCF_REPEATS_FOLLOW;
}

bool pcf_repeats_follow(pcf_repeats *repeats, const pcf_segment *segment, uint32_t *work)
{
    const uint32_t count =
        (segment->columns <= PCF_MOST_COLUMNS_FOR_WHOLE_BATCH) ? PCF_BATCH : PCF_MAX_LANES;
    PCF_INVARIANT(repeats->stage == PCF_REPEATS_FOLLOW);
    PCF_INVARIANT((repeats->next_sample + count) <= repeats->samples.count);
    PCF_DISPATCH(repeats->samples.sphere.lanes, pcf_follow_samples,
                 (&repeats->samples, segment, repeats->next_sample, count));
    *work +=
        (count * (PCF_CLOSEST_APPROACH_COLUMNS + segment->columns)) / PCF_FOLLOWED_COLUMNS_PER_WORK;
    repeats->next_sample = (repeats->next_sample + count) % repeats->samples.count;
    return repeats->next_sample == 0u;
}

void pcf_repeats_end_batch(pcf_repeats *repeats)
{
    PCF_INVARIANT(repeats->stage == PCF_REPEATS_FOLLOW);
    const pcf_samples *samples = &repeats->samples;
    for (uint32_t i = 0u; i < samples->count; i++) {
        /* A sample that could not be drawn counts as a first contact, which errs towards risk. */
        const bool drawn = pcf_is_drawn(samples, i);
        const double share =
            drawn ? ((1.0 - samples->starts_inside[i]) / (1.0 + samples->other_entries[i])) : 1.0;
        PCF_INVARIANT((share >= 0.0) && (share <= 1.0));
        repeats->sum += share;
        repeats->square_sum += share * share;
        repeats->drawn[bin_of(repeats, i)] += 1.0;
        if (!drawn || !((samples->starts_inside[i] + samples->earlier_entries[i]) > 0.0)) {
            repeats->firsts[bin_of(repeats, i)] += 1.0;
        }
    }
    repeats->batches++;
    repeats->sample_count += samples->count;
    repeats->stage = PCF_REPEATS_BETWEEN_BATCHES;
}

static double sample_count(const pcf_repeats *repeats)
{
    return (double)(int32_t)repeats->sample_count;
}

double pcf_first_share(const pcf_repeats *repeats)
{
    return (repeats->batches == 0u) ? 1.0 : (repeats->sum / sample_count(repeats));
}

double pcf_first_share_error(const pcf_repeats *repeats)
{
    if (repeats->batches == 0u) {
        return 0.0;
    }
    const double mean = pcf_first_share(repeats);
    const double square_deviations = pcf_max(repeats->square_sum - (repeats->sum * mean), 0.0);
    const double unseen = PCF_UNSEEN_REPEAT_SQUARE * pcf_max(mean * mean, PCF_LEAST_SQUARE_SHARE);
    return pcf_sqrt(square_deviations + unseen) / sample_count(repeats);
}

double pcf_firsts_within(const pcf_repeats *repeats, double part)
{
    double within = 0.0;
    double all = 0.0;
    for (uint32_t bin = 0u; bin < PCF_TIME_BINS; bin++) {
        const double firsts =
            (repeats->firsts[bin] + EMPTY_BIN_COUNT) / (repeats->drawn[bin] + EMPTY_BIN_COUNT);
        within +=
            firsts * pcf_clamp((part * (double)PCF_TIME_BINS) - (double)(int32_t)bin, 0.0, 1.0);
        all += firsts;
    }
    return within / all;
}
