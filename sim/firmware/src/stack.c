#include "stack.h"

#include "board.h"

#define PAINT 0xA5C35A3Cu
#define OWN_FRAME_BYTES 256u

uintptr_t stack_paint(void)
{
    const uintptr_t top = (uintptr_t)__builtin_frame_address(0);
    volatile uint32_t *word = board_stack_limit();
    for (; word != 0 && (uintptr_t)word < top - OWN_FRAME_BYTES; word++) {
        *word = PAINT;
    }
    return top;
}

uint32_t stack_used(uintptr_t top)
{
    const volatile uint32_t *word = board_stack_limit();
    if (word == 0) {
        return 0u;
    }
    while ((uintptr_t)word < top && *word == PAINT) {
        word++;
    }
    return (uint32_t)(top - (uintptr_t)word);
}
