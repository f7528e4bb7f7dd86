#include "driver.h"

const trial conjunction_trials[] = {
    {NULL, NULL, 0u},
};
