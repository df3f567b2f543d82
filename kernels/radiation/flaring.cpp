#include "kernels/radiation/flaring.hpp"

#include "core/loops.hpp"

namespace flaredisk {
namespace {

constexpr double smoothing_sigma = 0.15;  // in ln R, so that the window is about 0.3 wide

}  // namespace

FlaringSmoother::FlaringSmoother(const Mesh& mesh)
    : reach_(static_cast<int>(std::min<double>(std::ceil(3.5 * smoothing_sigma / mesh.log_spacing), mesh.rings))),
      weight_("flaring weights", 2 * reach_) {
  for (int n = 0; n < 2 * reach_; ++n) {
    const double offset = (n - reach_ + 0.5) * mesh.log_spacing / smoothing_sigma;
    weight_.host(n) = std::exp(-0.5 * offset * offset);
  }
  weight_.upload();
}

void FlaringSmoother::apply(const RadiationFields& fields) const {
  const int reach = reach_;
  const PerRing<double> weight = weight_;
  for_each_ring(
      "flaring", 0, fields.mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        // Face n lies between the rings n and n + 1.
        const int first = larger(i - reach, 0);
        const int count = smaller(i + reach, fields.mesh.rings - 1) - first;
        const double* weights = &weight[first - (i - reach)];
        const ColumnMeans* means = &fields.means[first];
        const double rise =
            lanes.sum(count, [=](int n) { return weights[n] * (means[n + 1].log_height - means[n].log_height); });
        const double run = lanes.sum(count, [=](int n) { return weights[n]; }) * fields.mesh.log_spacing;
        lanes.once([&] { fields.flaring[i] = clamped(rise / run, 1.0, 2.0); });
      });
}

}  // namespace flaredisk
