cmake_minimum_required(VERSION 3.21)
project(evolve_disk LANGUAGES CXX)

find_package(flaredisk 0.1 REQUIRED)

add_executable(evolve_disk evolve_disk.cpp)
target_link_libraries(evolve_disk PRIVATE flaredisk::physics flaredisk::io)
