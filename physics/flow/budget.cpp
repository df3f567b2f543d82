#include "physics/flow/budget.hpp"

#include <algorithm>

#include "kernels/hydro/column.hpp"

namespace flaredisk {

void Budget::account(const Flow& flow, Diagnostics& figures) const {
  const std::vector<Column> books = flow.books();
  const int rings = flow.grid().rings();
  const Load now = flow.content();
  Load added{};
  for (int i = 0; i < rings; ++i) added = added + books[i + ghost_rings].added;
  const auto budget_error = [&](double Load::*part) {
    // Against all that has passed the edges, so that a disk that has come and gone is judged by its size then.
    const double passed = std::fabs(books[ghost_rings].added.*part);
    const double scale = std::max({std::fabs(moving.*part), std::fabs(now.*part), passed});
    return std::fabs(now.*part - moving.*part - added.*part) / scale;
  };
  figures.mass_budget_error = budget_error(&Load::mass);
  figures.angular_momentum_budget_error = budget_error(&Load::angular_momentum);

  const Load inner = books[ghost_rings].passed;
  const Load outer = books[ghost_rings + rings].passed;
  figures.cumulative_inner_mass = inner.mass;
  figures.cumulative_outer_mass = outer.mass;
  figures.cumulative_inner_angular_momentum = inner.angular_momentum;
  figures.cumulative_outer_angular_momentum = outer.angular_momentum;
  if (flow.settings().motion == Motion::hydrostatic) return;

  // The gas above the lid is not moved but rested on it, so its change counts with the floors.
  const Load above_lid = Load{figures.disk_mass, figures.disk_angular_momentum} - now;
  const Load floors = added - (inner - outer) + (above_lid - (whole - moving));
  figures.cumulative_floor_mass = floors.mass;
  figures.cumulative_floor_angular_momentum = floors.angular_momentum;
}

}  // namespace flaredisk
