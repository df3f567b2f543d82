// The loop wrappers: how rings are dealt out on each backend. All bounds are half-open.
#pragma once

#include <Kokkos_Core.hpp>

#include "core/lanes.hpp"
#include "core/threads.hpp"
#include "core/vector_sets.hpp"

namespace flaredisk {

// One phase of fuse_rings. For the rings [begin, end), Work::run(shared, lanes, i) runs on [begin - Behind,
// end + Ahead). It may read what an earlier phase kept for ring j, if j - i is at most the difference of their Aheads.
template <class Work, int Behind, int Ahead>
struct Phase : Work {
  static constexpr int behind = Behind;
  static constexpr int ahead = Ahead;
};

namespace detail {

// Enough threads for a column; on a CPU, two are enough to expose a missing barrier.
inline Kokkos::TeamPolicy<> teams(int count, int gpu_threads) {
  constexpr bool on_gpu = !std::is_same_v<Kokkos::DefaultExecutionSpace, Kokkos::DefaultHostExecutionSpace>;
  return {count, on_gpu ? gpu_threads : smaller(2, Kokkos::DefaultExecutionSpace().concurrency())};
}

struct CallBody {
  template <class Body>
  KOKKOS_FUNCTION static void run(const Body& body, const Lanes& lanes, int i) {
    body(lanes, i);
  }
};

template <class FromInner, class FromAbove>
struct Sweep {
  int rings, layers;
  FromInner from_inner;
  FromAbove from_above;

  // By wavefronts, in one team.
  KOKKOS_FUNCTION void operator()(const Team& team) const {
    for (int front = 0; front < rings + layers - 1; ++front) {
      Kokkos::parallel_for(Kokkos::TeamThreadRange(team, larger(0, front - layers + 1), smaller(rings, front + 1)),
                           [&](int i) {
                             from_inner(i, layers - 1 - (front - i));
                             from_above(i, layers - 1 - (front - i));
                           });
      team.team_barrier();
    }
  }

  // Ring by ring, in one thread.
  KOKKOS_FUNCTION void operator()(int /*only*/) const {
    const Sweep local = *this;  // which the compiler knows that no store can change
    for (int i = 0; i < local.rings; ++i) {
      private_each(local.layers, [&](int k) { local.from_inner(i, k); });
      for (int k = local.layers - 1; k >= 0; --k) local.from_above(i, k);
    }
  }
};

#ifdef FLAREDISK_DEVICE_LOOPS

template <class Work, class Shared>
struct TeamForEachRing {
  int begin;
  Shared shared;

  KOKKOS_FUNCTION void operator()(const Team& team) const {
    Work::run(shared, Lanes(team), begin + team.league_rank());
  }
};

template <class Work>
void in_one_thread(const char* name, const Work& work) {
  Kokkos::parallel_for(name, 1, work);
}

#else

// Gives each thread one block of rings, as block(lanes, begin, end).
template <class Block>
void for_each_block(const char* name, int begin, int end, const Block& block) {
  const auto work = [&](int n, int blocks) {
    const auto edge = [=](int m) { return begin + static_cast<int>(static_cast<int64_t>(end - begin) * m / blocks); };
    with_widest_vectors([&] { block(Lanes(n), edge(n), edge(n + 1)); });
  };
  const auto run = [](const void* erased, int n, int blocks) { (*static_cast<decltype(&work)>(erased))(n, blocks); };
  run_blocks(name, end - begin, run, &work);
}

template <class Work>
void in_one_thread(const char* name, const Work& work) {
  for_each_block(name, 0, 1, [&](const Lanes& /*lanes*/, int only, int /*end*/) { work(only); });
}

#endif

}  // namespace detail

// Runs the phases in order over the rings. A GPU launches each phase, with a block of threads for each ring.
// A CPU thread takes all phases through its rings together, so that their rows stay in its cache; it repeats the
// rings that it needs of its neighbours, so a phase with a reach must write only scratch rows.
template <class Shared, class... Phases>
void fuse_rings(const char* name, int begin, int end, const Shared& shared, Phases... /*phases*/) {
#ifdef FLAREDISK_DEVICE_LOOPS
  (Kokkos::parallel_for(name, detail::teams(end - begin + Phases::behind + Phases::ahead, 128),
                        detail::TeamForEachRing<Phases, Shared>{begin - Phases::behind, shared}),
   ...);
#else
  constexpr int warm_up = std::max({(Phases::behind + Phases::ahead)...});
  detail::for_each_block(name, begin, end, [&](const Lanes& lanes, int first, int last) {
    for (int i = first - warm_up; i < last; ++i) {
      ((i + Phases::ahead >= first - Phases::behind ? Phases::run(shared, lanes, i + Phases::ahead) : void()), ...);
    }
  });
#endif
}

// body(lanes, i) for each ring, in any order.
template <class Body>
void for_each_ring(const char* name, int begin, int end, const Body& body) {
  fuse_rings(name, begin, end, body, Phase<detail::CallBody, 0, 0>());
}

enum class SweepOrder { wavefront, ordered };

#ifdef FLAREDISK_DEVICE_LOOPS
inline constexpr SweepOrder native_sweep_order = SweepOrder::wavefront;
#else
inline constexpr SweepOrder native_sweep_order = SweepOrder::ordered;
#endif

// For each cell, from_inner(i, k) after the cells (i - 1, k) and (i - 1, k + 1) are done, and then from_above(i, k)
// after (i, k + 1) is. Either order is one launch.
template <class FromInner, class FromAbove>
void sweep_down_and_out(const char* name, int rings, int layers, SweepOrder order, const FromInner& from_inner,
                        const FromAbove& from_above) {
  const detail::Sweep<FromInner, FromAbove> sweep{rings, layers, from_inner, from_above};
  if (order == SweepOrder::wavefront) {
    Kokkos::parallel_for(name, detail::teams(1, 256), sweep);
  } else {
    detail::in_one_thread(name, sweep);
  }
}

}  // namespace flaredisk
