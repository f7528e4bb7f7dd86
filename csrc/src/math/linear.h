/* Small vectors and symmetric matrices. */
#ifndef PCF_MATH_LINEAR_H
#define PCF_MATH_LINEAR_H

#include "math/lanes.h"

typedef struct {
    pcf_lane xx, xy, xz, yy, yz, zz;
} pcf_symmetric;

typedef struct {
    pcf_lane x, y, z;
} pcf_vector;

/* v' A^-1 v as a fraction. Gaussian elimination gives it without a division, which is slow. */
typedef struct {
    pcf_lane numerator, denominator;
    pcf_lane least_pivot;        /* positive if and only if A is positive definite */
    pcf_lane scaled_determinant; /* A.xx det(A) */
} pcf_quadratic;

/* Below this, which is a sigma of 1e-10 m, the fraction's terms could underflow. */
#define PCF_LEAST_PIVOT 1e-80

PCF_INLINE pcf_quadratic pcf_quadratic_form(const pcf_symmetric *a, const pcf_vector *v)
{
    const pcf_lane yy = (a->xx * a->yy) - (a->xy * a->xy);
    const pcf_lane yz = (a->xx * a->yz) - (a->xy * a->xz);
    const pcf_lane zz = (a->xx * a->zz) - (a->xz * a->xz);
    const pcf_lane last = (yy * zz) - (yz * yz);
    const pcf_lane y = (a->xx * v->y) - (a->xy * v->x);
    const pcf_lane z = (yy * ((a->xx * v->z) - (a->xz * v->x))) - (yz * y);
    pcf_quadratic form;
    form.numerator = ((((v->x * v->x) * yy) + (y * y)) * last) + (z * z);
    form.denominator = (a->xx * yy) * last;
    form.least_pivot = pcf_min(pcf_min(a->xx, yy), last);
    form.scaled_determinant = last;
    return form;
}

PCF_INLINE pcf_lane pcf_square_length(const pcf_vector *v)
{
    return ((v->x * v->x) + (v->y * v->y)) + (v->z * v->z);
}

#if PCF_LANES == 1
static inline double pcf_dot(const double a[3], const double b[3])
{
    return ((a[0] * b[0]) + (a[1] * b[1])) + (a[2] * b[2]);
}

PCF_INLINE void pcf_multiply(const pcf_symmetric *a, const double v[3], double out[3])
{
    out[0] = ((a->xx * v[0]) + (a->xy * v[1])) + (a->xz * v[2]);
    out[1] = ((a->xy * v[0]) + (a->yy * v[1])) + (a->yz * v[2]);
    out[2] = ((a->xz * v[0]) + (a->yz * v[1])) + (a->zz * v[2]);
}

PCF_INLINE void pcf_add_outer_product(const double v[3], pcf_symmetric *sum)
{
    sum->xx += v[0] * v[0];
    sum->xy += v[0] * v[1];
    sum->xz += v[0] * v[2];
    sum->yy += v[1] * v[1];
    sum->yz += v[1] * v[2];
    sum->zz += v[2] * v[2];
}

/* A + shift I = L D L', with ones on the diagonal of L. */
typedef struct {
    double yx, zx, zy; /* L below its diagonal */
    double per_pivot[3];
} pcf_shifted_factor;

/* The elimination is free of division, so that the three divisions need not wait for each other.
 * Every true pivot is at least the shift, and is held there against round-off. */
PCF_INLINE pcf_shifted_factor pcf_factor_shifted(const pcf_symmetric *a, double shift)
{
    const double xx = a->xx + shift;
    const double yy = pcf_max((xx * (a->yy + shift)) - (a->xy * a->xy), xx * shift);
    const double yz = (xx * a->yz) - (a->xy * a->xz);
    const double zz = (xx * (a->zz + shift)) - (a->xz * a->xz);
    const double last = pcf_max((yy * zz) - (yz * yz), (xx * shift) * yy);
    const double per_xx = 1.0 / xx;
    const double per_yy = 1.0 / yy;
    const pcf_shifted_factor factor = {
        a->xy * per_xx, a->xz * per_xx, yz * per_yy, {per_xx, xx * per_yy, (xx * yy) / last}};
    return factor;
}

PCF_INLINE void pcf_solve_shifted(const pcf_shifted_factor *factor, const double v[3],
                                  double out[3])
{
    const double y = v[1] - (factor->yx * v[0]);
    out[2] = ((v[2] - (factor->zx * v[0])) - (factor->zy * y)) * factor->per_pivot[2];
    out[1] = (y * factor->per_pivot[1]) - (factor->zy * out[2]);
    out[0] = ((v[0] * factor->per_pivot[0]) - (factor->yx * out[1])) - (factor->zx * out[2]);
}

/* Whether every eigenvalue exceeds `variance`. */
bool pcf_exceeds(const pcf_symmetric *a, double variance);

/* Eigenvalues, smallest first, and a unit eigenvector in each row of `axes`. */
void pcf_eigen(const pcf_symmetric *a, double values[3], double axes[3][3]);

/* Rows of `columns` whose outer products sum to the covariance, which is only read. Returns how
 * many there are. A singular or slightly indefinite matrix does no harm. All three arrays are
 * `size` by `size`. */
uint32_t pcf_factor(const double *covariance, uint32_t size, double *columns, double *scratch);
#endif

#endif
