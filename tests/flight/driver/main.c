/* One line for each trial: name, calls, calls that gave PCF_OK, faults, hash. */
#include "board.h"
#include "driver.h"
#include "print.h"

/* Native builds can afford more than emulated ones. */
#ifndef ROUNDS
#define ROUNDS 1u
#endif

uint32_t null_argument;
static uint32_t hash, faults;

void record_word(uint32_t word)
{
    hash = (hash ^ word) * 0x9e3779b1u;
    hash ^= hash >> 15;
}

void record(double value)
{
    const union {
        double value;
        uint64_t bits;
    } view = {value};
    expect(!__builtin_isnan(value));
    record_word((uint32_t)view.bits);
    record_word((uint32_t)(view.bits >> 32));
}

void record_doubles(const void *values, size_t bytes)
{
    for (size_t i = 0u; i < bytes / sizeof(double); i++) {
        record(((const double *)values)[i]);
    }
}

void expect(bool holds)
{
    faults += holds ? 0u : 1u;
}

static uint32_t run_trial(const trial *each)
{
    uint32_t passed = 0u;
    hash = 0u;
    faults = 0u;
    for (uint32_t call = 0u; call < each->calls * ROUNDS; call++) {
        seed(call);
        null_argument = below(64u);
        const pcf_status status = each->run();
        record_word((uint32_t)status);
        passed += (status == PCF_OK) ? 1u : 0u;
    }
    print_text(each->name);
    print_word(each->calls * ROUNDS);
    print_word(passed);
    print_word(faults);
    print_word(hash);
    print_text("\n");
    return faults;
}

int main(void)
{
    static const trial *const lists[] = {kernel_trials, cluster_trials, conjunction_trials};
    uint32_t all_faults = 0u;
    board_init();
    for (uint32_t list = 0u; list < COUNT(lists); list++) {
        for (const trial *each = lists[list]; each->name != NULL; each++) {
            all_faults += run_trial(each);
        }
    }
    print_end();
    return all_faults != 0u;
}
