/* Answers each sound request with one reply, and is otherwise silent. */
#ifndef PCFLIGHT_SERVER_H
#define PCFLIGHT_SERVER_H

#include <stdint.h>

/* Take the next byte from the UART. Any request may be repeated without harm. */
void server_take(uint8_t byte);

#endif
