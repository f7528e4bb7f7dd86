#include "risk/moments.h"

void pcf_position_at(const pcf_piece *piece, double s, double mean[3], pcf_symmetric *covariance)
{
    pcf_symmetric sum = {0.0, 0.0, 0.0, 0.0, 0.0, 0.0};
    for (uint32_t i = 0u; i < 3u; i++) {
        mean[i] = pcf_quintic(piece->curves[0].terms[i], s);
    }
    for (uint32_t k = 1u; k <= piece->columns; k++) {
        const double x = pcf_quintic(piece->curves[k].terms[0], s);
        const double y = pcf_quintic(piece->curves[k].terms[1], s);
        const double z = pcf_quintic(piece->curves[k].terms[2], s);
        sum.xx += x * x;
        sum.xy += x * y;
        sum.xz += x * z;
        sum.yy += y * y;
        sum.yz += y * z;
        sum.zz += z * z;
    }
    *covariance = sum;
}
