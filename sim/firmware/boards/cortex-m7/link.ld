/* Arm MPS2 AN500. The stack comes first, so that it cannot overflow into data. */
MEMORY {
    CODE (rx) : ORIGIN = 0x00000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = 4M
}
ENTRY(start)
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > CODE
    .ARM.exidx : { *(.ARM.exidx*) } > CODE
    .stack (NOLOAD) : { link_stack_limit = .; . += 32K; link_stack_top = .; } > RAM
    .data : ALIGN(8) { *(.data*) } > RAM AT > CODE
    .bss (NOLOAD) : ALIGN(8) { *(.bss*) *(COMMON) . = ALIGN(8); } > RAM
}
link_data = ADDR(.data);
link_data_image = LOADADDR(.data);
link_data_bytes = SIZEOF(.data);
link_bss = ADDR(.bss);
link_bss_bytes = SIZEOF(.bss);
