// The flaring index s = d ln H / d ln R.
#pragma once

#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

// The faces on either side of a ring whose heights count toward its flaring.
int flaring_reach(const Mesh& mesh);

// Taken between neighbouring rings, s feeds back on the temperature and breaks the disk into stripes. So it is
// averaged with a Gaussian weight in ln R, and held in [1, 2].
class FlaringSmoother {
 public:
  FlaringSmoother() = default;
  explicit FlaringSmoother(const Mesh& mesh);

  // Sets the flaring from the column means.
  void apply(const RadiationFields& fields) const;

  KOKKOS_INLINE_FUNCTION void apply(const RadiationFields& fields, const Lanes& lanes, int i) const {
    // Face n lies between the rings n and n + 1.
    const int first = larger(i - reach_, 0);
    const int count = smaller(i + reach_, fields.mesh.rings - 1) - first;
    const double* weights = &weight_[first - (i - reach_)];
    const ColumnMeans* means = &fields.means[first];
    const Sums slope = lanes.sums(count, [=](int n) {
      return Sums{weights[n] * (means[n + 1].log_height - means[n].log_height), weights[n]};
    });
    lanes.once([&] { fields.flaring[i] = clamped(slope.first / (slope.second * fields.mesh.log_spacing), 1.0, 2.0); });
  }

 private:
  int reach_ = 0;
  PerRing<double> weight_;  // of each face, from the innermost
};

}  // namespace flaredisk
