#include "kernels/light/medium.hpp"

namespace flaredisk {

void find_lte_populations(const Medium& medium, const Kokkos::View<CellGas*>& gas) {
  for_each_pack(
      "LTE populations", gas.extent_int(0), 1, KOKKOS_LAMBDA(int cell, int) {
        if (medium.holds_gas(medium.block_of_cell(cell)) == 0) return;
        medium.populations(cell) = hydrogen::lte_populations(gas(cell).nuclei, gas(cell).temperature);
      });
}

void find_optics(const Medium& medium, const Batch& batch) {
  const auto cross_sections = batch.cross_sections;
  const int count = batch.count;
  for_each_pack(
      "optics", medium.populations.extent_int(0), batch.packs, KOKKOS_LAMBDA(int cell, int pack) {
        if (medium.holds_gas(medium.block_of_cell(cell)) == 0) return;
        const hydrogen::Populations& gas = medium.populations(cell);
        Optics optics{};
        for (int lane = 0; lane < pack_width && pack * pack_width + lane < count; ++lane) {
          const hydrogen::CrossSections& at = cross_sections(pack * pack_width + lane);
          const hydrogen::Coefficients continuum = hydrogen::continuum(gas, at);
          const double scattering = is_scattered(at.frequency) ? hydrogen::electron_scattering(gas) : 0.0;
          const double extinction = continuum.absorption + scattering + 1e-100;
          set_lane(optics.extinction, lane, extinction * medium.equatorial_radius);
          set_lane(optics.albedo, lane, scattering / extinction);
          set_lane(optics.thermal, lane, continuum.emission / extinction);
        }
        medium.optics(cell, pack) = optics;
      });
}

void find_cross_sections(const Medium& medium, const Kokkos::View<BlockCells*>& blocks, int layers,
                         const Kokkos::View<double*>& volumes, const Kokkos::View<double*>& cross_sections) {
  for_each_pack(
      "cross sections", blocks.extent_int(0), 1, KOKKOS_LAMBDA(int block, int) {
        const BlockCells cells = blocks(block);
        double sum = 0.0;
        for (int i = cells.first_ring; i < cells.end_ring && medium.holds_gas(block) != 0; ++i) {
          for (int k = cells.first_layer; k < cells.end_layer; ++k) {
            sum += hydrogen::electron_scattering(medium.populations(i * layers + k)) * volumes(i * layers + k);
          }
        }
        cross_sections(block) = sum * medium.equatorial_radius;
      });
}

}  // namespace flaredisk
