/* The stack's high-water mark, by painting it and seeing what is left. */
#ifndef PCFLIGHT_STACK_H
#define PCFLIGHT_STACK_H

#include <stdint.h>

/* Paint the unused stack, and return the top from which to measure. */
uintptr_t stack_paint(void);

/* Bytes below `top` written since; 0 if the board does not know its stack. */
uint32_t stack_used(uintptr_t top);

#endif
