#include "core/dates.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <optional>

#include "core/constants.hpp"
#include "core/errors.hpp"
#include "core/text_cursor.hpp"
#include "core/units.hpp"

namespace flaredisk {
namespace {

constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz";

// Counts from March, so that the leap day ends a year.
long mjd_of_day(long year, long month, long day) {
  const long years = month <= 2 ? year - 1 : year;
  return 365 * years + years / 4 - years / 100 + years / 400 + (153 * ((month + 9) % 12) + 2) / 5 + day - 678882;
}

bool is_in_calendar(double mjd) { return mjd >= mjd_of_day(1, 1, 1) && mjd < mjd_of_day(10000, 1, 1); }

std::string folded(std::string_view text) {
  std::string result = plain_text(text);
  for (char& letter : result) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  return result;
}

std::optional<int> take_whole(TextCursor& cursor, std::size_t fewest_digits, std::size_t most_digits) {
  TextCursor ahead = cursor;
  const std::string digits = ahead.take_any("0123456789");
  if (digits.size() < fewest_digits || digits.size() > most_digits) return std::nullopt;
  cursor = ahead;
  return std::stoi(digits);
}

std::optional<int> take_month_name(TextCursor& cursor) {
  constexpr std::array<std::string_view, 12> names = {"january",   "february", "march",    "april",
                                                      "may",       "june",     "july",     "august",
                                                      "september", "october",  "november", "december"};
  TextCursor ahead = cursor;
  const std::string word = ahead.take_any(letters);
  for (std::size_t index = 0; index < names.size(); ++index) {
    if (word.size() < 3 || names[index].substr(0, word.size()) != word) continue;
    cursor = ahead;
    return static_cast<int>(index) + 1;
  }
  return std::nullopt;
}

struct Day {
  int year, month, day;
};

// Only the orders that cannot be mistaken: the year comes first, or the month is a word.
std::optional<Day> take_day(TextCursor& cursor) {
  const auto gap = [&] { return !cursor.take_any("-/., ").empty(); };
  std::optional<int> year = take_whole(cursor, 4, 4);
  std::optional<int> month;
  std::optional<int> day;
  if (year) {
    const bool spaced = cursor.peek() == ' ';
    if (!gap()) return std::nullopt;
    month = take_month_name(cursor);
    if (!month && !spaced) month = take_whole(cursor, 1, 2);
    if (gap()) day = take_whole(cursor, 1, 2);
  } else {
    day = take_whole(cursor, 1, 2);
    if (day) gap();
    month = take_month_name(cursor);
    if (!day && gap()) day = take_whole(cursor, 1, 2);
    if (gap()) year = take_whole(cursor, 4, 4);
  }
  if (!year || !month || !day) return std::nullopt;
  return Day{*year, *month, *day};
}

double take_fraction(TextCursor& cursor) {
  if (!is_digit(cursor.peek(1)) || !cursor.skip(".")) return 0.0;
  return parse_quantity("0." + cursor.take_any("0123456789").substr(0, 20)).number;
}

// The rest of a date, in days: nothing, ".25", "T06:00" or " 08:00:00.0+02:00".
std::optional<double> time_of_day(TextCursor cursor) {
  double seconds = take_fraction(cursor) * constants::day;
  if (seconds == 0.0 && !cursor.take_any("t ").empty() && is_digit(cursor.peek())) {
    const int hour = take_whole(cursor, 1, 2).value_or(99);
    const int minute = cursor.skip(":") ? take_whole(cursor, 2, 2).value_or(99) : 99;
    const bool has_seconds = cursor.skip(":");
    const int second = has_seconds ? take_whole(cursor, 2, 2).value_or(99) : 0;
    if (hour > 23 || minute > 59 || second > 60) return std::nullopt;
    seconds = 3600.0 * hour + 60.0 * minute + second + (has_seconds ? take_fraction(cursor) : 0.0);
    cursor.skip_any(" ");
    if (cursor.peek() == '+' || cursor.peek() == '-') {
      const double sign = cursor.take_sign().empty() ? 1.0 : -1.0;
      const int hours = take_whole(cursor, 2, 2).value_or(99);
      const int minutes = cursor.skip(":") ? take_whole(cursor, 2, 2).value_or(99) : 0;
      if (hours > 14 || minutes > 59) return std::nullopt;
      seconds -= sign * (3600.0 * hours + 60.0 * minutes);
    }
  }
  cursor.skip_any(" ");
  const std::string_view zone = cursor.rest();
  if (!zone.empty() && zone != "z" && zone != "ut" && zone != "utc") return std::nullopt;
  return seconds / constants::day;
}

// What to add to the number after "MJD" or "JD".
std::optional<double> take_day_count(TextCursor& cursor) {
  if (cursor.skip("mjd")) return 0.0;
  if (cursor.skip("jd") || cursor.skip("hjd") || cursor.skip("bjd")) return -julian_date_of_mjd_zero;
  return std::nullopt;
}

[[noreturn]] void refuse(std::string_view text, std::string_view cause) {
  throw InputError(
      fmt::format("'{}' {}; write a date as 1998-07-06, MJD 51000 or JD 2451000.5", plain_text(text), cause));
}

double calendar_date(std::string_view text) {
  const std::string lower = folded(text);
  TextCursor cursor(lower);
  const std::optional<Day> date = take_day(cursor);
  if (!date)
    refuse(text, is_digit(lower[0]) && !is_digit(lower[2]) ? "may have the day or the month first" : "is not a date");
  const bool has_month = date->year >= 1 && date->month >= 1 && date->month <= 12 && date->day >= 1;
  const long midnight = has_month ? mjd_of_day(date->year, date->month, date->day) : 0;
  if (!has_month || midnight >= mjd_of_day(date->year + date->month / 12, date->month % 12 + 1, 1)) {
    refuse(text, "is not a day of the calendar");
  }
  const std::optional<double> time = time_of_day(cursor);
  if (!time) refuse(text, "has no valid time of day");
  return static_cast<double>(midnight) + *time;
}

}  // namespace

bool is_written_as_date(std::string_view text) {
  const std::string lower = folded(text);
  TextCursor cursor(lower);
  if (take_day_count(cursor)) return cursor.take_any(" =:").size() < 4 && is_digit(cursor.peek());
  if (TextCursor ahead = cursor; take_day(ahead)) return true;
  // Three numbers, as in 01/02/2010.
  for (int part = 0; part < 2; ++part) {
    if (!take_whole(cursor, 1, 4) || cursor.take_any("-/.").size() != 1) return false;
  }
  return is_digit(cursor.peek());
}

double parse_mjd(std::string_view text) {
  const std::string lower = folded(text);
  TextCursor cursor(lower);
  const std::optional<double> offset = take_day_count(cursor);
  if (!offset && is_written_as_date(text)) return calendar_date(text);
  if (offset) cursor.skip_any(" =:");
  if (!is_digit(cursor.peek(cursor.peek() == '-' || cursor.peek() == '+' ? 1 : 0))) refuse(text, "is not a date");
  const Quantity days = parse_quantity(cursor.rest());
  if (!days.unit.empty()) refuse(text, "is not a date");
  if (!offset && days.number >= 1800.0 && days.number <= 2200.0) refuse(text, "may be a year or an MJD");
  if (!offset && days.number >= 1e6) refuse(text, "is too large for an MJD");
  const double mjd = days.number + offset.value_or(0.0);
  if (!is_in_calendar(mjd)) refuse(text, "is outside the years 1 to 9999");
  return mjd;
}

double mjd_of_year(double year) {
  if (!(year >= 1.0 && year < 10000.0)) throw InputError(fmt::format("{} is not a calendar year", year));
  const auto whole = static_cast<long>(year);
  const auto start = static_cast<double>(mjd_of_day(whole, 1, 1));
  return start + (year - static_cast<double>(whole)) * (static_cast<double>(mjd_of_day(whole + 1, 1, 1)) - start);
}

std::string date_text(double mjd) {
  const double seconds = std::round(mjd * constants::day);
  const double midnight = std::floor(seconds / constants::day);
  if (!is_in_calendar(midnight)) return fmt::format("MJD {:g}", mjd);
  const auto day = static_cast<long>(midnight);
  long year = (day - mjd_of_day(1, 1, 1)) / 366 + 1;
  while (mjd_of_day(year + 1, 1, 1) <= day) ++year;
  long month = 12;
  while (mjd_of_day(year, month, 1) > day) --month;
  std::string text = fmt::format("{:04}-{:02}-{:02}", year, month, day - mjd_of_day(year, month, 1) + 1);
  const auto second = static_cast<long>(seconds - midnight * constants::day);
  if (second > 0) text += fmt::format("T{:02}:{:02}:{:02}", second / 3600, second / 60 % 60, second % 60);
  return text;
}

}  // namespace flaredisk
