// All that differs between Kokkos 3.4 and later versions.
#pragma once

#include <Kokkos_Core.hpp>

namespace flaredisk {

// `threads` 0 and `device` -1 leave the choice to Kokkos.
inline void start_kokkos(int threads, int device) {
#if KOKKOS_VERSION >= 30700
  Kokkos::InitializationSettings settings;
  if (threads > 0) settings.set_num_threads(threads);
  if (device >= 0) settings.set_device_id(device);
  settings.set_disable_warnings(true);
#else
  Kokkos::InitArguments settings;
  if (threads > 0) settings.num_threads = threads;
  settings.device_id = device;
  settings.disable_warnings = true;
#endif
  Kokkos::initialize(settings);
}

// Lets this thread launch kernels in a process that was forked after Kokkos had started. Until version 4, the OpenMP
// backend belongs to the thread that started it.
inline void adopt_kokkos() {
#if defined(KOKKOS_ENABLE_OPENMP) && KOKKOS_VERSION < 40000
  Kokkos::OpenMP::impl_initialize(Kokkos::OpenMP().concurrency());
#endif
}

}  // namespace flaredisk
