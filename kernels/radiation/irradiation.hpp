// The starlight that falls on the disk's surface through each cell.
#pragma once

#include "core/lanes.hpp"
#include "core/mesh.hpp"

namespace flaredisk {

// A circle of latitude on the star's upper half, cut into elements.
struct StarBand {
  double radius, height;               // from the axis and from the equator
  double normal_radial, normal_axial;  // of the surface
  double top, thickness;               // the heights that it spans
  double power;                        // its flux times its area, for a radian of azimuth
};

// The star's surface, from the pole down and from the near meridian round. The other side is its mirror image.
class StarMesh {
 public:
  StarMesh() = default;
  StarMesh(const std::vector<StarBand>& bands, const std::vector<double>& azimuth_edges, double limb_darkening,
           double equatorial_radius);

  // The flux at (r, z) on a surface of slope flaring * z / r. The disk hides the belt of the star below the height
  // that the same surface has at the equator: the paper's centerflux.
  KOKKOS_INLINE_FUNCTION double flux(double r, double z, double flaring) const {
    const Row versine = meridians_[0], width = meridians_[1];
    const double tilt = flaring * z / r;
    const double belt = z * std::pow(equatorial_radius_ / r, flaring);
    const double u = limb_darkening_;

    double total = 0.0;
    for (int n = 0; n < bands_.extent_int(0) && bands_(n).top > belt; ++n) {
      const StarBand& band = bands_(n);
      // Each of these is linear in 1 - cos(azimuth), from its value on the near meridian.
      const double dr = r - band.radius, dz = z - band.height;
      const double near_distance2 = dr * dr + dz * dz, distance2_gain = 2.0 * r * band.radius;
      const double near_facing = band.normal_radial * dr + band.normal_axial * dz, facing_loss = band.normal_radial * r;
      const double near_above = tilt * dr - dz, above_gain = tilt * band.radius;

      int seen = 0;
      while (seen < meridian_count_ && facing_loss * versine[seen] < near_facing) seen += vector_width;
      const double light = private_sum(0, seen, [=](int m) {
        const double inverse_distance = inverse_sqrt(near_distance2 + distance2_gain * versine[m]);
        const double mu = larger(near_facing - facing_loss * versine[m], 0.0) * inverse_distance;
        const double incidence = larger(near_above + above_gain * versine[m], 0.0) * inverse_distance;
        return width[m] * (1.0 - u + u * mu) * mu * incidence * square(inverse_distance);
      });
      const double unhidden = band.top - band.thickness < belt ? (band.top - belt) / band.thickness : 1.0;
      total += light * band.power * unhidden;
    }
    return 2.0 * total / (constants::pi * (1.0 - u / 3.0) * std::sqrt(1.0 + tilt * tilt));
  }

 private:
  Kokkos::View<StarBand*> bands_;
  Field meridians_;  // a row of 1 - cos(azimuth) and one of widths, padded with zeros
  int meridian_count_ = 0;
  double limb_darkening_ = 0.0, equatorial_radius_ = 0.0;
};

// The flux is tabulated at this many flaring indices s from 1 to 2, evenly spaced in sqrt(s - 1): far from the
// star, the belt's height changes fastest near s = 1.
inline constexpr int flaring_nodes = 9;

// The whole integral for every cell, with each ring's own flaring index.
void integrate_irradiation(const Mesh& mesh, const StarMesh& star, const PerRing<double>& flaring, const Field& flux);

// Row i * flaring_nodes + n of the result holds ring i at the n-th flaring index.
Field tabulate_irradiation(const Mesh& mesh, const StarMesh& star);

// Cubic interpolation in that table.
void interpolate_irradiation(const Mesh& mesh, const Field& table, const PerRing<double>& flaring, const Field& flux);

}  // namespace flaredisk
