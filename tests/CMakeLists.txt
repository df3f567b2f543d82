find_package(GTest REQUIRED)

# One program for core/, kernels/ and physics/. Its main() starts Kokkos.
flaredisk_sources(numerics_tests tests/core tests/kernels tests/physics)
add_executable(numerics_tests main.cpp ${numerics_tests})
target_link_libraries(numerics_tests PRIVATE flaredisk_physics GTest::gtest GTest::gmock)
flaredisk_use_kokkos(numerics_tests)
add_test(NAME numerics COMMAND numerics_tests)

add_subdirectory(io)
add_subdirectory(apps)
