// The half of model_input.hpp that judges what has been read.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/model/keys.hpp"
#include "io/model/model_input.hpp"
#include "io/model/presets.hpp"

namespace flaredisk {
namespace {

using Values = std::map<std::string, std::string>;

Values values_of(Model model) {
  Values values;
  for (const Key& key : keys_of(model)) values[key.name] = key.binding.toml();
  return values;
}

// The keys themselves, or those that they stand for.
std::set<std::string> things_set(const std::set<std::string>& names) {
  static const Values stands_for = [] {
    Model model;
    Values each;
    for (const Key& key : keys_of(model)) each[key.name] = key.stands_for;
    return each;
  }();
  std::set<std::string> things;
  for (const std::string& name : names) things.insert(stands_for.at(name));
  return things;
}

const std::vector<ModelInput>& preset_inputs() {
  static const std::vector<ModelInput> all = [] {
    std::vector<ModelInput> each;
    for (const Preset& known : presets()) each.push_back(load_preset_input(known.name));
    return each;
  }();
  return all;
}

std::set<std::string> differing(const std::set<std::string>& names, const Values& first, const Values& second) {
  std::set<std::string> result;
  for (const std::string& name : names) {
    if (first.at(name) != second.at(name)) result.insert(name);
  }
  return result;
}

// Of the presets whose every key the file sets, it may have been made from any that it differs from least.
std::set<std::string> chosen_in_file(const ModelInput& input) {
  const Values values = values_of(input.model);
  std::set<std::string> things = things_set(input.written);
  things.merge(things_set(input.overridden));
  std::vector<std::set<std::string>> changes;
  for (const ModelInput& preset : preset_inputs()) {
    const std::set<std::string> needed = things_set(preset.written);
    if (std::includes(things.begin(), things.end(), needed.begin(), needed.end())) {
      changes.push_back(differing(input.written, values, values_of(preset.model)));
    }
  }
  const auto fewer = [](const auto& first, const auto& second) { return first.size() < second.size(); };
  std::stable_sort(changes.begin(), changes.end(), fewer);
  std::set<std::string> changed = changes.empty() ? input.written : std::set<std::string>();
  for (const std::set<std::string>& names : changes) {
    if (!fewer(changes.front(), names)) changed.insert(names.begin(), names.end());
  }
  return differing(changed, values, values_of(Model()));
}

std::string listed(std::vector<std::string> names) {
  if (names.size() == 1) return names.front() + " has";
  const std::string last = names.back();
  names.pop_back();
  return fmt::format("{} and {} have", fmt::join(names, ", "), last);
}

}  // namespace

std::set<std::string> chosen_keys(const ModelInput& input) {
  std::set<std::string> chosen = input.overridden;
  if (!input.is_preset) chosen.merge(chosen_in_file(input));
  return chosen;
}

std::vector<std::string> input_warnings(const ModelInput& input, Command command) {
  const std::set<std::string> chosen = chosen_keys(input);
  const auto is_given = [&](const char* name) { return input.written.count(name) + input.overridden.count(name) > 0; };
  // A resolved model keeps the epoch beside the times that were counted from it.
  const bool keeps_epoch = input.written.count("feeding.epoch") > 0 && input.written.count("feeding.times") > 0;
  const Situation situation{input.model, command, is_given("disk.base_density"), input.dated_times || keeps_epoch};

  std::vector<std::pair<std::string, std::vector<std::string>>> by_reason;
  Model model;
  for (const Key& key : keys_of(model)) {
    const std::string reason = chosen.count(key.name) > 0 ? key.use.why_not(situation) : "";
    if (reason.empty()) continue;
    auto group =
        std::find_if(by_reason.begin(), by_reason.end(), [&](const auto& entry) { return entry.first == reason; });
    if (group == by_reason.end()) group = by_reason.insert(group, {reason, {}});
    group->second.push_back(key.name);
  }
  std::vector<std::string> warnings = input.warnings;
  for (const auto& [reason, names] : by_reason) {
    warnings.push_back(fmt::format("{} no effect here, because {}", listed(names), reason));
  }
  return warnings;
}

KeyNotes idle_key_notes(const Model& model, Command command) {
  Model copy = model;
  KeyNotes notes;
  for (const Key& key : keys_of(copy)) {
    if (!key.binding.toml().empty() && !key.use.why_not({model, command}).empty()) notes[key.name] = "not in force";
  }
  return notes;
}

}  // namespace flaredisk
