/* A LEON3 with GRLIB's APBUART and GPTIMER at their usual addresses, clocked at 40 MHz. */
#include "board.h"

typedef struct {
    uint32_t data, status, control, scaler;
} uart_registers;

typedef struct {
    uint32_t scaler, scaler_reload, configuration, unused, value, reload, control;
} timer_registers;

#define UART ((volatile uart_registers *)0x80000100u)
#define TIMER ((volatile timer_registers *)0x80000300u)
#define IRQ_CLEAR (*(volatile uint32_t *)0x8000020Cu)
#define IRQ_MASK (*(volatile uint32_t *)0x80000240u)
#define UART_IRQS 0x0Cu /* line 2 on most boards, 3 in QEMU */
#define CLOCK_HZ 40000000u
#define PRESCALE 8u /* must exceed the number of timers, which is at most 7 */

enum { STATUS_DATA_READY = 1, STATUS_TX_EMPTY = 4, ENABLE_RX = 1, ENABLE_TX = 2 };
enum { ENABLE_RX_INTERRUPT = 4 };
enum { TIMER_ENABLE = 1, TIMER_RESTART = 2, TIMER_LOAD = 4 };

extern uint32_t link_stack_limit[];

const char board_name[] = "leon3";
const uint32_t board_ticks_per_s = CLOCK_HZ / PRESCALE;

void board_init(void)
{
    UART->scaler = (CLOCK_HZ / (8u * 115200u)) - 1u;
    UART->control = ENABLE_RX | ENABLE_TX | ENABLE_RX_INTERRUPT;
    IRQ_MASK = UART_IRQS;
    TIMER->scaler_reload = PRESCALE - 1u;
    TIMER->reload = UINT32_MAX - 1u; /* QEMU adds one, in 32 bits */
    TIMER->control = TIMER_ENABLE | TIMER_RESTART | TIMER_LOAD;
}

/* The interrupt is never taken: it only ends the power-down. QEMU needs this sleep too, as it
 * refills a UART that was once full only when the processor rests. */
uint8_t board_read(void)
{
    while ((UART->status & STATUS_DATA_READY) == 0u) {
        __asm__ volatile("wr %g0, %asr19");
        IRQ_CLEAR = UART_IRQS;
    }
    return (uint8_t)UART->data;
}

void board_write(const uint8_t *bytes, uint32_t count)
{
    for (uint32_t i = 0u; i < count; i++) {
        while ((UART->status & STATUS_TX_EMPTY) == 0u) {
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
