#include "check.h"
#include "risk/refine/repeats.h"

static pcf_repeats repeats;

static void start(void)
{
    static double memory[(PCF_WIDE_BATCH * (1u + PCF_SAMPLE_ROWS)) + PCF_SCRATCH_ROWS];
    pcf_repeats_start(&repeats, &(pcf_sphere){1.0, PCF_SPHERE_COARSE, 1u}, memory);
}

/* A batch in which no sample is drawn yet. */
static pcf_samples *open_batch(void)
{
    pcf_repeats_begin_batch(&repeats, PCF_BATCH, 1u, &(uint32_t){0u});
    pcf_repeats_end_drawing(&repeats);
    return &repeats.samples;
}

/* The samples have these numbers of entries in turn. */
static void add_batch(double even_entries, double odd_entries)
{
    pcf_samples *samples = open_batch();
    for (uint32_t i = 0u; i < PCF_BATCH; i++) {
        samples->time_s[i] = 1.0;
        samples->other_entries[i] = ((i % 2u) ? odd_entries : even_entries) - 1.0;
    }
    pcf_repeats_end_batch(&repeats);
}

TEST(before_any_sample_every_entry_is_a_first_contact)
{
    start();
    CHECK_EQUAL(pcf_first_share(&repeats), 1.0);
    CHECK_EQUAL(pcf_first_share_error(&repeats), 0.0);
    CHECK_CLOSE(pcf_firsts_within(&repeats, 0.3), 0.3, 1e-14);
}

TEST(the_share_is_the_mean_of_one_over_the_entries_with_its_standard_error)
{
    start();
    for (int i = 0; i < 8; i++) {
        add_batch(1.0, 2.0);
    }
    /* 256 values, each 0.25 from their mean. */
    CHECK_EQUAL(pcf_first_share(&repeats), 0.75);
    CHECK_BETWEEN(pcf_first_share_error(&repeats), 0.25 / 16.0, 1.01 * 0.25 / 16.0);
}

TEST(samples_that_all_agree_have_the_error_of_one_that_is_two_fifths_off)
{
    start();
    add_batch(2.0, 2.0);
    CHECK_CLOSE(pcf_first_share_error(&repeats), 0.4 * 0.5 / PCF_BATCH, 0.05);
}

TEST(samples_that_start_inside_are_no_first_contacts_but_leave_an_error)
{
    start();
    pcf_samples *samples = open_batch();
    for (uint32_t i = 0u; i < PCF_BATCH; i++) {
        samples->time_s[i] = 1.0;
        samples->starts_inside[i] = 1.0;
    }
    pcf_repeats_end_batch(&repeats);
    CHECK_EQUAL(pcf_first_share(&repeats), 0.0);
    CHECK_BETWEEN(pcf_first_share_error(&repeats), 0.1 / PCF_BATCH, 1.0 / PCF_BATCH);
}

TEST(a_sample_that_could_not_be_drawn_counts_as_a_first_contact)
{
    start();
    open_batch()->other_entries[0] = 3.0;
    pcf_repeats_end_batch(&repeats);
    CHECK_EQUAL(pcf_first_share(&repeats), 1.0);
}
