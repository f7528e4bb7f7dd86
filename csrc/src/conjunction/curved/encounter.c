/* Two uncertain objects under two-body motion, and their relative state linearised. */
#include "conjunction/curved/encounter.h"

#include "math/coefficients.h"
#include "math/direction.h"
#include "math/invariant.h"

static const double no_offset[6] = {0.0};

bool pcf_start_encounter(pcf_curved_encounter *encounter, const pcf_conjunction *conjunction,
                         const double *joint_covariance, double *scratch)
{
    encounter->hbr_m = conjunction->hbr_m;
    encounter->rank =
        pcf_factor(joint_covariance, PCF_JOINT_AXES, (double *)encounter->element_errors, scratch);
    for (size_t object = 0u; object < 2u; object++) {
        const pcf_space_object *own = (object == 0u) ? &conjunction->first : &conjunction->second;
        pcf_two_body *orbit = &encounter->orbits[object];
        double state[6];
        double partials[6][6];
        if (!pcf_two_body_from_state(own->estimate.state, orbit) ||
            !pcf_two_body_state(orbit, no_offset, 0.0, state, partials)) {
            return false;
        }
        pcf_errors_to_elements(partials, &((double *)encounter->element_errors)[6u * object],
                               encounter->rank, PCF_JOINT_AXES);
    }
    return true;
}

void pcf_nominal_states(const pcf_curved_encounter *encounter, double time_s, double states[2][6])
{
    for (uint32_t object = 0u; object < 2u; object++) {
        /* It cannot fail: pcf_start_encounter has accepted these elements. */
        (void)pcf_two_body_state(&encounter->orbits[object], no_offset, time_s, states[object],
                                 NULL);
    }
}

double pcf_shorter_period(const pcf_curved_encounter *encounter)
{
    return PCF_TWO_PI / pcf_max(encounter->orbits[0].mean_motion, encounter->orbits[1].mean_motion);
}

/* The covariance of the first `axes` of the relative state. */
static void sum_covariance(pcf_curved_encounter *encounter, uint32_t axes)
{
    const uint32_t rank = encounter->rank;
    for (uint32_t i = 0u; i < axes; i++) {
        for (uint32_t j = 0u; j <= i; j++) {
            double sum = 0.0;
            for (uint32_t k = 0u; k < rank; k++) {
                sum += encounter->relative_errors[k][i] * encounter->relative_errors[k][j];
            }
            encounter->relative.covariance[i][j] = sum;
            encounter->relative.covariance[j][i] = sum;
        }
    }
}

bool pcf_linearise_encounter(pcf_curved_encounter *encounter, const double deviates[PCF_JOINT_AXES],
                             double time_s)
{
    const uint32_t rank = encounter->rank;
    PCF_INVARIANT(rank <= PCF_JOINT_AXES);
    double states[2][6];
    double partials[2][6][6];
    for (size_t object = 0u; object < 2u; object++) {
        double offset[6];
        for (size_t i = 0u; i < 6u; i++) {
            offset[i] = 0.0;
            for (uint32_t k = 0u; k < rank; k++) {
                offset[i] += deviates[k] * encounter->element_errors[k][(6u * object) + i];
            }
        }
        if (!pcf_two_body_state(&encounter->orbits[object], offset, time_s, states[object],
                                partials[object])) {
            return false;
        }
    }
    for (uint32_t i = 0u; i < 6u; i++) {
        /* The mean is the linear model's value at deviates of 0. */
        double mean = states[1][i] - states[0][i];
        for (uint32_t k = 0u; k < rank; k++) {
            const double *source = encounter->element_errors[k];
            double error = 0.0;
            for (uint32_t j = 0u; j < 6u; j++) {
                error += (source[6u + j] * partials[1][j][i]) - (source[j] * partials[0][j][i]);
            }
            encounter->relative_errors[k][i] = error;
            mean -= deviates[k] * error;
        }
        encounter->relative.state[i] = mean;
    }
    sum_covariance(encounter, 3u);
    return true;
}

void pcf_complete_covariance(pcf_curved_encounter *encounter)
{
    sum_covariance(encounter, 6u);
}

double pcf_relative_variance(const pcf_curved_encounter *encounter)
{
    const pcf_estimate *relative = &encounter->relative;
    return (relative->covariance[0][0] + relative->covariance[1][1]) + relative->covariance[2][2];
}

bool pcf_within_sigmas(const pcf_curved_encounter *encounter, double sigmas)
{
    const double gap_m = pcf_length(encounter->relative.state) - encounter->hbr_m;
    return gap_m < (sigmas * pcf_sqrt(pcf_relative_variance(encounter)));
}
