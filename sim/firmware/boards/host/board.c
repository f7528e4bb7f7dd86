/* A POSIX process as a board: standard input and output are its UART. */
#define _POSIX_C_SOURCE 200809L /* NOLINT: the name is POSIX's */

#include "board.h"

#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#define WATCHED_STACK_BYTES 65536u

const char board_name[] = "host";
const uint32_t board_ticks_per_s = 10000000u;

static uint32_t *stack_limit;

void board_init(void)
{
    stack_limit = (uint32_t *)__builtin_frame_address(0) - (WATCHED_STACK_BYTES / sizeof(uint32_t));
}

uint8_t board_read(void)
{
    const int byte = getchar();
    if (byte == EOF) {
        exit(EXIT_SUCCESS);
    }
    return (uint8_t)byte;
}

void board_write(const uint8_t *bytes, uint32_t count)
{
    if (fwrite(bytes, 1u, count, stdout) != count || fflush(stdout) != 0) {
        exit(EXIT_FAILURE);
    }
}

uint32_t board_ticks(void)
{
    struct timespec now;
    (void)clock_gettime(CLOCK_MONOTONIC, &now);
    return ((uint32_t)now.tv_sec * board_ticks_per_s) + ((uint32_t)now.tv_nsec / 100u);
}

uint32_t *board_stack_limit(void)
{
    return stack_limit;
}
