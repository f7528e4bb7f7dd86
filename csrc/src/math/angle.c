#include "math/angle.h"

#include "math/elementary.h"

double pcf_atan2(double y, double x)
{
    double angle = (y < 0.0) ? -PCF_PI : PCF_PI;
    if (pcf_abs(y) > pcf_abs(x)) {
        angle *= 0.5;
    } else if (x > 0.0) {
        angle = 0.0;
    } else if (!(x < 0.0)) {
        return 0.0;
    }
    /* Adding the tangent of the error cubes it, from at most pi / 4. */
    for (uint32_t i = 0u; i < 4u; i++) {
        double sine;
        double cosine;
        pcf_sincos(angle, &sine, &cosine);
        angle += ((y * cosine) - (x * sine)) / ((x * cosine) + (y * sine));
    }
    return angle;
}
