#include "core/units.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <utility>
#include <vector>

#include "core/constants.hpp"
#include "core/errors.hpp"

namespace flaredisk {
namespace {

using Powers = decltype(Unit::powers);
constexpr Powers mass{1, 0, 0, 0, 0};
constexpr Powers length{0, 1, 0, 0, 0};
constexpr Powers duration{0, 0, 1, 0, 0};
constexpr Powers temperature{0, 0, 0, 1, 0};
constexpr Powers angle{0, 0, 0, 0, 1};
constexpr Powers force{1, 1, -2, 0, 0};
constexpr Powers energy{1, 2, -2, 0, 0};
constexpr Powers power{1, 2, -3, 0, 0};

struct NamedUnit {
  Unit unit;
  std::vector<std::string_view> names;  // in lower case, without underscores
};

const std::vector<NamedUnit>& named_units() {
  static const std::vector<NamedUnit> units = {
      {{1.0, mass}, {"kg", "kilogram", "kilograms"}},
      {{1e-3, mass}, {"g", "gram", "grams"}},
      {{constants::solar_mass, mass}, {"msun", "msol", "msolar", "solmass", "solarmass"}},
      {{1.0, length}, {"m", "meter", "meters", "metre", "metres"}},
      {{1e-2, length}, {"cm"}},
      {{1e-3, length}, {"mm"}},
      {{1e-6, length}, {"um", "\u00b5m", "\u03bcm", "micron", "microns"}},
      {{1e-9, length}, {"nm"}},
      {{1e-10, length}, {"angstrom", "angstroms", "aa", "\u00c5", "\u212b"}},
      {{1e3, length}, {"km"}},
      {{constants::parsec, length}, {"pc", "parsec", "parsecs"}},
      {{1e3 * constants::parsec, length}, {"kpc"}},
      {{1.0, force}, {"n", "newton"}},
      {{1e-5, force}, {"dyn", "dyne"}},
      {{1.0, energy}, {"j", "joule"}},
      {{1e-7, energy}, {"erg", "ergs"}},
      {{1.0, power}, {"w", "watt", "watts"}},
      {{constants::solar_luminosity, power}, {"lsun", "lsol", "lsolar", "sollum"}},
      {{constants::solar_radius, length}, {"rsun", "rsol", "rsolar", "solrad", "solarradius"}},
      {{1.495978707e11, length}, {"au"}},
      {{1.0, duration}, {"s", "sec", "second", "seconds"}},
      {{60.0, duration}, {"min", "minute", "minutes"}},
      {{3600.0, duration}, {"h", "hr", "hour", "hours"}},
      {{constants::day, duration}, {"d", "day", "days"}},
      {{7.0 * constants::day, duration}, {"wk", "week", "weeks"}},
      {{constants::year, duration}, {"yr", "yrs", "y", "a", "year", "years"}},
      {{1e3 * constants::year, duration}, {"kyr"}},
      {{1e6 * constants::year, duration}, {"myr"}},
      {{1.0, temperature}, {"k", "kelvin"}},
      {{1e3, temperature}, {"kk"}},
      {{1.0, angle}, {"rad", "radian", "radians"}},
      {{constants::degree, angle}, {"deg", "degree", "degrees"}},
      {{constants::degree / 60.0, angle}, {"arcmin"}},
  };
  return units;
}

bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

bool is_in_name(char letter) {
  const auto byte = static_cast<unsigned char>(letter);
  return std::isalpha(byte) != 0 || letter == '_' || byte >= 0x80;
}

// Spells typeset signs in ASCII, and drops the space at both ends.
std::string plain(std::string_view text) {
  static const std::vector<std::pair<std::string_view, std::string_view>> signs = {
      {"\u00a0", " "}, {"\u2009", " "}, {"\u202f", " "}, {"\t", " "},  {"−", "-"},   {"⁻", "-"},        {"¹", "1"},
      {"²", "2"},      {"³", "3"},      {"·", " "},      {"☉", "sun"}, {"⊙", "sun"}, {"\\odot", "sun"}, {"°", "deg"}};
  std::string result;
  while (!text.empty()) {
    const auto sign = std::find_if(signs.begin(), signs.end(),
                                   [&](const auto& pair) { return text.substr(0, pair.first.size()) == pair.first; });
    result += sign == signs.end() ? text.substr(0, 1) : sign->second;
    text.remove_prefix(sign == signs.end() ? 1 : sign->first.size());
  }
  result.erase(result.find_last_not_of(' ') + 1);
  return result.erase(0, result.find_first_not_of(' '));
}

// Reads a text from left to right.
class Cursor {
 public:
  explicit Cursor(std::string_view text) : rest_(text) {}
  std::string_view rest() const { return rest_; }
  char peek(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : '\0'; }
  bool skip(std::string_view word) {
    const bool found = rest_.substr(0, word.size()) == word;
    if (found) rest_.remove_prefix(word.size());
    return found;
  }
  void skip_any(std::string_view letters) { take(std::min(rest_.find_first_not_of(letters), rest_.size())); }
  std::string take(std::size_t count) {
    std::string taken(rest_.substr(0, count));
    rest_.remove_prefix(taken.size());
    return taken;
  }
  std::string take_sign() { return !skip("+") && skip("-") ? "-" : ""; }
  std::string take_digits() {
    std::string digits;
    while (is_digit(peek())) {
      digits += take(1);
      if (is_digit(peek(1))) skip("_");
    }
    return digits;
  }

 private:
  std::string_view rest_;
};

std::optional<Unit> unit_named(const std::string& name, std::optional<double> equatorial_radius) {
  // Letter case is free, but a lone M or G more likely means a solar mass or a gauss than a metre or a gram.
  if (name == "M" || name == "G") return std::nullopt;
  std::string folded;
  for (const char letter : name) {
    if (letter != '_') folded += static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  }
  if (folded == "req" && equatorial_radius) return Unit{*equatorial_radius, length};
  for (const NamedUnit& known : named_units()) {
    if (std::find(known.names.begin(), known.names.end(), folded) != known.names.end()) return known.unit;
  }
  return std::nullopt;
}

// The 2, ^-2, **2 or ^{-2} after a name.
std::optional<int> take_power(Cursor& cursor) {
  const bool marked = cursor.skip("^") || cursor.skip("**");
  const bool bracketed = marked && (cursor.skip("(") || cursor.skip("{"));
  if (!marked && cursor.peek() != '-' && !is_digit(cursor.peek())) return 1;
  const bool negative = !cursor.take_sign().empty();
  const std::string digits = cursor.take_digits();
  if (digits.size() != 1 || (bracketed && !cursor.skip(")") && !cursor.skip("}"))) return std::nullopt;
  return (negative ? -1 : 1) * (digits[0] - '0');
}

std::optional<Unit> read_unit(std::string_view text, std::optional<double> equatorial_radius) {
  const std::string ascii = plain(text);
  Cursor cursor(ascii);
  Unit product;
  double divisor = 1.0;  // kept apart, so that Msun/yr and Msun yr-1 agree bit for bit
  while (!cursor.rest().empty()) {
    cursor.skip_any(" *.");
    const bool divides = cursor.skip("/") || cursor.skip("per ");
    cursor.skip_any(" ");
    cursor.skip("u.");  // as in astropy's 14.5 * u.Msun
    std::string name;
    while (is_in_name(cursor.peek())) name += cursor.take(1);
    const std::optional<Unit> factor = unit_named(name, equatorial_radius);
    const std::optional<int> written_power = take_power(cursor);
    if (!factor || !written_power) return std::nullopt;
    const int exponent = divides ? -*written_power : *written_power;
    (exponent < 0 ? divisor : product.in_si) *= std::pow(factor->in_si, std::abs(exponent));
    for (std::size_t i = 0; i < product.powers.size(); ++i) product.powers[i] += exponent * factor->powers[i];
  }
  product.in_si /= divisor;
  return product;
}

std::string dimension_name(const Powers& powers) {
  static const std::vector<std::pair<Powers, std::string>> names = {{mass, "a mass"},
                                                                    {length, "a length"},
                                                                    {duration, "a time"},
                                                                    {temperature, "a temperature"},
                                                                    {angle, "an angle"},
                                                                    {energy, "a torque"},
                                                                    {power, "a luminosity"},
                                                                    {{1, 0, -1, 0, 0}, "a mass per time"},
                                                                    {{1, -2, 0, 0, 0}, "a mass per area"},
                                                                    {{1, -3, 0, 0, 0}, "a mass per volume"}};
  for (const auto& [known, name] : names) {
    if (known == powers) return name;
  }
  return "another kind of quantity";
}

}  // namespace

Unit parse_unit(std::string_view text, std::optional<double> equatorial_radius) {
  if (const auto unit = read_unit(text, equatorial_radius)) return *unit;
  throw InputError(fmt::format("unknown unit '{}'", text));
}

Unit parse_unit_like(std::string_view text, std::string_view like, std::optional<double> equatorial_radius) {
  const Powers wanted = parse_unit(like, equatorial_radius).powers;
  const std::optional<Unit> unit = read_unit(text, equatorial_radius);
  if (unit && unit->powers == wanted) return *unit;
  if (wanted == Powers{}) throw InputError(fmt::format("expected a pure number, but '{}' follows it", text));
  const std::string found =
      unit ? fmt::format("'{}' is {}", text, dimension_name(unit->powers)) : fmt::format("unknown unit '{}'", text);
  throw InputError(fmt::format("{}; expected {}, in a unit such as {}", found, dimension_name(wanted), like));
}

Quantity parse_quantity(std::string_view text) {
  const std::string ascii = plain(text);
  Cursor cursor(ascii);
  std::string digits = cursor.take_sign();
  digits += cursor.take_digits();
  if (cursor.skip(".")) digits += "." + cursor.take_digits();
  if (cursor.peek() == ',' && is_digit(cursor.peek(1))) {
    throw InputError(fmt::format("'{}' has a decimal comma or a thousands separator; write 1234.5", ascii));
  }
  // The d of 1d-8 is Fortran's exponent, and that of 80d is a day.
  const bool signed_exponent = cursor.peek(1) == '-' || cursor.peek(1) == '+';
  if (std::string_view("eEdD").find(cursor.peek()) != std::string_view::npos &&
      is_digit(cursor.peek(signed_exponent ? 2 : 1))) {
    cursor.take(1);
    digits += "e" + cursor.take_sign();
    digits += cursor.take_digits();
  }
  double number = 0.0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), number).ec != std::errc{}) {
    throw InputError(ascii.empty() ? "the number is missing" : fmt::format("'{}' is not a finite number", ascii));
  }
  cursor.skip_any(" ");
  if (is_digit(cursor.peek()) || cursor.peek() == ',') {
    throw InputError(fmt::format("'{}' is not one number; write it without thousands separators", ascii));
  }
  return {number, std::string(cursor.rest())};
}

double to_si(std::string_view text, std::string_view bare_unit) {
  const Quantity quantity = parse_quantity(text);
  return quantity.number * parse_unit_like(quantity.unit.empty() ? bare_unit : quantity.unit, bare_unit).in_si;
}

}  // namespace flaredisk
