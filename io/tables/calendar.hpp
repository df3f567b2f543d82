// The ways in which a column of numbers counts dates.
#pragma once

#include <optional>
#include <string>

namespace flaredisk {

struct Calendar {
  enum class Count { mjd, julian_date, year, by_size };
  Count count;
  double offset = 0.0;  // the 2450000 of "JD - 2450000"

  // Throws InputError unless the date lies in the years 1800 to 2200.
  double mjd(double number) const;
  std::string name() const;
};

// From a heading such as "MJD", "start (JD-2450000)", "date" or "decimal year". "time [yr]" names none.
std::optional<Calendar> calendar_named(const std::string& heading);

// The one in which this number is a date of modern astronomy.
std::optional<Calendar> calendar_that_fits(double number);

}  // namespace flaredisk
