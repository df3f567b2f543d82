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
  // that the same surface has at the equator.
  KOKKOS_INLINE_FUNCTION double flux(double r, double z, double flaring) const {
    const Row radius = bands_[0], height = bands_[1], normal_radial = bands_[2], normal_axial = bands_[3];
    const Row top = bands_[4], inverse_thickness = bands_[5], power = bands_[6];
    const double tilt = flaring * z / r;
    const double belt = z * std::pow(equatorial_radius_ / r, flaring);
    const double u = limb_darkening_;
    int visible = 0;
    while (visible < band_count_ && top[visible] > belt) visible += vector_width;

    double total = 0.0;
    for (int meridian = 0; meridian < meridian_count_; ++meridian) {
      const double along = r * meridians_[0][meridian];
      const double aside2 = (r - along) * (r + along);
      const double cos_azimuth = meridians_[0][meridian];
      const double light = private_sum(0, visible, [=](int n) {
        const double dr = along - radius[n];
        const double dz = z - height[n];
        const double inverse_distance = 1.0 / std::sqrt(dr * dr + dz * dz + aside2);
        const double mu = larger(normal_radial[n] * dr + normal_axial[n] * dz, 0.0) * inverse_distance;
        const double incidence = larger(tilt * (r - radius[n] * cos_azimuth) - dz, 0.0) * inverse_distance;
        const double unhidden = clamped((top[n] - belt) * inverse_thickness[n], 0.0, 1.0);
        return power[n] * unhidden * (1.0 - u + u * mu) * mu * incidence * square(inverse_distance);
      });
      // What is seen is one patch, so nothing lies beyond its far side.
      if (light == 0.0 && total > 0.0) break;
      total += light * meridians_[1][meridian];
    }
    return 2.0 * total / (constants::pi * (1.0 - u / 3.0) * std::sqrt(1.0 + tilt * tilt));
  }

 private:
  Field bands_, meridians_;  // a row for each property; bands are padded with dark ones
  int band_count_ = 0, meridian_count_ = 0;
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
