/* Text over the board's UART, where there is no C library. */
#ifndef PRINT_H
#define PRINT_H

#include <stdint.h>

void print_text(const char *text);

/* A space and eight hexadecimal digits. */
void print_word(uint32_t word);

/* The last line of every program: without it, the program has crashed. */
void print_end(void);

#endif
