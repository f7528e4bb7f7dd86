#include "avoidance/forecast/table.h"

#include "math/direction.h"
#include "math/invariant.h"
#include "math/nearest.h"

/* Costs, in the unit of pcf_resume: ranking an offer, searching a full table, and keeping it. */
#define RANK_WORK 6u
#define EVICT_WORK 8u
#define KEEP_WORK (3u + (PCF_CONTROLS * PCF_PARTIALS_WORK))
#define FACTOR_WORK 18u

/* Keeps the reach finite for a stretch that no burn can move. */
#define LEAST_RESPONSE_S 1e-3
#define LEAST_VARIANCE_M2 1e-20

/* From the value in the middle to the control point of the quadratic through all three. */
static double middle_control(double start, double middle, double end)
{
    return (2.0 * middle) - (0.5 * (start + end));
}

static void to_controls(pcf_quadratic_curve *curve)
{
    for (uint32_t i = 0u; i < 3u; i++) {
        curve->at[1][i] = middle_control(curve->at[0][i], curve->at[1][i], curve->at[2][i]);
    }
}

/* The direction that best parts the middle of the offer from the sphere. */
static void plane_of(const pcf_stretch_offer *offer, double plane[3])
{
    pcf_symmetric sum = {LEAST_VARIANCE_M2, 0.0, 0.0, LEAST_VARIANCE_M2, 0.0, LEAST_VARIANCE_M2};
    for (uint32_t k = 0u; k < offer->column_count; k++) {
        pcf_add_outer_product(offer->columns[k].at[1], &sum);
    }
    (void)pcf_separating_plane(offer->mean.at[1], &sum, offer->radius_m, plane);
}

/* The least impulse that could close the gap along this plane. A negative value ranks a stretch
 * that matters already by how far it does. */
static double reach_of(const pcf_stretch_offer *offer, const pcf_table_terms *terms,
                       const double plane[3])
{
    double least_gap_m = DBL_MAX;
    for (uint32_t j = 0u; j < PCF_CONTROLS; j++) {
        double variance = 0.0;
        for (uint32_t k = 0u; k < offer->column_count; k++) {
            const double along = pcf_dot(plane, offer->columns[k].at[j]);
            variance += along * along;
        }
        const double gap_m = (pcf_dot(plane, offer->mean.at[j]) - offer->radius_m) -
                             (terms->far_sigmas * pcf_sqrt(variance));
        least_gap_m = pcf_min(gap_m, least_gap_m);
    }
    const double span_s = (offer->start_s + offer->span_s) - terms->earliest_s;
    return least_gap_m / pcf_max(pcf_greatest_response(terms->map, span_s), LEAST_RESPONSE_S);
}

/* The place for a stretch of this reach, at the end of the order. Null if it is not worth one. */
static pcf_stretch *make_room(pcf_stretch_table *table, double reach_m_s, uint32_t *work)
{
    if (table->count < PCF_TABLE_STRETCHES) {
        table->order[table->count] = (uint16_t)table->count;
        table->count++;
        return &table->stretches[table->count - 1u];
    }
    *work += EVICT_WORK;
    uint32_t worst = 0u;
    double worst_m_s = -DBL_MAX;
    for (uint32_t i = 0u; i < PCF_TABLE_STRETCHES; i++) {
        const double other_m_s = table->stretches[table->order[i]].reach_m_s;
        if (other_m_s > worst_m_s) {
            worst = i;
            worst_m_s = other_m_s;
        }
    }
    if (!(reach_m_s < worst_m_s)) {
        return NULL;
    }
    const uint16_t freed = table->order[worst];
    for (uint32_t i = worst + 1u; i < PCF_TABLE_STRETCHES; i++) {
        table->order[i - 1u] = table->order[i];
    }
    table->order[PCF_TABLE_STRETCHES - 1u] = freed;
    return &table->stretches[freed];
}

/* Replaces the offer's columns by the leading ones of a factor of the same covariance. */
static void reduce_columns(pcf_stretch_table *table, pcf_stretch_offer *offer)
{
    for (uint32_t a = 0u; a < PCF_CURVE_VALUES; a++) {
        for (uint32_t b = 0u; b <= a; b++) {
            double sum = 0.0;
            for (uint32_t k = 0u; k < offer->column_count; k++) {
                const pcf_quadratic_curve *column = &offer->columns[k];
                sum += column->at[a / 3u][a % 3u] * column->at[b / 3u][b % 3u];
            }
            table->covariance[a][b] = sum;
            table->covariance[b][a] = sum;
        }
    }
    const uint32_t rank = pcf_factor(&table->covariance[0][0], PCF_CURVE_VALUES,
                                     &table->factor[0][0], table->scratch);
    offer->column_count = (rank < PCF_STRETCH_COLUMNS) ? rank : PCF_STRETCH_COLUMNS;
    for (uint32_t k = 0u; k < offer->column_count; k++) {
        for (uint32_t a = 0u; a < PCF_CURVE_VALUES; a++) {
            offer->columns[k].at[a / 3u][a % 3u] = table->factor[k][a];
        }
    }
}

static void set_partials(const pcf_burn_map *map, pcf_stretch *stretch)
{
    pcf_position_partials *start = &stretch->partials[0];
    pcf_position_partials *middle = &stretch->partials[1];
    pcf_position_partials *end = &stretch->partials[2];
    pcf_position_partials_at(map, stretch->start_s, start);
    pcf_position_partials_at(map, stretch->start_s + (0.5 * stretch->span_s), middle);
    pcf_position_partials_at(map, stretch->start_s + stretch->span_s, end);
    for (uint32_t i = 0u; i < PCF_IN_PLANE_ELEMENTS; i++) {
        middle->radial[i] = middle_control(start->radial[i], middle->radial[i], end->radial[i]);
        middle->in_track[i] =
            middle_control(start->in_track[i], middle->in_track[i], end->in_track[i]);
    }
    for (uint32_t i = 0u; i < 2u; i++) {
        middle->cross_track[i] =
            middle_control(start->cross_track[i], middle->cross_track[i], end->cross_track[i]);
    }
}

/* Takes the first-order effect of a burn out of the mean. What is left of its true effect makes the
 * stretch exact for that burn. */
static void take_out_burn(const pcf_table_terms *terms, pcf_stretch *stretch)
{
    pcf_maneuver reversed = *terms->flown;
    pcf_moved_stretch moved;
    for (uint32_t i = 0u; i < 3u; i++) {
        reversed.delta_v_m_s[i] = -reversed.delta_v_m_s[i];
    }
    pcf_move_stretch(stretch, terms->map, &reversed, &moved);
    stretch->mean = moved.mean;
    stretch->reach_m_s -= pcf_length(reversed.delta_v_m_s);
}

void pcf_offer_stretch(pcf_stretch_table *table, const pcf_table_terms *terms,
                       pcf_stretch_offer *offer, uint32_t *work)
{
    static const pcf_quadratic_curve no_column = {{{0.0}}};
    PCF_INVARIANT(offer->column_count <= PCF_OFFER_COLUMNS);
    double plane[3];
    plane_of(offer, plane);
    to_controls(&offer->mean);
    for (uint32_t k = 0u; k < offer->column_count; k++) {
        to_controls(&offer->columns[k]);
    }
    const double reach_m_s = reach_of(offer, terms, plane);
    const double flown_m_s = (terms->flown == NULL) ? 0.0 : pcf_length(terms->flown->delta_v_m_s);
    *work += RANK_WORK;
    pcf_stretch *stretch = ((reach_m_s - flown_m_s) < terms->limit_m_s)
                               ? make_room(table, reach_m_s - flown_m_s, work)
                               : NULL;
    if (stretch == NULL) {
        return;
    }
    if (offer->column_count > PCF_STRETCH_COLUMNS) {
        reduce_columns(table, offer);
        *work += FACTOR_WORK;
    }
    stretch->start_s = offer->start_s;
    stretch->span_s = offer->span_s;
    stretch->radius_m = offer->radius_m;
    stretch->reach_m_s = reach_m_s;
    stretch->hazard = offer->hazard;
    stretch->number = offer->number;
    stretch->mean = offer->mean;
    for (uint32_t k = 0u; k < PCF_STRETCH_COLUMNS; k++) {
        stretch->columns[k] = (k < offer->column_count) ? offer->columns[k] : no_column;
    }
    set_partials(terms->map, stretch);
    pcf_set_stretch_plane(stretch, plane);
    if (terms->flown != NULL) {
        take_out_burn(terms, stretch);
    }
    *work += KEEP_WORK;
}
