/* Arm MPS2 with the AN500 image: CMSDK UART 0 and timer 0, clocked at 25 MHz. */
#include "board.h"

typedef struct {
    uint32_t data, state, control, interrupt, divider;
} uart_registers;

typedef struct {
    uint32_t control, value, reload;
} timer_registers;

#define UART ((volatile uart_registers *)0x40004000u)
#define TIMER ((volatile timer_registers *)0x40000000u)
#define IRQ_ENABLE (*(volatile uint32_t *)0xE000E100u)
#define IRQ_CLEAR (*(volatile uint32_t *)0xE000E280u)
#define UART_RX_IRQ 1u
#define CLOCK_HZ 25000000u

enum { STATE_TX_FULL = 1, STATE_RX_FULL = 2, ENABLE_TX = 1, ENABLE_RX = 2, ENABLE_TIMER = 1 };
enum { ENABLE_RX_INTERRUPT = 8, INTERRUPT_RX = 2 };

extern uint32_t link_stack_limit[];

const char board_name[] = "cortex-m7";
const uint32_t board_ticks_per_s = CLOCK_HZ;

void board_init(void)
{
    UART->divider = CLOCK_HZ / 115200u;
    UART->control = ENABLE_TX | ENABLE_RX | ENABLE_RX_INTERRUPT;
    IRQ_ENABLE = UART_RX_IRQ;
    (void)UART->data; /* QEMU offers no input until this is read once */
    TIMER->reload = UINT32_MAX;
    TIMER->value = UINT32_MAX;
    TIMER->control = ENABLE_TIMER;
}

/* The interrupt is never taken: it only ends the sleep. */
uint8_t board_read(void)
{
    while ((UART->state & STATE_RX_FULL) == 0u) {
        __asm__ volatile("wfi");
        UART->interrupt = INTERRUPT_RX;
        IRQ_CLEAR = UART_RX_IRQ;
    }
    return (uint8_t)UART->data;
}

void board_write(const uint8_t *bytes, uint32_t count)
{
    for (uint32_t i = 0u; i < count; i++) {
        while ((UART->state & STATE_TX_FULL) != 0u) {
        }
        UART->data = bytes[i];
    }
}

uint32_t board_ticks(void)
{
    return ~TIMER->value;
}

uint32_t *board_stack_limit(void)
{
    return link_stack_limit;
}
