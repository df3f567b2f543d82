#include "io/light/measurement_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/errors.hpp"
#include "io/light/light_inputs.hpp"
#include "io/model/spelling.hpp"

namespace flaredisk {
namespace {

using Names = std::vector<std::string>;

struct KnownValue {
  ValueColumn column;
  Names names;
};

const std::vector<KnownValue>& known_values() {
  static const std::vector<KnownValue> values{
      {{Measured::magnitude, "magnitude"}, {"magnitude", "mag", "magpsf", "psfmag"}},
      {{Measured::flux, "flux"}, {"flux", "flux density", "fnu", "f nu", "flam", "f lambda", "flambda"}},
      {{Measured::polarization, "polarization"}, {"polarization", "polarisation", "pol", "p"}},
      {{Measured::equivalent_width, "equivalent_width"}, {"equivalent width", "ew", "eqw"}}};
  return values;
}

Names error_names(const Names& names) {
  Names result;
  for (const std::string& name : names) {
    for (const char* form : {"{} error", "{} err", "{}err", "{}error", "{} unc", "{} uncertainty", "e {}", "e{}", "d{}",
                             "err {}", "error {}", "sigma {}", "sig{}", "{} sigma"}) {
      result.push_back(fmt::format(fmt::runtime(form), name));
    }
  }
  return result;
}

Column optional(const std::string& label, Names names, ColumnKind kind, const std::string& unit = "") {
  return {label, std::move(names), unit, kind, true};
}

std::vector<Column> context_columns() {
  return {optional("time", {"time", "mjd", "hmjd", "bmjd", "bjd", "hjd", "jd", "t", "julian date", "date", "year"},
                   ColumnKind::time, "d"),
          optional("band", {"band", "filter", "passband", "filtercode"}, ColumnKind::text),
          optional("wavelength", {"wavelength", "lambda", "wave", "wl", "lam", "frequency", "freq", "nu"},
                   ColumnKind::any_unit),
          optional("line", {"line"}, ColumnKind::text),
          optional("inclination", {"inclination"}, ColumnKind::quantity, "deg"),
          optional("error", {"error", "err", "uncertainty", "unc", "sigma"}, ColumnKind::any_unit)};
}

void add_value(MeasurementColumns& columns, const ValueColumn& value, const Names& names, const std::string& rival) {
  columns.values.push_back(value);
  std::vector<Column>& list = columns.layout.columns;
  list.push_back({value.label, names, "", ColumnKind::any_unit, false, rival});
  list.push_back({error_label(value.label), error_names(names), "", ColumnKind::any_unit, true, "", value.label});
}

struct Role {
  std::string label, heading, unit;
};

Role parse_role(const std::string& item) {
  const std::size_t open = item.find('['), equals = std::min(item.find('='), open);
  Role role{trimmed(item.substr(0, equals)), "", ""};
  if (equals < open) role.heading = lower_case(trimmed(item.substr(equals + 1, open - equals - 1)));
  std::replace(role.heading.begin(), role.heading.end(), '_', ' ');
  std::replace(role.heading.begin(), role.heading.end(), '-', ' ');
  if (open != std::string::npos) role.unit = trimmed(item.substr(open + 1, item.rfind(']') - open - 1));
  for (const KnownValue& known : known_values()) {
    const bool is_alias = std::count(known.names.begin(), known.names.end(), lower_case(role.label)) > 0;
    if (is_alias) role.label = known.column.label;
  }
  if (role.label == "err") role.label = "error";
  const Names calendars{"mjd", "jd", "hjd", "bjd", "date"};
  if (std::count(calendars.begin(), calendars.end(), lower_case(role.label)) > 0) {
    role = {"time", role.heading, role.unit.empty() ? role.label : role.unit};
  }
  return role;
}

void add_named_values(MeasurementColumns& columns, const std::vector<Role>& roles) {
  for (const Role& role : roles) {
    const auto is_it = [&](const KnownValue& known) { return known.column.label == role.label; };
    const auto known = std::find_if(known_values().begin(), known_values().end(), is_it);
    if (known != known_values().end()) add_value(columns, known->column, known->names, "");
    if (is_standard_band(role.label)) {
      add_value(columns, {Measured::magnitude, role.label, role.label}, {role.heading}, "");
    }
  }
}

void place(MeasurementColumns& columns, const Role& role, bool is_by_order) {
  std::vector<Column>& list = columns.layout.columns;
  if (role.label == "_" && is_by_order) {
    list.push_back(optional(fmt::format("_{}", list.size()), {}, ColumnKind::text));
    return columns.layout.without_header.push_back(list.back().label);
  }
  const auto column =
      std::find_if(list.begin(), list.end(), [&](const Column& one) { return one.label == role.label; });
  if (column == list.end()) {
    throw InputError(fmt::format(
        "'{}' is no column's role; the roles are time, band, wavelength, line, magnitude, flux, polarization, "
        "equivalent_width, a band's name, error, any of the values with _error, and _ to skip one",
        role.label));
  }
  if (std::count(columns.named.begin(), columns.named.end(), role.label) > 0) {
    throw InputError(fmt::format("'{}' is given twice", role.label));
  }
  columns.named.push_back(role.label);
  columns.stated_units[role.label] = role.unit;
  if (is_by_order) {
    columns.layout.without_header.push_back(role.label);
  } else if (!role.heading.empty()) {
    // A name that the user gives to one role is no other's.
    for (Column& other : list)
      other.names.erase(std::remove(other.names.begin(), other.names.end(), role.heading), other.names.end());
    column->names = {role.heading};
  }
}

}  // namespace

MeasurementColumns measurement_columns(const std::string& roles) {
  std::vector<Role> given;
  if (!trimmed(roles).empty()) {
    for (const std::string& item : split(roles, ',')) given.push_back(parse_role(item));
  }
  const bool is_by_order = !given.empty() && roles.find('=') == std::string::npos;
  MeasurementColumns columns;
  add_named_values(columns, given);
  if (columns.values.empty() && is_by_order) throw InputError("the columns name no magnitude, flux or other value");
  const bool takes_any = columns.values.empty();
  for (const KnownValue& known : known_values()) {
    if (takes_any) add_value(columns, known.column, known.names, columns.values.empty() ? "" : "magnitude");
  }
  for (const Column& column : context_columns()) columns.layout.columns.push_back(column);
  for (const Role& role : given) place(columns, role, is_by_order);
  columns.layout.ignores_header = columns.layout.allows_further_numbers = is_by_order;
  return columns;
}

}  // namespace flaredisk
