// The flaring index s = d ln H / d ln R.
#pragma once

#include "kernels/radiation/radiation_fields.hpp"

namespace flaredisk {

// Taken between neighbouring rings, s feeds back on the temperature and breaks the disk into stripes. So it is
// averaged with a Gaussian weight in ln R, and held in [1, 2].
class FlaringSmoother {
 public:
  explicit FlaringSmoother(const Mesh& mesh);

  // Sets the flaring from the column means.
  void apply(const RadiationFields& fields) const;

 private:
  int reach_;               // faces on either side of a ring
  PerRing<double> weight_;  // of each, from the innermost
};

}  // namespace flaredisk
