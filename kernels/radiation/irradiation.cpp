#include "kernels/radiation/irradiation.hpp"

#include "core/loops.hpp"

namespace flaredisk {
namespace {

KOKKOS_FUNCTION void integrate_ring(const Mesh& mesh, const StarMesh& star, const Lanes& lanes, int i, double flaring,
                                    const Row& flux) {
  const double r = mesh.ring[i].r;
  const Row slope = mesh.slope();
  lanes.each(mesh.layers, [&](int k) { flux[k] = star.flux(r, r * slope[k], flaring); });
}

KOKKOS_FUNCTION void tabulate_ring(const Mesh& mesh, const StarMesh& star, const Lanes& lanes, int i,
                                   const Field& table) {
  const double r = mesh.ring[i].r;
  const Row slope = mesh.slope();
  lanes.each(mesh.layers, [&](int k) {
    double flaring[flaring_nodes], flux[flaring_nodes];
    for (int node = 0; node < flaring_nodes; ++node) flaring[node] = 1.0 + square(node / (flaring_nodes - 1.0));
    star.fluxes(r, r * slope[k], flaring, flux);
    for (int node = 0; node < flaring_nodes; ++node) table[i * flaring_nodes + node][k] = flux[node];
  });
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
  // Inner rings see less of the star. To share the work evenly, the even rings come first, and then the odd ones.
  const int even_rings = (mesh.rings + 1) / 2;
  for_each_ring(
      "irradiation table", 0, mesh.rings, KOKKOS_LAMBDA(const Lanes& lanes, int task) {
        tabulate_ring(mesh, star, lanes, task < even_rings ? 2 * task : 2 * (task - even_rings) + 1, table);
      });
  return table;
}

void interpolate_irradiation(const Mesh& mesh, const Field& table, const PerRing<double>& flaring, const Field& flux) {
  for_each_ring(
      "irradiation look-up", 0, mesh.rings,
      KOKKOS_LAMBDA(const Lanes& lanes, int i) { look_up_irradiation(mesh, table, lanes, i, flaring[i], flux[i]); });
}

}  // namespace flaredisk
