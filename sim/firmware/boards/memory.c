/* The compiler emits calls of these two even when freestanding, and no C library is linked. */
#include <stddef.h>
#include <stdint.h>

void *memcpy(void *to, const void *from, size_t count);
void *memset(void *to, int value, size_t count);

typedef uint32_t __attribute__((may_alias)) word;

void *memcpy(void *to, const void *from, size_t count)
{
    if ((((uintptr_t)to | (uintptr_t)from | count) % sizeof(word)) == 0u) {
        for (size_t i = 0u; i < count / sizeof(word); i++) {
            ((word *)to)[i] = ((const word *)from)[i];
        }
    } else {
        for (size_t i = 0u; i < count; i++) {
            ((uint8_t *)to)[i] = ((const uint8_t *)from)[i];
        }
    }
    return to;
}

void *memset(void *to, int value, size_t count)
{
    if ((((uintptr_t)to | count) % sizeof(word)) == 0u) {
        for (size_t i = 0u; i < count / sizeof(word); i++) {
            ((word *)to)[i] = 0x01010101u * (uint8_t)value;
        }
    } else {
        for (size_t i = 0u; i < count; i++) {
            ((uint8_t *)to)[i] = (uint8_t)value;
        }
    }
    return to;
}
