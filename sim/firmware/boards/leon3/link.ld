/* A LEON3 whose loader puts the whole image into RAM. */
OUTPUT_FORMAT("elf32-sparc")
MEMORY {
    CODE (rx) : ORIGIN = 0x40000000, LENGTH = 4M
    RAM (rw) : ORIGIN = 0x40400000, LENGTH = 4M
}
ENTRY(start)
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text*) *(.rodata*) } > CODE
    .stack (NOLOAD) : { link_stack_limit = .; . += 32K; link_stack_top = .; } > RAM
    .data : ALIGN(8) { *(.data*) } > RAM
    .bss (NOLOAD) : ALIGN(8) { *(.bss*) *(COMMON) . = ALIGN(8); } > RAM
    /DISCARD/ : { *(.eh_frame*) }
}
link_bss = ADDR(.bss);
link_bss_bytes = SIZEOF(.bss);
