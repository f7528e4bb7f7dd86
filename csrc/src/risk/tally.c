#include "risk/tally.h"

#include "math/lanes.h"

void pcf_tally_start(pcf_tally *tally, pcf_history_row *rows, uint32_t row_count)
{
    tally->entries = 0.0;
    tally->peak_rate = 0.0;
    tally->peak_time_s = 0.0;
    tally->quantum = 0.0;
    tally->count = 0u;
    tally->rows = rows;
    tally->row = 0u;
    tally->row_count = (rows == NULL) ? 0u : row_count;
}

static void add_entries(pcf_tally *tally, double entries, double time_s)
{
    if (!(entries > 1e-305)) {
        return;
    }
    tally->entries += entries;
    while (tally->entries >= ((double)PCF_MOST_QUANTILES * tally->quantum)) {
        tally->quantum = (tally->count == 0u)
                             ? (tally->entries / (0.75 * (double)PCF_MOST_QUANTILES))
                             : (2.0 * tally->quantum);
        const uint32_t kept = tally->count / 2u;
        for (uint32_t i = 0u; i < kept; i++) {
            tally->times_s[i] = tally->times_s[(2u * i) + 1u];
        }
        tally->count = kept;
    }
    const uint32_t due = (uint32_t)(int32_t)(tally->entries / tally->quantum);
    const uint32_t end = (due < PCF_MOST_QUANTILES) ? due : PCF_MOST_QUANTILES;
    uint32_t count = tally->count;
    for (; count < end; count++) {
        tally->times_s[count] = time_s;
    }
    tally->count = count;
}

static void fill_rows_to_end(pcf_tally *tally, const pcf_panel *panel, double entries)
{
    const double *r = panel->rates;
    const double slope = ((4.0 * r[1]) - (3.0 * r[0])) - r[2];
    const double bend = 2.0 * ((r[0] + r[2]) - (2.0 * r[1]));
    double within = 0.0;
    for (; (tally->row < tally->row_count) &&
           (tally->rows[tally->row].time_s < (panel->start_s + panel->span_s));
         tally->row++) {
        pcf_history_row *row = &tally->rows[tally->row];
        const double x = pcf_max((row->time_s - panel->start_s) / panel->span_s, 0.0);
        const double area = x * (r[0] + (x * ((0.5 * slope) + (x * (bend / 3.0)))));
        within = pcf_clamp(area * panel->span_s, within, entries);
        row->pc = tally->entries + within;
    }
}

static void note_peak(pcf_tally *tally, const pcf_panel *panel)
{
    const double *r = panel->rates;
    const double drop = (2.0 * r[1]) - (r[0] + r[2]);
    const double rise = 0.5 * (r[2] - r[0]);
    /* The top of the parabola, from -1 to 1. */
    const double x = (drop > pcf_abs(rise)) ? (rise / drop) : ((rise > 0.0) ? 1.0 : -1.0);
    const double rate = r[1] + (x * (rise - (0.5 * (x * drop))));
    if (rate > tally->peak_rate) {
        tally->peak_rate = rate;
        tally->peak_time_s = panel->start_s + ((0.5 * (1.0 + x)) * panel->span_s);
    }
}

void pcf_tally_add(pcf_tally *tally, const pcf_panel *panel)
{
    const double sixth = panel->span_s / 6.0;
    const double *r = panel->rates;
    fill_rows_to_end(tally, panel, sixth * ((r[0] + r[2]) + (4.0 * r[1])));
    note_peak(tally, panel);
    add_entries(tally, sixth * r[0], panel->start_s);
    add_entries(tally, sixth * (4.0 * r[1]), panel->start_s + (0.5 * panel->span_s));
    add_entries(tally, sixth * r[2], panel->start_s + panel->span_s);
}

void pcf_tally_finish(pcf_tally *tally)
{
    for (; tally->row < tally->row_count; tally->row++) {
        tally->rows[tally->row].pc = tally->entries;
    }
}

double pcf_tally_time(const pcf_tally *tally, double part)
{
    const double quanta = part * (tally->entries / tally->quantum);
    return tally
        ->times_s[(int32_t)pcf_clamp(quanta - 0.5, 0.0, (double)(int32_t)tally->count - 1.0)];
}
