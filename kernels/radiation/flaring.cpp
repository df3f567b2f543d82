#include "kernels/radiation/flaring.hpp"

#include "core/loops.hpp"

namespace flaredisk {
namespace {

constexpr double smoothing_sigma = 0.15;  // in ln R, so that the window is about 0.3 wide

}  // namespace

int flaring_reach(const Mesh& mesh) {
  return static_cast<int>(std::min<double>(std::ceil(3.5 * smoothing_sigma / mesh.log_spacing), mesh.rings));
}

FlaringSmoother::FlaringSmoother(const Mesh& mesh)
    : reach_(flaring_reach(mesh)), weight_("flaring weights", 2 * reach_) {
  for (int n = 0; n < 2 * reach_; ++n) {
    const double offset = (n - reach_ + 0.5) * mesh.log_spacing / smoothing_sigma;
    weight_.host(n) = std::exp(-0.5 * offset * offset);
  }
  weight_.upload();
}

void FlaringSmoother::apply(const RadiationFields& fields) const {
  const FlaringSmoother smoother = *this;
  for_each_ring(
      "flaring", 0, fields.rings_in_hand,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { smoother.apply(fields, lanes, i); });
}

}  // namespace flaredisk
