cmake_minimum_required(VERSION 3.18)
project(flight_task LANGUAGES C)

find_package(pcflight 0.1 REQUIRED)
add_executable(flight_task flight_task.c main.c)
target_link_libraries(flight_task PRIVATE pcflight::pcflight)
