/* Start-up of a LEON3 with 8 register windows, loaded into RAM.
 * Any trap but a window's, or a return from main, halts the processor. */
#define WINDOWS 8
#define PSR_RUN 0x1FA0 /* FPU on, interrupts masked, supervisor, traps on, window 0 */

    .macro vector handler, count=1
    .rept \count
    ba \handler
    mov %wim, %l3
    nop
    nop
    .endr
    .endm

    /* Store or load the window's registers at its stack pointer. */
    .macro each_pair move
    \move %l0, 0
    \move %l2, 8
    \move %l4, 16
    \move %l6, 24
    \move %i0, 32
    \move %i2, 40
    \move %i4, 48
    \move %i6, 56
    .endm
    .macro spill pair, offset
    std \pair, [%sp + \offset]
    .endm
    .macro fill pair, offset
    ldd [%sp + \offset], \pair
    .endm

    /* A write to %psr or %wim takes three instructions to settle. */
    .macro settle
    nop
    nop
    nop
    .endm

    .section .vectors, "ax"
    .global start
start:
    vector boot
    vector halt, 4
    vector overflow
    vector underflow
    vector halt, 249

    .text
boot:
    set start, %g1
    mov %g1, %tbr
    mov 2, %wim
    set PSR_RUN, %g1
    mov %g1, %psr
    settle
    set link_stack_top - 104, %sp
    st %g0, [%sp + 96]
    ld [%sp + 96], %fsr         /* round to nearest, no traps */
    set link_bss, %o0
    set link_bss_bytes, %o2
    call memset
    clr %o1
    call main
    nop
halt:
    ta 0                        /* with traps off, this enters error mode */
    nop

overflow:
    mov %g1, %l7
    srl %l3, 1, %g1
    sll %l3, WINDOWS - 1, %l4
    or %l4, %g1, %g1
    save
    mov %g1, %wim
    settle
    each_pair spill
    restore
    mov %l7, %g1
    jmp %l1
    rett %l2

underflow:
    sll %l3, 1, %l4
    srl %l3, WINDOWS - 1, %l5
    wr %l4, %l5, %wim
    settle
    restore
    restore
    each_pair fill
    save
    save
    jmp %l1
    rett %l2
