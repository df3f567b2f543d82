#include "io/exports/profiles_csv.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/errors.hpp"
#include "core/roche.hpp"

namespace flaredisk {
namespace {

std::string heading(const std::string& name, const std::string& units) {
  std::string text = fmt::format("{} [{}]", name, units);
  if (text.find_first_of(",\"\r\n") == std::string::npos) return text;
  std::string quoted = "\"";
  for (const char letter : text) quoted.append(letter == '"' ? 2 : 1, letter);
  return quoted + '"';
}

void require_size(const std::string& name, const Dataset& dataset, std::size_t size) {
  if (dataset.values.size() != size) throw InputError(fmt::format("the result's {} does not fit its grid", name));
}

}  // namespace

TextFiles export_profiles_csv(const Model& model, const Snapshot& snapshot) {
  const std::size_t n_r = snapshot.r.size();
  const std::size_t n_theta = snapshot.theta.size();
  std::string text = "r [m],r_over_req [1]";
  for (const auto& [name, profile] : snapshot.profiles) {
    require_size(name, profile, n_r);
    text += "," + heading(name, profile.units);
  }
  for (const auto& [name, field] : snapshot.fields) {
    require_size(name, field, n_r * std::max<std::size_t>(n_theta, 1));
    text += "," + heading("midplane_" + name, field.units);
  }
  for (std::size_t i = 0; i < n_r; ++i) {
    text += fmt::format("\n{},{}", snapshot.r[i], snapshot.r[i] / equatorial_radius(model.star));
    for (const auto& entry : snapshot.profiles) text += fmt::format(",{}", entry.second.values[i]);
    for (const auto& entry : snapshot.fields)
      text += fmt::format(",{}", entry.second.values[i * n_theta + n_theta / 2]);
  }
  return {{"profiles.csv", text + "\n"}};
}

}  // namespace flaredisk
