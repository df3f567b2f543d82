// Dates as modified Julian dates (MJD), in the Gregorian calendar. Days have 86,400 s, and time scales are not told
// apart.
#pragma once

#include <string>
#include <string_view>

namespace flaredisk {

inline constexpr double julian_date_of_mjd_zero = 2400000.5;

// Reads "1998-07-06", "1998-07-06T12:00", "1998 Jul 6", "MJD 51000", "JD 2451000.5", or a bare number as an MJD.
// Throws InputError, also for a bare number that looks like a calendar year or a JD.
double parse_mjd(std::string_view text);

// Whether the text is written as a date, valid or not, rather than as a number or a quantity.
bool is_written_as_date(std::string_view text);

// 2001.5 is half way through the year 2001. Throws InputError outside the years 1 to 9999.
double mjd_of_year(double year);

// "1998-07-06", or "1998-07-06T12:00:00" to the nearest second. Outside the years 1 to 9999, "MJD 1e+09".
std::string date_text(double mjd);

}  // namespace flaredisk
