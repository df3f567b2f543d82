#include "physics/runtime.hpp"

#include <Kokkos_Core.hpp>
#include <fstream>

#include "core/errors.hpp"
#include "core/kokkos_versions.hpp"
#include "core/threads.hpp"

namespace flaredisk {
namespace {

int choose_device([[maybe_unused]] int slot) {
#ifdef KOKKOS_ENABLE_CUDA
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess || count == 0) {
    throw RunError(std::string("this flaredisk was built for CUDA, but no usable NVIDIA GPU was found (") +
                   cudaGetErrorString(status) + "); use the OpenMP build on this machine");
  }
  return slot % count;
#else
  return -1;
#endif
}

}  // namespace

Runtime::Runtime(int threads, int device_slot) : owns_kokkos_(!Kokkos::is_initialized()) {
  if (!owns_kokkos_) return;
  start_kokkos(choose_threads(threads), choose_device(device_slot));
  share_cores(threads);
}

Runtime::~Runtime() {
  if (owns_kokkos_) Kokkos::finalize();
}

void Runtime::adopt_after_fork() { adopt_kokkos(); }

std::string Runtime::backend() { return Kokkos::DefaultExecutionSpace::name(); }

int Runtime::threads() { return Kokkos::DefaultExecutionSpace().concurrency(); }

std::string Runtime::hardware() {
#ifdef KOKKOS_ENABLE_CUDA
  cudaDeviceProp properties{};
  cudaGetDeviceProperties(&properties, Kokkos::Cuda().cuda_device());
  return properties.name;
#else
  std::ifstream cpus("/proc/cpuinfo");
  for (std::string line; std::getline(cpus, line);) {
    const auto colon = line.find(": ");
    if (line.rfind("model name", 0) == 0 && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown processor";
#endif
}

}  // namespace flaredisk
