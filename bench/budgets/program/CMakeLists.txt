# Links the sources in PROGRAM with the flight library and a board of the rig.
cmake_minimum_required(VERSION 3.18)
project(pcflight_program LANGUAGES C ASM)

set(root ${PROJECT_SOURCE_DIR}/../../..)
add_subdirectory(${root}/csrc csrc)
add_subdirectory(${root}/sim/firmware/boards boards)

if(CMAKE_CROSSCOMPILING)
  # What the stack bound is worked out from. The code does not change.
  target_compile_options(pcflight PRIVATE -fcallgraph-info=su -fdump-ipa-cgraph)
endif()

if(PROGRAM)
  add_executable(program ${PROGRAM} print.c)
  set_target_properties(program PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF SUFFIX "")
  target_include_directories(program PRIVATE .)
  target_compile_options(program PRIVATE
    -O1 -ffp-contract=off -fno-math-errno -Wall -Wextra -Wconversion -Werror)
  target_link_libraries(program PRIVATE pcflight::pcflight pcflight_board)
endif()
