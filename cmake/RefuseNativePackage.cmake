# CPack reads this before it packs anything.
if(CPACK_FLAREDISK_NATIVE)
  message(FATAL_ERROR "This build is for this machine's processor, and could crash on another. To make packages, "
                      "configure with -DFLAREDISK_NATIVE=OFF, and without -march=native or Kokkos_ARCH_NATIVE.")
endif()
