#include "board.h"
#include "server.h"

int main(void)
{
    board_init();
    for (;;) {
        server_take(board_read());
    }
}
