#include "io/model/model_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/errors.hpp"
#include "io/model/combinations.hpp"
#include "io/model/feeding_table.hpp"
#include "io/model/keys.hpp"
#include "io/model/presets.hpp"
#include "io/model/settings.hpp"
#include "io/model/spelling.hpp"
#include "io/model/text_input.hpp"

namespace flaredisk {
namespace {

void refuse_typographic_quotes(const std::string& text) {
  for (const char* quote : {"“", "”", "„", "‘", "’", "«"}) {
    if (starts_with(text, quote)) throw InputError(fmt::format("{} has typographic quotes; use plain \" quotes", text));
  }
}

// Turns settings into a model, and notes each mistake on the way.
class ModelBuilder {
 public:
  explicit ModelBuilder(Mistakes& mistakes) : mistakes_(mistakes), lines_were_lost_(mistakes.count() > 0) {}

  Model build(std::vector<Setting> settings) {
    // The star comes first, because the outer radius may be a length that it converts.
    std::stable_partition(settings.begin(), settings.end(),
                          [](const Setting& setting) { return starts_with(setting.key, "star."); });
    for (const Setting& setting : settings) apply(setting);
    read_table();
    // With a line left out, a conflict may be only its echo.
    if (!lines_were_lost_) check_combinations();
    mistakes_.throw_if_any();
    return model_;
  }

 private:
  void apply(const Setting& setting) {
    if (!setting.value) return check_section(setting);
    std::string named;
    try {
      const Key& key = find_key(keys_, setting.key);
      named = key.name + ": ";
      refuse_typographic_quotes(setting.value->text);
      key.binding.read(*setting.value);
      places_[key.name] = setting.place;
    } catch (const InputError& error) {
      mistakes_.add(setting.place, named + error.what());
      doubtful_.insert(nearest_key(keys_, setting.key));
    }
  }

  void check_section(const Setting& setting) {
    std::vector<std::string> sections;
    for (const Key& key : keys_) sections.push_back(key.section());
    const std::string nearest = nearest_name(setting.key, sections);
    if (nearest == setting.key) return;
    mistakes_.add(setting.place, fmt::format("unknown section [{}]; the nearest is [{}]", setting.key, nearest));
  }

  void read_table() {
    Model::Feeding& feeding = model_.feeding;
    if (feeding.table.empty()) return;
    const std::string& place = places_["feeding.table"];
    // A table given with --set replaces the one that a resolved model holds.
    const auto competes = [&](const std::vector<double>& list, const std::string& key) {
      return !list.empty() && (place != override_place || places_[key] == override_place);
    };
    if (competes(feeding.times, "feeding.times") || competes(feeding.rates, "feeding.rates")) {
      return mistakes_.add(place, "give feeding.table, or feeding.times and feeding.rates, but not both");
    }
    try {
      FeedingTable table = read_feeding_table(feeding.table, mistakes_);
      feeding.times = std::move(table.times);
      feeding.rates = std::move(table.rates);
    } catch (const InputError& error) {
      mistakes_.add(place, fmt::format("feeding.table: {}", error.what()));
    }
  }

  void check_combinations() {
    for (const Conflict& conflict : conflicts_in(model_)) {
      std::string place;
      bool is_echo = false;
      for (const std::string& key : conflict.keys) {
        is_echo = is_echo || doubtful_.count(key) > 0;
        if (place.empty() || places_[key] == override_place) place = places_[key];
      }
      if (!is_echo) mistakes_.add(place, conflict.message);
    }
  }

  Mistakes& mistakes_;
  bool lines_were_lost_;
  Model model_;
  std::vector<Key> keys_ = keys_of(model_);
  std::map<std::string, std::string> places_;  // where each key was last set
  std::set<std::string> doubtful_;             // keys that a mistake has left at another value than was meant
};

Model read_model(std::vector<std::string> lines, const std::string& source, const std::filesystem::path& folder,
                 const std::vector<std::string>& overrides) {
  Mistakes mistakes;
  std::vector<Setting> settings = settings_from_toml(std::move(lines), source, folder, mistakes);
  if (settings.empty() && overrides.empty() && mistakes.count() == 0) {
    throw InputError(source + " is empty; a model needs at least disk.mass_loss_rate or disk.base_surface_density");
  }
  for (const Setting& setting : settings_from_overrides(overrides, mistakes)) settings.push_back(setting);
  return ModelBuilder(mistakes).build(std::move(settings));
}

}  // namespace

Model load_model(const std::string& file_or_preset, const std::vector<std::string>& overrides) {
  namespace fs = std::filesystem;
  const fs::path file = file_or_preset;
  std::error_code ignored;
  const fs::file_type type = fs::status(file, ignored).type();
  // A folder does not hide a preset, because results are often named after theirs.
  if (type != fs::file_type::not_found && type != fs::file_type::directory) {
    return read_model(read_lines(file), file_or_preset, file.parent_path(), overrides);
  }
  std::vector<std::string> names;
  for (const Preset& known : presets()) {
    if (known.name == lower_case(file_or_preset)) return read_model(split_lines(known.toml), known.name, {}, overrides);
    names.push_back(known.name);
  }
  if (type == fs::file_type::directory) {
    throw InputError(
        fmt::format("{} is a folder; name a model file, such as {}", file_or_preset, (file / "model.toml").string()));
  }
  throw InputError(fmt::format("there is no model file or preset '{}'; the nearest preset is {}", file_or_preset,
                               nearest_name(file_or_preset, names)));
}

Model parse_model(const std::string& toml, const std::vector<std::string>& overrides) {
  return read_model(split_lines(toml), "model", {}, overrides);
}

}  // namespace flaredisk
