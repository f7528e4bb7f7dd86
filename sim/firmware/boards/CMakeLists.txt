# Defines pcflight_board: link it to a program that has `int main(void)`.
set(PCFLIGHT_BOARD host CACHE STRING "A folder in boards/, or the absolute path of one like them")
get_filename_component(board ${PCFLIGHT_BOARD} ABSOLUTE)
file(GLOB board_sources ${board}/*.c ${board}/*.S)
if(NOT board_sources)
  message(FATAL_ERROR "PCFLIGHT_BOARD: ${board} holds no sources")
endif()

add_library(pcflight_board INTERFACE)
target_include_directories(pcflight_board INTERFACE .)
target_sources(pcflight_board INTERFACE ${board_sources})

if(EXISTS ${board}/link.ld)
  # Loops must stay loops here, or memset would call itself.
  add_library(pcflight_memory STATIC memory.c)
  target_compile_options(pcflight_memory PRIVATE
    -ffreestanding -fno-stack-protector -fno-tree-loop-distribute-patterns)
  target_link_libraries(pcflight_board INTERFACE pcflight_memory)
  target_compile_options(pcflight_board INTERFACE -ffreestanding -fno-stack-protector)
  target_link_options(pcflight_board INTERFACE
    -nostdlib -static -T${board}/link.ld -Wl,--gc-sections,--build-id=none,-z,noexecstack)
  set_property(TARGET pcflight_board PROPERTY INTERFACE_LINK_DEPENDS ${board}/link.ld)
  # Debian's 32-bit SPARC libgcc is built for V8+, which a LEON3 cannot run.
  if(NOT CMAKE_SYSTEM_PROCESSOR MATCHES "sparc|leon")
    target_link_libraries(pcflight_board INTERFACE gcc)
  endif()
else()
  target_link_libraries(pcflight_board INTERFACE m)
  # Binding a symbol at its first call would show as kilobytes of stack.
  target_link_options(pcflight_board INTERFACE $<$<PLATFORM_ID:Linux>:-Wl,-z,now>)
endif()
