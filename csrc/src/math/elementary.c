#include "math/elementary.h"

#include "math/elementary_lanes.h"

double pcf_exp(double x)
{
    return pcf_lane_exp(x);
}

double pcf_expm1(double x)
{
    const double held = pcf_clamp(x, -40.0, PCF_EXP_HIGH);
    const double k = pcf_round(held * PCF_INVERSE_LN2);
    const double head = held - (k * PCF_LN2_HEAD);
    const double tail = k * PCF_LN2_TAIL;
    const double r = head - tail;
    const double scale = pcf_power_of_two(k);
    const double curve = (r * r) * PCF_SERIES(pcf_exp_terms, r);
    return ((scale - 1.0) + (scale * head)) + (scale * (curve - tail));
}

double pcf_log(double x)
{
    double normal = x;
    double raised_by = 0.0;
    if (!(x >= DBL_MIN)) {
        if (!(x > 0.0)) {
            return PCF_LOG_ZERO;
        }
        normal = x * 0x1p64;
        raised_by = 64.0 * PCF_LN2;
    }
    return pcf_lane_log(normal) - raised_by;
}

double pcf_log1p(double x)
{
    const double sum = 1.0 + x;
    /* The second term restores what rounding the sum lost. */
    return (sum > 0.0) ? (pcf_log(sum) + ((x - (sum - 1.0)) / sum)) : PCF_LOG_ZERO;
}

void pcf_sincos(double x, double *sine, double *cosine)
{
    const pcf_turn turn = pcf_lane_sincos(x);
    *sine = turn.sine;
    *cosine = turn.cosine;
}

double pcf_erfc(double x)
{
    const double tail = pcf_lane_erfc(pcf_abs(x));
    return (x < 0.0) ? (2.0 - tail) : tail;
}

double pcf_normal_tail(double z)
{
    return 0.5 * pcf_erfc(z * PCF_SQRT_HALF);
}
