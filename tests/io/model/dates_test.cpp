#include "core/dates.hpp"

#include "tests/io/model/model_checks.hpp"

namespace flaredisk {
namespace {

TEST(Dates, SpellingsOfOneDayAgree) {
  for (const char* text :
       {"1998-07-06", "1998/7/6", "1998-07-06T00:00:00Z", "1998-07-06 02:00+02:00", "1998 Jul 6", "6 July 1998",
        "Jul. 6, 1998", "06-Jul-1998", "MJD 51000", "mjd51000", "JD 2451000.5", "51000"}) {
    EXPECT_EQ(parse_mjd(text), 51000.0) << text;
  }
}

TEST(Dates, KnownDays) {
  EXPECT_EQ(parse_mjd("1858-11-17"), 0.0);
  EXPECT_EQ(parse_mjd("2000-01-01T12:00"), 51544.5);
  EXPECT_EQ(parse_mjd("2000 Jan 1.25"), 51544.25);
  EXPECT_EQ(parse_mjd("2000-03-01") - parse_mjd("2000-02-28"), 2.0);
  EXPECT_EQ(parse_mjd("1900-03-01") - parse_mjd("1900-02-28"), 1.0);
  EXPECT_EQ(mjd_of_year(2000.5), 51544.0 + 183.0);
  EXPECT_EQ(date_text(51544.5), "2000-01-01T12:00:00");
  EXPECT_EQ(date_text(51543.9999999), "2000-01-01");
  EXPECT_EQ(date_text(1e9), "MJD 1e+09");
}

TEST(Dates, TextReadsBack) {
  for (int mjd = -678575; mjd < 2973484; mjd += 997) ASSERT_EQ(parse_mjd(date_text(mjd + 0.75)), mjd + 0.75);
}

TEST(Dates, NamesTheCause) {
  const std::vector<std::pair<const char*, const char*>> cases = {{"2001-02-29", "not a day of the calendar"},
                                                                  {"2001-13-01", "not a day of the calendar"},
                                                                  {"01/02/2010", "day or the month first"},
                                                                  {"2001-01-01T25:00", "no valid time"},
                                                                  {"2001.5", "a year or an MJD"},
                                                                  {"2451000.5", "too large for an MJD"},
                                                                  {"JD 51000", "outside the years"},
                                                                  {"", "not a date"},
                                                                  {"5 yr", "not a date"},
                                                                  {"2001-05", "not a date"}};
  for (const auto& test : cases) {
    EXPECT_THAT(mistakes_of([&] { parse_mjd(test.first); }), testing::ElementsAre(testing::HasSubstr(test.second)));
  }
}

}  // namespace
}  // namespace flaredisk
