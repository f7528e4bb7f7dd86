/* Makes each call between two marks that the instruction counter watches, and prints its number,
 * its status, the work that it reported and, after the last slice, the bytes of stack touched. */
#include "measure.h"

#include <stdbool.h>

#include "board.h"
#include "print.h"

#define PAINT 0xa5c3e187u
#define WATCHED_WORDS 2048u

/* Their bodies differ, so that the compiler cannot fold them into one. */
__attribute__((noipa)) static void measure_begin(void)
{
    __asm__ volatile("nop");
}

__attribute__((noipa)) static void measure_end(void)
{
    __asm__ volatile("nop\n\tnop");
}

/* Just below the caller's frame. */
__attribute__((noipa)) static uintptr_t free_stack(void)
{
    return (uintptr_t)__builtin_frame_address(0) - 128u;
}

static bool goes_on(const measured_call *call, pcf_status status)
{
    return (status == PCF_RUNNING) || ((status == PCF_SCREENED) && (call->last == PCF_OK));
}

__attribute__((noipa)) static pcf_status measure(uint32_t number, bool resuming)
{
    volatile uint32_t *const watched = (uint32_t *)free_stack() - WATCHED_WORDS;
    const uint32_t work_before = resuming ? result.work : 0u;
    result.work = work_before;
    for (uint32_t i = 0u; !resuming && (i < WATCHED_WORDS); i++) {
        watched[i] = PAINT;
    }
    measure_begin();
    const pcf_status status =
        resuming ? pcf_resume(workspace, calls[number].slice_work) : calls[number].function();
    measure_end();
    uint32_t untouched = goes_on(&calls[number], status) ? WATCHED_WORDS : 0u;
    while ((untouched < WATCHED_WORDS) && (watched[untouched] == PAINT)) {
        untouched++;
    }
    print_word(number);
    print_word((uint32_t)status);
    print_word(result.work - work_before);
    print_word(4u * (WATCHED_WORDS - untouched));
    print_text("\n");
    return status;
}

int main(void)
{
    board_init();
    for (uint32_t number = 0u; number < call_count; number++) {
        pcf_status status = measure(number, false);
        while (goes_on(&calls[number], status)) {
            status = measure(number, true);
        }
    }
    print_end();
    return 0;
}
