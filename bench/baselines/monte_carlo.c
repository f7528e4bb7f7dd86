/* Plain Monte Carlo for one pair, with every advantage: vector instructions, fused arithmetic,
 * motion tabulated beforehand, and contact looked for on the grid only. */
#include <math.h>
#include <stdint.h>

static double uniform(uint64_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return (double)(int64_t)*state * 0x1p-63;
}

/* Marsaglia's polar method. */
static void two_normals(uint64_t *state, double *z)
{
    double square;
    do {
        z[0] = uniform(state);
        z[1] = uniform(state);
        square = (z[0] * z[0]) + (z[1] * z[1]);
    } while (square >= 1.0);
    const double scale = sqrt(-2.0 * log(square) / square);
    z[0] *= scale;
    z[1] *= scale;
}

/* motion[axis][0] is the mean at each time, and motion[axis][k] the response to normal k. */
int count_contacts(int times, const double motion[3][7][times], double radius, int samples)
{
    uint64_t state = 88172645463325252u;
    int contacts = 0;
    for (int sample = 0; sample < samples; sample++) {
        double z[6];
        for (int k = 0; k < 6; k += 2) {
            two_normals(&state, &z[k]);
        }
        double least = 1e300;
        for (int t = 0; t < times; t++) {
            double square = 0.0;
            for (int axis = 0; axis < 3; axis++) {
                double x = motion[axis][0][t];
                for (int k = 0; k < 6; k++) {
                    x += z[k] * motion[axis][k + 1][t];
                }
                square += x * x;
            }
            least = fmin(least, square);
        }
        contacts += least < (radius * radius);
    }
    return contacts;
}
