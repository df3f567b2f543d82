// A build for any x86-64 holds each kernel three times, and runs the one with the widest vectors that the CPU has.
#pragma once

namespace flaredisk {

#ifdef FLAREDISK_CHOOSE_VECTORS

namespace detail {

// What is inlined into these takes their instructions. What is not stays fit for any CPU.
template <class Work>
[[gnu::flatten, gnu::target("avx2,fma")]] void with_avx2(const Work& work) {
  work();
}

template <class Work>
[[gnu::flatten, gnu::target("avx2,fma,avx512f,avx512dq,avx512vl")]] void with_avx512(const Work& work) {
  work();
}

}  // namespace detail

template <class Work>
void with_widest_vectors(const Work& work) {
  if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return work();
  if (!__builtin_cpu_supports("avx512dq") || !__builtin_cpu_supports("avx512vl")) return detail::with_avx2(work);
  detail::with_avx512(work);
}

#else

template <class Work>
void with_widest_vectors(const Work& work) {
  work();
}

#endif

}  // namespace flaredisk
