#include "risk/nearest.h"

#define PLANE_ITERATIONS 6u

static void multiply(const pcf_symmetric *a, const double v[3], double out[3])
{
    out[0] = ((a->xx * v[0]) + (a->xy * v[1])) + (a->xz * v[2]);
    out[1] = ((a->xy * v[0]) + (a->yy * v[1])) + (a->yz * v[2]);
    out[2] = ((a->xz * v[0]) + (a->yz * v[1])) + (a->zz * v[2]);
}

/* (covariance + shift I) = L D L' */
typedef struct {
    double yx, zx, zy;
    double inverse[3];
} shifted_factor;

static shifted_factor factor_shifted(const pcf_symmetric *a, double shift)
{
    shifted_factor f;
    f.inverse[0] = 1.0 / (a->xx + shift);
    f.yx = a->xy * f.inverse[0];
    f.zx = a->xz * f.inverse[0];
    f.inverse[1] = 1.0 / pcf_max((a->yy + shift) - (f.yx * a->xy), shift);
    const double yz = a->yz - (f.yx * a->xz);
    f.zy = yz * f.inverse[1];
    f.inverse[2] = 1.0 / pcf_max(((a->zz + shift) - (f.zx * a->xz)) - (f.zy * yz), shift);
    return f;
}

static void solve_shifted(const shifted_factor *f, const double v[3], double out[3])
{
    const double y = v[1] - (f->yx * v[0]);
    out[2] = ((v[2] - (f->zx * v[0])) - (f->zy * y)) * f->inverse[2];
    out[1] = (y * f->inverse[1]) - (f->zy * out[2]);
    out[0] = ((v[0] * f->inverse[0]) - (f->yx * out[1])) - (f->zx * out[2]);
}

static double plane_sigmas(const double mean[3], const pcf_symmetric *covariance, double radius_m,
                           const double direction[3])
{
    double spread[3];
    multiply(covariance, direction, spread);
    return (pcf_dot(direction, mean) - radius_m) /
           pcf_sqrt(pcf_max(pcf_dot(direction, spread), 1e-200));
}

/* The nearest point is x = (I + m P)^-1 mean, with the m at which |x| = radius. Since 1 / |x| is
 * concave in m and nearly straight, Newton's method rises to that m from below in a few steps. */
double pcf_separating_plane(const double mean[3], const pcf_symmetric *covariance, double radius_m,
                            double direction[3])
{
    const double range = pcf_sqrt(pcf_dot(mean, mean));
    for (uint32_t i = 0u; i < 3u; i++) {
        direction[i] = (range > 1e-100) ? (mean[i] / range) : ((i == 0u) ? 1.0 : 0.0);
    }
    const double reach = pcf_max(radius_m, (1e-9 * range) + 1e-100);
    if (range > reach) {
        double spread[3];
        multiply(covariance, direction, spread);
        const double least_shift =
            (1e-15 * ((covariance->xx + covariance->yy) + covariance->zz)) + 1e-100;
        double shift = pcf_dot(direction, spread) * (reach / (range - reach));
        for (uint32_t step = 0u; step < PLANE_ITERATIONS; step++) {
            shift = pcf_clamp(shift, least_shift, 1e60);
            const shifted_factor f = factor_shifted(covariance, shift);
            double x[3];
            solve_shifted(&f, mean, x);
            const double length = pcf_sqrt(pcf_dot(x, x));
            const double inverse = 1.0 / length;
            for (uint32_t i = 0u; i < 3u; i++) {
                direction[i] = x[i] * inverse;
            }
            const double excess = ((shift * length) / reach) - 1.0;
            if (excess < 1e-3) {
                break;
            }
            solve_shifted(&f, direction, x);
            const double slope = pcf_max(1.0 - (shift * pcf_dot(direction, x)), 1e-15);
            shift *= slope / (slope + excess);
        }
    }
    return plane_sigmas(mean, covariance, radius_m, direction);
}
