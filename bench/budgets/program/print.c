#include "print.h"

#include "board.h"

void print_text(const char *text)
{
    for (const char *letter = text; *letter != '\0'; letter++) {
        board_write((const uint8_t *)letter, 1u);
    }
}

void print_word(uint32_t word)
{
    uint8_t text[9] = {' '};
    for (uint32_t i = 1u; i < sizeof text; i++) {
        text[i] = (uint8_t) "0123456789abcdef"[(word >> (32u - (4u * i))) & 0xfu];
    }
    board_write(text, sizeof text);
}

void print_end(void)
{
    print_text("end\n");
}
