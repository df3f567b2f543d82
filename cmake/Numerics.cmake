# flaredisk_core holds the value types, without Kokkos. flaredisk_physics holds all that runs on Kokkos.
find_package(fmt REQUIRED)
find_package(Kokkos REQUIRED COMPONENTS separable_compilation)

flaredisk_sources(core_sources core)
add_library(flaredisk_core STATIC ${core_sources})
target_include_directories(flaredisk_core PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                                 $<INSTALL_INTERFACE:include/flaredisk>)
target_compile_features(flaredisk_core PUBLIC cxx_std_17)
target_link_libraries(flaredisk_core PUBLIC fmt::fmt)

# Compiles a target's sources for the Kokkos backend.
function(flaredisk_use_kokkos target)
  target_link_libraries(${target} PRIVATE Kokkos::kokkos)
  # Without these g++ vectorises neither square roots nor selects.
  target_compile_options(${target} PRIVATE -fno-math-errno -fno-trapping-math)
  if(FLAREDISK_DEVICE_LOOPS)
    target_compile_definitions(${target} PRIVATE FLAREDISK_DEVICE_LOOPS)
  endif()
  if(Kokkos_ENABLE_CUDA)
    kokkos_compilation(TARGET ${target})
    set_target_properties(${target} PROPERTIES CXX_COMPILER_LAUNCHER "")
    target_compile_options(${target} PRIVATE --expt-relaxed-constexpr -Xptxas=-v)
    if(Kokkos_VERSION VERSION_LESS 4)
      target_compile_options(${target} PRIVATE "SHELL:-include ${PROJECT_SOURCE_DIR}/cmake/cuda13_compat.hpp")
    endif()
    # nvcc only warns when a kernel calls host code.
    foreach(diagnostic 20011 20013 20014 20015)
      target_compile_options(${target} PRIVATE "SHELL:-Xcudafe --diag_error=${diagnostic}")
    endforeach()
  elseif(FLAREDISK_NATIVE)
    target_compile_options(${target} PRIVATE -march=native)
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
      target_compile_options(${target} PRIVATE -mprefer-vector-width=512)
    endif()
  endif()
endfunction()

flaredisk_sources(physics_sources kernels physics)
add_library(flaredisk_physics STATIC ${physics_sources})
target_link_libraries(flaredisk_physics PUBLIC flaredisk_core)
flaredisk_use_kokkos(flaredisk_physics)
