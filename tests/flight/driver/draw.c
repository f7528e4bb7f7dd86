#include "driver.h"

static uint32_t counter;

static uint32_t next_word(void)
{
    counter += 0x9e3779b9u;
    uint32_t word = (counter ^ (counter >> 16)) * 0x85ebca6bu;
    word = (word ^ (word >> 13)) * 0xc2b2ae35u;
    return word ^ (word >> 16);
}

void seed(uint32_t value)
{
    counter = value;
    counter = next_word();
}

uint32_t below(uint32_t limit)
{
    return next_word() % limit;
}

bool one_in(uint32_t count)
{
    return below(count) == 0u;
}

double between(double low, double high)
{
    const double coarse = (double)(next_word() >> 6) * 0x1p-26;
    const double fine = (double)(next_word() >> 5) * 0x1p-53;
    return low + ((high - low) * (coarse + fine));
}

double magnitude(int32_t low, int32_t high)
{
    const uint32_t exponent = (uint32_t)(1023 + low) + below((uint32_t)(high - low) + 1u);
    const union {
        uint64_t bits;
        double value;
    } power = {(uint64_t)exponent << 52};
    return power.value * between(1.0, 2.0);
}

void draw_covariance(double covariance[6][6], double position_m, double velocity_m_s)
{
    const double coupling = one_in(3u) ? 0.0 : magnitude(-3, 1);
    double root[6][6];
    for (uint32_t i = 0u; i < 6u; i++) {
        const double sigma = ((i < 3u) ? position_m : velocity_m_s) * magnitude(-2, 1);
        root[i][i] = sigma;
        for (uint32_t j = 0u; j < i; j++) {
            root[i][j] = sigma * coupling * between(-0.5, 0.5);
        }
        for (uint32_t j = 0u; j <= i; j++) {
            double sum = 0.0;
            for (uint32_t k = 0u; k <= j; k++) {
                sum += root[i][k] * root[j][k];
            }
            covariance[i][j] = sum;
            covariance[j][i] = sum;
        }
    }
}

void draw_orbit(double state[6])
{
    const double radius = EARTH_RADIUS_M + between(250e3, 900e3);
    const double speed = __builtin_sqrt(EARTH_MU / radius) * between(1.0, one_in(8u) ? 1.5 : 1.02);
    const double cosine = one_in(16u) ? -1.0 : between(-1.0, 1.0);
    state[0] = radius;
    state[1] = 0.0;
    state[2] = 0.0;
    state[3] = between(-20.0, 20.0);
    state[4] = speed * cosine;
    state[5] = speed * __builtin_sqrt(1.0 - (cosine * cosine));
}

double spoiled(double value, uint32_t rarity)
{
    static const double odd[] = {__builtin_nan(""),
                                 __builtin_inf(),
                                 -__builtin_inf(),
                                 0.0,
                                 -0.0,
                                 -1.0,
                                 1.0,
                                 1e-310,
                                 1e-150,
                                 1e12,
                                 -1e12,
                                 1e24,
                                 1e300};
    return one_in(rarity) ? odd[below(COUNT(odd))] : value;
}

/* Gives one axis no uncertainty, or scales it far out of line with the others. */
static void scale_axis(double covariance[6][6], uint32_t axis, double factor)
{
    for (uint32_t i = 0u; i < 6u; i++) {
        covariance[axis][i] *= factor;
        covariance[i][axis] *= factor;
    }
}

void spoil_estimate(pcf_estimate *estimate, uint32_t rarity)
{
    if (!one_in(rarity)) {
        return;
    }
    const uint32_t i = below(6u);
    const uint32_t j = below(6u);
    double(*const covariance)[6] = estimate->covariance;
    switch (below(6u)) {
    case 0u:
        estimate->state[i] = spoiled(0.0, 1u);
        break;
    case 1u:
        covariance[i][j] = spoiled(0.0, 1u);
        break;
    case 2u:
        covariance[i][j] = covariance[i][i] + covariance[j][j];
        covariance[j][i] = covariance[i][j];
        break;
    case 3u:
        scale_axis(covariance, i, 0.0);
        break;
    case 4u:
        scale_axis(covariance, i, magnitude(-40, 20));
        break;
    default: {
        const double factor = one_in(3u) ? 0.0 : magnitude(-500, 30);
        for (uint32_t axis = 0u; axis < 6u; axis++) {
            scale_axis(covariance, axis, factor);
        }
    }
    }
}
