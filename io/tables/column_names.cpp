#include "io/tables/column_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <optional>
#include <tuple>

#include "core/errors.hpp"
#include "core/units.hpp"
#include "io/model/spelling.hpp"
#include "io/tables/calendar.hpp"

namespace flaredisk {
namespace {

constexpr auto none = std::string::npos;

// $\Sigma_{0}$ becomes Sigma_0.
std::string without_latex(std::string text) {
  const auto is_markup = [](char letter) { return letter == '$' || letter == '\\' || letter == '{' || letter == '}'; };
  text.erase(std::remove_if(text.begin(), text.end(), is_markup), text.end());
  return text;
}

std::string folded(const std::string& text) {
  std::string result = lower_case(text);
  std::replace_if(
      result.begin(), result.end(), [](char letter) { return letter == '_' || letter == '-'; }, ' ');
  return result;
}

// The "since the outburst" of "time since the outburst [d]", but no word that makes it another quantity.
bool only_describes(const std::string& words) {
  const std::string text = folded(words);
  if (text.find_first_not_of("abcdefghijklmnopqrstuvwxyz ") != none) return false;
  for (const std::string& word : split(text, ' ')) {
    for (const char* start :
         {"err", "unc", "sig", "std", "log", "ln", "min", "max", "low", "upp", "high", "step", "per"}) {
      if (starts_with(word, start)) return false;
    }
  }
  return true;
}

struct Claim {
  bool has_fitting_unit;
  std::size_t name_length;
  std::size_t preference;  // the name's place in the column's list
  const Column* column;
  Heading heading;
};

// The column that a cell names best. Of "flux" and "flux error", the cell "flux_error [Jy]" names the second.
std::optional<Claim> claim_of(const std::string& written, std::size_t index, const std::vector<Column>& columns) {
  const std::string cell = without_latex(written);
  const std::string text = folded(cell);
  std::optional<Claim> best;
  for (const Column& column : columns) {
    for (std::size_t place = 0; place < column.names.size(); ++place) {
      const std::string& name = column.names[place];
      if (!starts_with(text, name) || std::isalnum(static_cast<unsigned char>(text[name.size()])) != 0) continue;
      const std::string rest = cell.substr(name.size());
      const bool is_dated = column.kind == ColumnKind::time && calendar_named(cell);
      const std::string unit = is_dated ? "" : unit_in(rest);
      const bool fits = suits(unit, column);
      // With other words after it, the name of a column that can be done without may well mean something else.
      if (!fits && column.is_optional && trimmed(rest).find_first_of("[(") != 0) continue;
      if (best && std::tie(best->has_fitting_unit, best->name_length) >= std::make_tuple(fits, name.size())) continue;
      best = Claim{fits, name.size(), place, &column, {index, cell, unit}};
    }
  }
  return best;
}

const std::string& role_of(const Column& column) {
  return column.instead_of.empty() ? column.label : column.instead_of;
}

}  // namespace

NamedColumns name_columns(const Cells& header, const std::vector<Column>& columns) {
  std::vector<Claim> claims;
  for (std::size_t index = 0; index < header.size(); ++index) {
    if (std::optional<Claim> claim = claim_of(header[index], index, columns)) claims.push_back(std::move(*claim));
  }
  const auto rank = [](const Claim& claim) {
    return std::tuple(!claim.has_fitting_unit, claim.column, claim.preference);
  };
  std::stable_sort(claims.begin(), claims.end(), [&](const Claim& a, const Claim& b) { return rank(a) < rank(b); });

  NamedColumns named;
  std::map<std::string, const Claim*> roles;
  for (const Claim& claim : claims) {
    const Column& column = *claim.column;
    if (!column.only_with.empty() && named.headings.count(column.only_with) == 0) {
      named.outranked[claim.heading.index] =
          fmt::format("it counts only beside a column '{}' that is used", column.only_with);
    } else if (const auto [holder, is_new] = roles.emplace(role_of(column), &claim); is_new) {
      named.headings.emplace(column.label, claim.heading);
    } else if (rank(*holder->second) == rank(claim)) {
      named.repeated.push_back(column.label);
    } else if (claim.has_fitting_unit) {
      named.outranked[claim.heading.index] = fmt::format("'{}' is used in its place", holder->second->heading.text);
    }
  }
  for (const Column& column : columns) {
    const bool is_needed = !column.is_optional && column.instead_of.empty();
    if (is_needed && roles.count(column.label) == 0) named.missing.push_back(column.label);
  }
  return named;
}

std::string example_header(const std::vector<Column>& columns) {
  std::string header;
  for (const Column& column : columns) {
    if (column.is_optional || !column.instead_of.empty()) continue;
    header += (header.empty() ? "" : ",") + column.label + (column.unit.empty() ? "" : " [" + column.unit + "]");
  }
  return header;
}

std::string unit_in(const std::string& text) {
  std::string unit = without_latex(text);
  unit.erase(0, unit.find_first_not_of(" _/,"));
  const std::size_t open = unit.find_first_of("[(");
  if (open != none && only_describes(unit.substr(0, open))) unit.erase(0, unit.find_first_not_of(" _/[(", open));
  // The bracket that closes erg / (s cm2) stays.
  const auto count = [&](char bracket) { return std::count(unit.begin(), unit.end(), bracket); };
  while (!unit.empty() &&
         (unit.back() == ' ' || unit.back() == ']' || (unit.back() == ')' && count(')') > count('(')))) {
    unit.pop_back();
  }
  if (starts_with(unit, "in ")) unit = trimmed(unit.substr(3));
  const std::string word = lower_case(unit);
  return is_blank(unit) || word == "none" || word == "dimensionless" ? "" : unit;
}

bool is_unconverted(const std::string& unit) { return unit == "mag" || unit == "%"; }

bool is_counts(const std::string& unit) {
  const std::string word = lower_case(unit.substr(0, unit.find_first_of("/ ")));
  const std::vector<std::string> words{"adu", "count", "counts", "ct", "cts", "e-", "electron", "electrons"};
  return std::find(words.begin(), words.end(), word) != words.end();
}

void check_unit(const std::string& unit, const Column& column) {
  if (unit.empty()) return;
  if (column.kind == ColumnKind::text) throw InputError(fmt::format("the {} takes no unit", column.label));
  if (column.kind == ColumnKind::time && calendar_named(unit)) return;
  const ScaledUnit scaled = split_scale(unit);
  if (column.kind == ColumnKind::any_unit) {
    if (!is_unconverted(scaled.unit) && !is_counts(scaled.unit)) parse_unit(scaled.unit);
  } else if (is_unconverted(column.unit)) {
    if (lower_case(scaled.unit) == column.unit) return;
    throw InputError(fmt::format("the {} must be in {}, not '{}'", column.label, column.unit, unit));
  } else if (scaled.unit.empty() && !column.unit.empty()) {
    throw InputError(fmt::format("the scale '{}' needs its unit, as in [{} {}]", unit, unit, column.unit));
  } else {
    parse_unit_like(scaled.unit, column.unit);
  }
}

bool suits(const std::string& unit, const Column& column) {
  try {
    check_unit(unit, column);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace flaredisk
