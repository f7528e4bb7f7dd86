# An outside project in C++, which takes the library from its source folder or as a package.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES CXX)

if(SOURCE)
  add_subdirectory(${SOURCE} pcflight)
else()
  find_package(pcflight REQUIRED)
endif()
add_executable(consumer consumer.cpp)
target_compile_options(consumer PRIVATE -Wall -Wextra -Wpedantic -Werror)
target_link_libraries(consumer PRIVATE pcflight::pcflight)
