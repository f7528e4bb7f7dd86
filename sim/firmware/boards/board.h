/* All that the firmware needs of a board. A new board implements this in one file. */
#ifndef PCFLIGHT_BOARD_H
#define PCFLIGHT_BOARD_H

#include <stdint.h>

/* At most 16 characters. */
extern const char board_name[];
extern const uint32_t board_ticks_per_s;

/* Start the UART (8N1, no flow control) and the timer. `main` calls this first. */
void board_init(void);

/* Wait for the next byte from the UART. */
uint8_t board_read(void);

/* Send bytes, waiting for room. */
void board_write(const uint8_t *bytes, uint32_t count);

/* A counter that runs upwards and wraps at 2^32. */
uint32_t board_ticks(void);

/* The lowest word of the stack, which grows downwards; null if unknown. */
uint32_t *board_stack_limit(void);

#endif
