// Force-included under nvcc, so that Kokkos 3.4 compiles against CUDA 13.
#pragma once
#ifdef __CUDACC__
#include <cuda_runtime.h>
#if CUDART_VERSION >= 13000

// Kokkos 3.4's half-precision type clashes with CUDA 13's, and flaredisk does not use it.
#define KOKKOS_CUDA_HALF_HPP_

inline cudaError_t cudaMemPrefetchAsync(const void* pointer, size_t bytes, int device, cudaStream_t stream) {
  cudaMemLocation location{};
  location.type = device == cudaCpuDeviceId ? cudaMemLocationTypeHost : cudaMemLocationTypeDevice;
  location.id = device;
  return cudaMemPrefetchAsync(pointer, bytes, location, 0, stream);
}

inline cudaError_t cudaGraphAddDependencies(cudaGraph_t graph, const cudaGraphNode_t* from, const cudaGraphNode_t* to,
                                            size_t count) {
  return cudaGraphAddDependencies(graph, from, to, nullptr, count);
}

#endif
#endif
