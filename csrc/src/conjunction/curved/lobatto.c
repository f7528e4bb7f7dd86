/* Adaptive quadrature of the entry rate, by the four-point Gauss-Lobatto rule and its seven-point
 * Kronrod extension (Gander and Gautschi 2000). Both ends of a panel are nodes, so that a spike at
 * either is always seen. */
#include "conjunction/curved/lobatto.h"

#include "math/invariant.h"
#include "math/lanes.h"

/* Of a panel's error, against the risk so far. That error is the four-point rule's, and the
 * seven-point value that is kept is far better. */
#define PANEL_TOLERANCE 2e-3
/* The depth of the stack of panels. The shortest is 2^-27 of the whole: a microsecond of the
 * longest step of a low orbit's scan. */
#define MOST_PENDING_PANELS 28u
/* Brings the odd check's response to x^5 (0.04) near that of the two rules' gap to x^6 (0.06). */
#define ODD_CHECK_DIVISOR 100.0

typedef struct {
    pcf_tried_point middle;
    double contacts, error;
} rate_panel;

/* The probes hold rates. */
static rate_panel integrate_panel(pcf_contact_integral *integral, pcf_tried_point from,
                                  pcf_tried_point to)
{
    const double half_s = 0.5 * (to.x - from.x);
    const double nodes[2] = {pcf_sqrt(2.0 / 3.0), pcf_sqrt(0.2)};
    const pcf_tried_point middle = pcf_probe_rate(integral, from.x + half_s);
    double even[2];
    double odd[2];
    for (uint32_t i = 0u; i < 2u; i++) {
        const double before = pcf_probe_rate(integral, middle.x - (half_s * nodes[i])).value;
        const double after = pcf_probe_rate(integral, middle.x + (half_s * nodes[i])).value;
        even[i] = after + before;
        odd[i] = (after - before) / nodes[i];
    }
    const double ends = to.value + from.value;
    const double lobatto = (ends + (5.0 * even[1])) / 6.0;
    const double kronrod =
        (((77.0 * ends) + (432.0 * even[0])) + ((625.0 * even[1]) + (672.0 * middle.value))) /
        1470.0;
    /* The two rules can agree by chance. This second check uses the odd part of the rate, which
     * they ignore, and is zero for a polynomial up to the fourth degree. */
    const double odd_check =
        (((7.0 * (to.value - from.value)) - (12.0 * odd[0])) + (5.0 * odd[1])) / ODD_CHECK_DIVISOR;
    const double error = pcf_max(pcf_abs(kronrod - lobatto), pcf_abs(odd_check));
    const rate_panel panel = {middle, pcf_abs(half_s) * kronrod, pcf_abs(half_s) * error};
    return panel;
}

/* Works from the peak outwards, so that the tail is judged against the bulk of the integral. */
void pcf_integrate_contacts(pcf_contact_integral *integral, double peak_s, double tail_s)
{
    pcf_tried_point
        ends[MOST_PENDING_PANELS]; /* the far end of each pending panel, the nearest last */
    ends[0] = pcf_probe_rate(integral, tail_s);
    pcf_tried_point from = pcf_probe_rate(integral, peak_s);
    uint32_t pending = 1u;
    while ((pending > 0u) && (integral->probes_left > 0.0)) {
        PCF_INVARIANT(pending <= MOST_PENDING_PANELS);
        const rate_panel panel = integrate_panel(integral, from, ends[pending - 1u]);
        const double risk = pcf_max(integral->contacts + panel.contacts, integral->greatest_mass);
        const bool resolved = panel.error <= ((PANEL_TOLERANCE * risk) + PCF_NEGLIGIBLE_PC);
        if (resolved || (pending == MOST_PENDING_PANELS)) {
            integral->unresolved_error += resolved ? 0.0 : panel.error;
            integral->contacts += panel.contacts;
            pending--;
            from = ends[pending];
        } else {
            ends[pending] = panel.middle;
            pending++;
        }
    }
}
