cmake_minimum_required(VERSION 3.21)
project(flaredisk VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "2D simulator of the outflowing disks of fast-spinning massive stars")

include(CMakeDependentOption)
cmake_dependent_option(FLAREDISK_NATIVE "Use every instruction of this machine's processor" ON
                       "NOT CMAKE_CROSSCOMPILING" OFF)
option(FLAREDISK_DEVICE_LOOPS "Run the GPU's loop patterns on the CPU, for testing" OFF)
option(FLAREDISK_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(FLAREDISK_PYTHON "Build the engine of the Python package" OFF)
option(FLAREDISK_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

if(SKBUILD)
  execute_process(COMMAND bash ${PROJECT_SOURCE_DIR}/cmake/provide-kokkos.sh ${Python_EXECUTABLE}
                  OUTPUT_VARIABLE Kokkos_ROOT COMMAND_ERROR_IS_FATAL ANY)
endif()

include(cmake/Toolchain.cmake)
include(cmake/BuildTime.cmake)
include(cmake/Numerics.cmake)

add_subdirectory(io)
flaredisk_compile_quickly(flaredisk_io)
add_subdirectory(apps)
include(cmake/Install.cmake)

if(FLAREDISK_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
