#include <pcflight.h>

#include <array>
#include <iostream>

static_assert(PCF_WORKSPACE_DOUBLES(4, 0) > PCF_PAIR_COUNT(4), "both are constants");

int main()
{
    const std::array<double, 2> halves{0.5, 0.5};
    double either = 0.0;
    const pcf_status status = pcf_combine(halves.data(), halves.size(), &either);
    std::cout << pcf_status_name(pcf_self_test()) << ' ' << status << ' ' << either << '\n';
}
