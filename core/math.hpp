// Elementary functions that vectorise on the CPU and also compile for the GPU.
#pragma once

#include <Kokkos_Macros.hpp>
#include <cmath>

// glibc's libmvec has vector forms of these, but declares them only under -ffast-math.
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && !defined(__CUDACC__) && defined(_OPENMP)
#pragma omp declare simd notinbranch
extern "C" double exp(double) noexcept;
#pragma omp declare simd notinbranch
extern "C" double log(double) noexcept;
#endif

namespace flaredisk {

// Each returns its first argument when that is NaN, so that a floor never hides a breakdown.
template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number larger(Number a, Number b) {
  return a < b ? b : a;
}

template <class Number>
KOKKOS_FORCEINLINE_FUNCTION Number smaller(Number a, Number b) {
  return b < a ? b : a;
}

KOKKOS_FORCEINLINE_FUNCTION double clamped(double value, double low, double high) {
  return smaller(larger(value, low), high);
}

KOKKOS_FORCEINLINE_FUNCTION double square(double value) { return value * value; }

// exp(x) for |x| <= 2, to a relative 3e-12. A call to the library would empty every vector register.
KOKKOS_FORCEINLINE_FUNCTION double exp_of_small(double x) {
  const double y = 0.125 * x;
  const double y2 = y * y;
  const double even = 1.0 + y2 * (1.0 / 2 + y2 * (1.0 / 24 + y2 * (1.0 / 720 + y2 * (1.0 / 40320))));
  const double odd = 1.0 + y2 * (1.0 / 6 + y2 * (1.0 / 120 + y2 * (1.0 / 5040 + y2 * (1.0 / 362880))));
  return square(square(square(even + y * odd)));
}

}  // namespace flaredisk
