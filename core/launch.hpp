// Starts a kernel without waiting for the one before.
#pragma once

#include <Kokkos_Core.hpp>

namespace flaredisk {

// Kokkos passes a functor of 512 bytes or more through constant memory, which the host must wait to reuse. With this
// hint it is an argument of the kernel.
template <class Policy, class Functor>
void launch(const char* name, const Policy& policy, const Functor& functor) {
  static_assert(sizeof(Functor) < 4000, "a kernel's arguments must fit in 4 kB");
  namespace hints = Kokkos::Experimental;
  Kokkos::parallel_for(name, hints::require(policy, hints::WorkItemProperty::HintLightWeight), functor);
}

}  // namespace flaredisk
