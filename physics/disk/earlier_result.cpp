#include "physics/disk/earlier_result.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "physics/disk/initial_state.hpp"

namespace flaredisk {
namespace {

// A point between the entries `index` and `index + 1` of an increasing list, held within its ends.
struct Between {
  size_t index;
  double fraction;
};

Between locate(const std::vector<double>& list, double value) {
  const size_t index = std::upper_bound(list.begin() + 1, list.end() - 1, value) - list.begin() - 1;
  return {index, std::clamp((value - list[index]) / (list[index + 1] - list[index]), 0.0, 1.0)};
}

class Resampler {
 public:
  Resampler(const Snapshot& earlier, const Grid& grid) : earlier_(earlier), grid_(grid) {
    for (const double r : earlier.r) log_r_.push_back(std::log(r));
  }

  Between radial(int i) const { return locate(log_r_, std::log(grid_.r(i))); }

  // Interpolates transform(value, r) of a field.
  template <class Transform>
  HostField field(const std::string& name, Transform transform) const {
    const std::vector<double>& values = earlier_.fields.at(name).values;
    HostField result(grid_.rings(), grid_.layers());
    result.fill([&](int i, int k) {
      const Between r = radial(i);
      const Between theta = locate(earlier_.theta, grid_.theta(std::min(k, grid_.layers() - 1)));
      const auto along_theta = [&](size_t ring) {
        const double* pair = &values[ring * earlier_.theta.size() + theta.index];
        const double lower = transform(pair[0], earlier_.r[ring]);
        return lower + theta.fraction * (transform(pair[1], earlier_.r[ring]) - lower);
      };
      return along_theta(r.index) + r.fraction * (along_theta(r.index + 1) - along_theta(r.index));
    });
    return result;
  }

  HostField field(const std::string& name) const {
    return field(name, [](double value, double /*r*/) { return value; });
  }

  HostField positive_field(const std::string& name, double factor) const {
    HostField result = field(name, [](double value, double /*r*/) { return std::log(value); });
    for (double& value : result.values()) value = factor * std::exp(value);
    return result;
  }

 private:
  const Snapshot& earlier_;
  const Grid& grid_;
  std::vector<double> log_r_;
};

void require_usable(const Disk& disk, const Snapshot& earlier) {
  const size_t cells = earlier.r.size() * earlier.theta.size();
  const auto sigma = earlier.profiles.find("surface_density");
  bool complete = earlier.r.size() > 1 && earlier.theta.size() > 1 && !earlier.r_edges.empty() &&
                  sigma != earlier.profiles.end() && sigma->second.values.size() == earlier.r.size();
  for (const char* name : {"density", "temperature", "v_phi"}) complete = complete && earlier.fields.count(name) > 0;
  if (!complete) throw InputError("disk.start_from: the result holds no 2D disk");
  for (const auto& [name, field] : earlier.fields) {
    const bool positive = name == "density" || name == "temperature";
    const auto sound = [&](double value) { return std::isfinite(value) && (value > 0.0 || !positive); };
    if (field.values.size() != cells || !std::all_of(field.values.begin(), field.values.end(), sound)) {
      throw InputError("disk.start_from: the result's " + name + " is broken");
    }
  }
  const double radius_ratio = earlier.r_edges[0] / disk.grid().r_edge(0);
  const double v_phi = earlier.fields.at("v_phi").values[earlier.theta.size() / 2];
  const double speed_ratio = v_phi / std::sqrt(disk.model.gm() / earlier.r[0]);
  if (std::fabs(radius_ratio - 1.0) > 1e-6 || std::fabs(speed_ratio - 1.0) > 0.2) {
    throw InputError(
        fmt::format("disk.start_from: the result is of another star, with {:.6g} times this equatorial radius and "
                    "{:.3g} times this "
                    "orbital speed",
                    radius_ratio, speed_ratio));
  }
}

void set_surface_density_from(Disk& disk, const Snapshot& earlier, const Resampler& resampler) {
  const std::vector<double>& sigma = earlier.profiles.at("surface_density").values;
  const Grid& grid = disk.grid();
  const auto interpolated = [&](int i) {
    const Between r = resampler.radial(i);
    const double overhang = grid.r(i) / std::clamp(grid.r(i), earlier.r.front(), earlier.r.back());
    return sigma[r.index] * std::pow(sigma[r.index + 1] / sigma[r.index], r.fraction) *
           std::pow(overhang, -disk.model.disk.surface_density_slope);
  };
  disk.set_surface_density(interpolated);

  // The ghost rings may be warmer or colder than the trend, so it is the integrated pressure that is continued.
  disk.thermal.find_depths(disk.flow.gas());
  const std::vector<ColumnMeans> means = disk.thermal.column_means();
  const double trend = std::clamp(interpolated(0) * means[0].a2 / (interpolated(1) * means[1].a2), 0.5, 2.0);
  const HostField a2 = disk.thermal.closure_a2().download();
  disk.set_surface_density(
      [&](int i) { return i < 0 ? interpolated(0) * std::pow(trend, -i) * a2(0, 0) / a2(i, 0) : interpolated(i); });
}

}  // namespace

void set_state_from(Disk& disk, const Snapshot& earlier) {
  require_usable(disk, earlier);
  const Resampler resampler(earlier, disk.grid());
  const HydroSettings& settings = disk.flow.settings();
  HostField a2 = resampler.positive_field("temperature", disk.model.gas_constant());
  a2.fill([&](int i, int k) { return a2(std::clamp(i, 0, a2.rings() - 1), k); });
  disk.thermal.adopt(a2);
  set_surface_density_from(disk, earlier, resampler);
  disk.flow.set(&Gas::spin, balanced_spin(disk));
  if (earlier.fields.count("v_r") == 0) return;

  // A run hands on its motion, as far as its grid reaches.
  const auto within_reach = [&](Field Gas::*field, HostField values) {
    const HostField own = (disk.flow.gas().*field).download();
    values.fill(
        [&](int i, int k) { return i >= 0 && disk.grid().r(i) < earlier.r_edges.back() ? values(i, k) : own(i, k); });
    disk.flow.set(field, values);
  };
  within_reach(&Gas::v_r, resampler.field("v_r"));
  within_reach(&Gas::spin, resampler.field("v_phi", [](double v_phi, double r) { return v_phi * std::sqrt(r); }));
  if (settings.motion == Motion::hydrostatic || earlier.fields.count("v_z") == 0) return;
  within_reach(&Gas::v_z, resampler.field("v_z"));
  if (settings.motion == Motion::adiabatic) {
    within_reach(&Gas::a2, resampler.positive_field("temperature", disk.model.gas_constant()));
  }
  // Hydrostatic runs store v_z = 0, and their density is better rebuilt than interpolated.
  const std::vector<double>& v_z = earlier.fields.at("v_z").values;
  if (std::any_of(v_z.begin(), v_z.end(), [](double value) { return value != 0.0; })) {
    within_reach(&Gas::density, resampler.positive_field("density", 1.0));
  }
}

}  // namespace flaredisk
