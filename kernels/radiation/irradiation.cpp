#include "kernels/radiation/irradiation.hpp"

#include <numeric>

#include "core/loops.hpp"

namespace flaredisk {
namespace {

KOKKOS_FUNCTION void integrate_ring(const Mesh& mesh, const StarMesh& star, const Lanes& lanes, int i, double flaring,
                                    const Row& flux) {
  const double r = mesh.ring[i].r;
  const Row slope = mesh.slope();
  lanes.each(mesh.layers, [&](int k) { flux[k] = star.flux(r, r * slope[k], flaring); });
}

}  // namespace

StarMesh::StarMesh(const std::vector<StarBand>& bands, const std::vector<double>& azimuth_edges, double limb_darkening,
                   double equatorial_radius)
    : bands_("star bands", bands.size()),
      meridian_count_(static_cast<int>(azimuth_edges.size()) - 1),
      limb_darkening_(limb_darkening),
      equatorial_radius_(equatorial_radius) {
  copy_to_device(bands_.data(), bands.data(), bands.size() * sizeof(StarBand));
  meridians_ = Field("star meridians", 2, padded(meridian_count_));
  meridians_.fill([&](int row, int n) {
    if (n < 0 || n >= meridian_count_) return 0.0;
    return row == 0 ? 1.0 - std::cos(0.5 * (azimuth_edges[n] + azimuth_edges[n + 1]))
                    : azimuth_edges[n + 1] - azimuth_edges[n];
  });
}

void integrate_irradiation(const Mesh& mesh, const StarMesh& star, const PerRing<double>& flaring, const Field& flux) {
  for_each_ring(
      "irradiation integral", 0, mesh.rings,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { integrate_ring(mesh, star, lanes, i, flaring[i], flux[i]); });
}

Field tabulate_irradiation(const Mesh& mesh, const StarMesh& star) {
  Field table("irradiation table", mesh.rings * flaring_nodes, mesh.layers);
  // Inner rings and low flaring see less of the star. To share the work evenly, it goes node by node, in mixed order.
  constexpr int node_stride = 4;
  static_assert(std::gcd(node_stride, flaring_nodes) == 1);
  for_each_ring(
      "irradiation table", 0, mesh.rings * flaring_nodes, KOKKOS_LAMBDA(const Lanes& lanes, int task) {
        const int i = task % mesh.rings;
        const int node = task / mesh.rings * node_stride % flaring_nodes;
        integrate_ring(mesh, star, lanes, i, 1.0 + square(node / (flaring_nodes - 1.0)),
                       table[i * flaring_nodes + node]);
      });
  return table;
}

void interpolate_irradiation(const Mesh& mesh, const Field& table, const PerRing<double>& flaring, const Field& flux) {
  for_each_ring(
      "irradiation look-up", 0, mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int i) {
        const double position = std::sqrt(flaring[i] - 1.0) * (flaring_nodes - 1);
        const int first = position > 1.0 ? smaller(static_cast<int>(position) - 1, flaring_nodes - 4) : 0;
        const double x = position - first;
        const double w0 = -(x - 1.0) * (x - 2.0) * (x - 3.0) / 6.0, w1 = x * (x - 2.0) * (x - 3.0) / 2.0;
        const double w2 = -x * (x - 1.0) * (x - 3.0) / 2.0, w3 = x * (x - 1.0) * (x - 2.0) / 6.0;
        const int row = i * flaring_nodes + first;
        const Row f0 = table[row], f1 = table[row + 1], f2 = table[row + 2], f3 = table[row + 3], out = flux[i];
        lanes.each_padded(mesh.layers,
                          [=](int k) { out[k] = larger(w0 * f0[k] + w1 * f1[k] + w2 * f2[k] + w3 * f3[k], 0.0); });
      });
}

}  // namespace flaredisk
