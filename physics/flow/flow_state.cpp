// What a checkpoint keeps of the flow. These names and layouts are part of the file format.
#include "physics/flow/flow.hpp"
#include "physics/flow/saved_state.hpp"

namespace flaredisk {
namespace {

std::vector<std::pair<const char*, Field>> saved_fields(const Fluid& fluid) {
  const Gas& gas = fluid.gas;
  return {{"density", gas.density}, {"v_r", gas.v_r}, {"v_z", gas.v_z},
          {"spin", gas.spin},       {"a2", gas.a2},   {"shape", fluid.context.shape}};
}

constexpr size_t numbers_in_a_column = 5;

}  // namespace

void Flow::save(SavedState& state) const {
  const HydroContext& context = fluid_.context;
  for (const auto& [name, field] : saved_fields(fluid_)) state[name] = field.download().values();
  context.column.download();
  std::vector<double>& columns = state["columns"];
  for (int i = -ghost_rings; i < grid().rings() + ghost_rings; ++i) {
    const Column& column = context.column.host(i);
    columns.insert(columns.end(), {column.content.mass, column.content.angular_momentum, column.added.mass,
                                   column.added.angular_momentum, static_cast<double>(context.top.host(i))});
  }
  solver_->save(state);
}

void Flow::restore(const SavedState& state) {
  const HydroContext& context = fluid_.context;
  for (const auto& [name, field] : saved_fields(fluid_)) restore_field(state, name, field);
  const double* saved = saved_values(state, "columns", numbers_in_a_column * (grid().rings() + 2 * ghost_rings)).data();
  for (int i = -ghost_rings; i < grid().rings() + ghost_rings; ++i, saved += numbers_in_a_column) {
    context.column.host(i) = {{saved[0], saved[1]}, {saved[2], saved[3]}, {}, {}, {}};
    context.top.host(i) = saved_count(saved[4], "columns", 1, grid().layers());
  }
  context.column.upload();
  context.top.upload();
  solver_->restore(fluid_, state);
}

}  // namespace flaredisk
