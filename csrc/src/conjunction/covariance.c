#include "conjunction/covariance.h"

#include "math/estimate.h"

/* Of an eigenvalue of the correlations. Printing to three digits can cause the greatest. */
#define GREATEST_REPAIR 1e-2
#define SILENT_REPAIR 1e-13
#define REPAIR_SWEEPS 12u

/* A square block on the diagonal of the joint covariance. */
typedef struct {
    double *corner;
    size_t size, stride;
    size_t axes; /* per object */
} joint_block;

static void turn_pair(double *a, double *b, double cosine, double sine)
{
    const double first = *a;
    *a = (cosine * first) - (sine * *b);
    *b = (sine * first) + (cosine * *b);
}

/* Jacobi's rotation for the entry (p, q). Returns whether there was anything to do. */
static bool annul(double *matrix, double *vectors, size_t size, size_t p, size_t q)
{
    const double entry = matrix[(p * size) + q];
    if (!(pcf_abs(entry) > 1e-16)) {
        return false;
    }
    const double half_gap = 0.5 * (matrix[q * (size + 1u)] - matrix[p * (size + 1u)]);
    const double root = pcf_sqrt((half_gap * half_gap) + (entry * entry));
    const double reach = pcf_abs(half_gap) + root;
    const double cosine = pcf_sqrt(reach / (2.0 * root));
    const double sine = cosine * (((half_gap < 0.0) ? -entry : entry) / reach);
    for (size_t i = 0u; i < size; i++) {
        turn_pair(&matrix[(p * size) + i], &matrix[(q * size) + i], cosine, sine);
        turn_pair(&vectors[(p * size) + i], &vectors[(q * size) + i], cosine, sine);
    }
    for (size_t i = 0u; i < size; i++) {
        turn_pair(&matrix[(i * size) + p], &matrix[(i * size) + q], cosine, sine);
    }
    matrix[(p * size) + q] = 0.0;
    matrix[(q * size) + p] = 0.0;
    return true;
}

/* Leaves the correlations' eigenvalues on the diagonal of `diagonalised`. Each row of `vectors`
 * is then an eigenvector, times the sigmas. */
static void diagonalise(const joint_block *block, pcf_joint *joint)
{
    const size_t size = block->size;
    double sigmas[12];
    for (size_t i = 0u; i < size; i++) {
        /* A variance that should be zero holds the round-off of its neighbours. */
        double variance = pcf_abs(block->corner[i * (block->stride + 1u)]);
        for (size_t j = i - (i % 3u); j < ((i - (i % 3u)) + 3u); j++) {
            variance = pcf_max(variance, 1e-12 * block->corner[j * (block->stride + 1u)]);
        }
        sigmas[i] = pcf_sqrt(variance + 1e-60);
    }
    for (size_t i = 0u; i < size; i++) {
        for (size_t j = 0u; j < size; j++) {
            joint->diagonalised[(i * size) + j] =
                block->corner[(i * block->stride) + j] / (sigmas[i] * sigmas[j]);
            joint->vectors[(i * size) + j] = (i == j) ? 1.0 : 0.0;
        }
    }
    bool turned = true;
    for (uint32_t sweep = 0u; turned && (sweep < REPAIR_SWEEPS); sweep++) {
        turned = false;
        for (size_t q = 1u; q < size; q++) {
            for (size_t p = 0u; p < q; p++) {
                turned = annul(joint->diagonalised, joint->vectors, size, p, q) || turned;
            }
        }
    }
    for (size_t i = 0u; i < (size * size); i++) {
        joint->vectors[i] *= sigmas[i % size];
    }
}

/* Raises negative eigenvalues to zero, which only ever adds uncertainty. Returns false if one is
 * beyond repair. */
static bool repair_block(const joint_block *block, pcf_joint *joint, pcf_conjunction_result *result)
{
    const size_t size = block->size;
    diagonalise(block, joint);
    double worst = 0.0;
    double added = 0.0;
    for (size_t k = 0u; k < size; k++) {
        const double lack = -joint->diagonalised[k * (size + 1u)];
        const double *vector = &joint->vectors[k * size];
        worst = pcf_max(worst, lack);
        for (size_t i = 0u; (i < size) && (lack > 0.0); i++) {
            for (size_t j = 0u; j < size; j++) {
                block->corner[(i * block->stride) + j] +=
                    (joint->repair_gain * lack) * (vector[i] * vector[j]);
            }
            added += ((i % block->axes) < 3u) ? (lack * vector[i] * vector[i]) : 0.0;
        }
    }
    if (worst > GREATEST_REPAIR) {
        return false;
    }
    if (worst > SILENT_REPAIR) {
        result->flags |= (uint32_t)PCF_CONJUNCTION_REPAIRED;
        result->repair = pcf_max(result->repair, worst);
        result->repair_m = pcf_sqrt((result->repair_m * result->repair_m) + added);
    }
    return true;
}

/* Returns whether the objects' errors are correlated. */
static bool fill_joint(const pcf_conjunction *c, uint32_t size, double *matrix)
{
    const size_t width = 2u * (size_t)size;
    const double shared =
        (c->shared_density != 0u) ? (c->first.density_sigma * c->second.density_sigma) : 0.0;
    bool correlated = false;
    for (uint32_t i = 0u; i < size; i++) {
        for (uint32_t j = 0u; j < size; j++) {
            const double cross =
                c->cross_covariance[i][j] +
                (shared * c->first.density_sensitivity[i] * c->second.density_sensitivity[j]);
            matrix[(i * width) + j] = pcf_symmetrised(&c->first.estimate, i, j);
            matrix[((size + i) * width) + size + j] = pcf_symmetrised(&c->second.estimate, i, j);
            matrix[(i * width) + size + j] = cross;
            matrix[((size + j) * width) + i] = cross;
            correlated = correlated || (cross != 0.0);
        }
    }
    return correlated;
}

pcf_status pcf_join_covariances(const pcf_conjunction *conjunction, uint32_t size, pcf_joint *joint,
                                pcf_conjunction_result *result)
{
    const size_t width = 2u * (size_t)size;
    const bool correlated = fill_joint(conjunction, size, joint->matrix);
    for (uint32_t object = 0u; object < 2u; object++) {
        const joint_block own = {&joint->matrix[(width + 1u) * size * object], size, width, size};
        if (!repair_block(&own, joint, result)) {
            result->faulty_object = object + 1u;
            return PCF_INDEFINITE_COVARIANCE;
        }
    }
    const joint_block whole = {joint->matrix, width, width, size};
    return (!correlated || repair_block(&whole, joint, result)) ? PCF_OK
                                                                : PCF_INDEFINITE_JOINT_COVARIANCE;
}
