// Numbers and units as people type them. Each function throws InputError, in one line, for text that it cannot read.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>

namespace flaredisk {

struct Unit {
  double in_si = 1.0;
  std::array<int, 5> powers{};  // of mass, length, time, temperature and angle
};

// Reads SI, cgs and astropy's spellings: "Msun/yr", "solMass / yr", "g cm^-2". "Req" needs `equatorial_radius`.
Unit parse_unit(std::string_view text, std::optional<double> equatorial_radius = {});

// The same, for a unit that must measure the same thing as `like`.
Unit parse_unit_like(std::string_view text, std::string_view like, std::optional<double> equatorial_radius = {});

struct Quantity {
  double number;     // finite
  std::string unit;  // empty for a bare number
};

// Splits "1d-8 Msun/yr" or "4.7×10³⁶ g cm2/s2".
Quantity parse_quantity(std::string_view text);

struct ScaledUnit {
  int exponent;      // of ten; 0 without a scale
  std::string unit;  // not checked
};

// Splits the "10^36 g cm2/s2" or "1e-9 Msun/yr" that heads a column. Never throws.
ScaledUnit split_scale(std::string_view text);

// A quantity that measures the same thing as `bare_unit`, which is also the unit of a bare number.
double to_si(std::string_view text, std::string_view bare_unit);

}  // namespace flaredisk
