// What a checkpoint keeps of the flow. These names and layouts are part of the file format.
#include "kernels/hydro/copy.hpp"
#include "physics/flow/flow.hpp"
#include "physics/flow/saved_state.hpp"

namespace flaredisk {
namespace {

std::vector<std::pair<const char*, Field>> saved_fields(const HydroContext& context, const Gas& gas) {
  return {{"density", gas.density}, {"v_r", gas.v_r}, {"v_z", gas.v_z},
          {"spin", gas.spin},       {"a2", gas.a2},   {"closure_a2", context.closure_a2},
          {"shape", context.shape}};
}

constexpr size_t numbers_in_a_column = 5;

}  // namespace

void Flow::save(SavedState& state) const {
  for (const auto& [name, field] : saved_fields(context_, gas_)) state[name] = field.download().values();
  context_.column.download();
  std::vector<double>& columns = state["columns"];
  for (int i = -ghost_rings; i < grid_.rings() + ghost_rings; ++i) {
    const Column& column = context_.column.host(i);
    columns.insert(columns.end(), {column.content.mass, column.content.angular_momentum, column.added.mass,
                                   column.added.angular_momentum, static_cast<double>(context_.top.host(i))});
  }
  state["caution"] = {static_cast<double>(caution_)};
}

void Flow::restore(const SavedState& state) {
  HostField host(grid_.rings(), grid_.layers());
  for (const auto& [name, field] : saved_fields(context_, gas_)) {
    host.values() = saved_values(state, name, host.values().size());
    field.upload(host);
  }
  const double* saved = saved_values(state, "columns", numbers_in_a_column * (grid_.rings() + 2 * ghost_rings)).data();
  for (int i = -ghost_rings; i < grid_.rings() + ghost_rings; ++i, saved += numbers_in_a_column) {
    context_.column.host(i) = {{saved[0], saved[1]}, {saved[2], saved[3]}, {}, {}, {}};
    context_.top.host(i) = saved_count(saved[4], "columns", 1, grid_.layers());
  }
  context_.column.upload();
  context_.top.upload();
  caution_ = saved_count(saved_values(state, "caution", 1)[0], "caution", 0, 64);
  copy_gas(context_.mesh, -ghost_rings, grid_.rings() + ghost_rings, gas_, half_);
}

}  // namespace flaredisk
