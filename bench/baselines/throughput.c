/* The best rate of each kind of operation on this CPU: independent chains in the widest
 * registers, with no memory traffic. Each function returns how many doubles it produced. */
#if defined(__AVX512F__)
#include <immintrin.h>
#define LANES 8
#define ROOT _mm512_sqrt_pd
#elif defined(__AVX__)
#include <immintrin.h>
#define LANES 4
#define ROOT _mm256_sqrt_pd
#elif defined(__aarch64__)
#include <arm_neon.h>
#define LANES 2
#define ROOT vsqrtq_f64
#else
#include <emmintrin.h>
#define LANES 2
#define ROOT _mm_sqrt_pd
#endif

#define CHAINS 12
#define ROUNDS 2000

typedef double lane __attribute__((vector_size(8 * LANES)));
static volatile lane seed, sink;

#define PROBE(name, next)                                                                          \
    int name(void)                                                                                 \
    {                                                                                              \
        const lane k = seed + 1.0000001234567;                                                     \
        lane x[CHAINS];                                                                            \
        for (int i = 0; i < CHAINS; i++) {                                                         \
            x[i] = seed + 1.2345678901;                                                            \
        }                                                                                          \
        for (int round = 0; round < ROUNDS; round++) {                                             \
            _Pragma("GCC unroll 12") for (int i = 0; i < CHAINS; i++)                              \
            {                                                                                      \
                x[i] = (next);                                                                     \
            }                                                                                      \
        }                                                                                          \
        for (int i = 0; i < CHAINS; i++) {                                                         \
            sink = x[i];                                                                           \
        }                                                                                          \
        return ROUNDS * CHAINS * LANES;                                                            \
    }

PROBE(arithmetic, (i % 2) ? (x[i] * k) : (x[i] + k))
PROBE(division, x[i] / k)
/* The sum keeps the argument away from 1, whose root some CPUs find sooner. */
PROBE(root, ROOT(x[i] + k))
