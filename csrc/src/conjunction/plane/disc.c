/* The disc integral by a series, or by the quadrature of chords.h where that would be too long. */
#include "conjunction/plane/disc.h"

#include "conjunction/plane/chords.h"
#include "math/elementary.h"
#include "math/invariant.h"

/* The series is used while its `length`, below, is under this. It then needs up to twice as many
 * terms and a tail, and its sum stays below e^600. */
#define LARGEST_SERIES_LENGTH 200.0
#define MOST_SERIES_TERMS 700u
#define SERIES_TAIL_TERMS 24u
/* It ends at a term below this share of the sum, well within the 1e-10 that pcflight.h states. */
#define SERIES_TOLERANCE 1e-13
/* Keeps a vanishing weight out of the subnormals, on which some flight FPUs trap. */
#define WEIGHT_FLOOR 1e-100

/* The square of the distance from the disc's centre, in minor sigmas, is a mixture of chi-squares
 * with 2, 4, 6 ... degrees of freedom. But for a constant factor, the weights have the generating
 * function
 *
 *     (1 - flatness z)^(-1/2) exp(minor_miss z + major_miss z / (1 - flatness z)),
 *
 * and each chi-square's distribution is the tail of a Poisson law of mean `area`. */
typedef struct {
    double area;       /* half the square of the radius, in minor sigmas */
    double flatness;   /* 1 - (minor sigma / major sigma)^2 */
    double minor_miss; /* half the square of the miss along that axis, in its sigmas */
    double major_miss; /* likewise, times 1 - flatness */
} chi_square_mixture;

/* Whether length = area + sqrt(area (minor_miss + major_miss)) is within its limit. */
static bool series_is_short(const chi_square_mixture *mixture)
{
    const double room = LARGEST_SERIES_LENGTH - mixture->area;
    return (room > 0.0) &&
           ((mixture->area * (mixture->minor_miss + mixture->major_miss)) < (room * room));
}

/* The sum over k of the k-th Poisson term times the first k weights, relative to its first term.
 * Every term is positive, so nothing cancels. */
static double mixture_sum(const chi_square_mixture *mixture)
{
    const double half_flatness = 0.5 * mixture->flatness;
    /* Each of these four carries the Poisson term as a factor. */
    double weight = 1.0;
    double discounted = 1.0;       /* the sum of the weights, each step back times `flatness` */
    double twice_discounted = 1.0; /* the same sum of `discounted` */
    double term = 1.0;             /* the plain sum of the weights */
    double sum = 1.0;
    double k = 1.0;
    for (uint32_t i = 0u; (i < MOST_SERIES_TERMS) && (term > (SERIES_TOLERANCE * sum)); i++) {
        const double share = mixture->area / (k * (k + 1.0));
        const double poisson_ratio = share * k;
        const double discount = mixture->flatness * poisson_ratio;
        weight = share *
                 ((((mixture->minor_miss * weight) + WEIGHT_FLOOR) + (half_flatness * discounted)) +
                  (mixture->major_miss * twice_discounted));
        discounted = weight + (discount * discounted);
        twice_discounted = discounted + (discount * twice_discounted);
        term = weight + (poisson_ratio * term);
        sum += term;
        k += 1.0;
    }
    PCF_INVARIANT(term <= (SERIES_TOLERANCE * sum));
    return sum;
}

PCF_INLINE chi_square_mixture mixture_of(const pcf_plane *plane)
{
    PCF_INVARIANT((plane->sigma_m[0] >= plane->sigma_m[1]) && (plane->sigma_m[1] > 0.0));
    const double ratio = plane->sigma_m[1] / plane->sigma_m[0];
    const double radius = plane->hbr_m / plane->sigma_m[1];
    const double major = plane->miss_m[0] / plane->sigma_m[0];
    const double minor = plane->miss_m[1] / plane->sigma_m[1];
    const chi_square_mixture mixture = {.area = 0.5 * radius * radius,
                                        .flatness = (1.0 - ratio) * (1.0 + ratio),
                                        .minor_miss = 0.5 * minor * minor,
                                        .major_miss = 0.5 * (major * ratio) * (major * ratio)};
    return mixture;
}

uint32_t pcf_disc_terms(const pcf_plane *plane)
{
    const chi_square_mixture mixture = mixture_of(plane);
    if (!series_is_short(&mixture)) {
        return 0u;
    }
    const double length =
        mixture.area + pcf_sqrt(mixture.area * (mixture.minor_miss + mixture.major_miss));
    return SERIES_TAIL_TERMS + (uint32_t)(int32_t)(2.0 * length);
}

double pcf_log_disc(const pcf_plane *plane)
{
    const chi_square_mixture mixture = mixture_of(plane);
    if (!series_is_short(&mixture)) {
        return pcf_log_disc_by_chords(plane);
    }
    const double ratio = plane->sigma_m[1] / plane->sigma_m[0];
    const double major = plane->miss_m[0] / plane->sigma_m[0];
    const double exponent = mixture.area + mixture.minor_miss + (0.5 * major * major);
    return pcf_min(pcf_log((ratio * mixture.area) * mixture_sum(&mixture)) - exponent, 0.0);
}
