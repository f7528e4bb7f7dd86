/* Start-up of any Cortex-M7. A fault, or a return from main, resets the board. */
    .syntax unified
    .thumb

    .section .vectors, "a"
    .word link_stack_top, start
    .rept 14
    .word reset
    .endr

    .text
    .global start
    .thumb_func
start:
    cpsid i
    ldr r0, =0xE000ED88         /* CPACR: full access to the FPU */
    ldr r1, =0x00F00000
    str r1, [r0]
    dsb
    isb
    ldr r0, =link_data
    ldr r1, =link_data_image
    ldr r2, =link_data_bytes
    bl memcpy
    ldr r0, =link_bss
    movs r1, #0
    ldr r2, =link_bss_bytes
    bl memset
    bl main

    .thumb_func
reset:
    ldr r0, =0xE000ED0C         /* AIRCR: key and SYSRESETREQ */
    ldr r1, =0x05FA0004
    str r1, [r0]
    dsb
1:  b 1b
