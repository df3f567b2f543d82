#include "io/model/feeding_table.hpp"

#include "tests/io/model/model_checks.hpp"

namespace flaredisk {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;

class FeedingCsv : public ModelFolder {
 protected:
  Model load(const std::string& csv) const {
    write("rates.csv", csv);
    return load_model(
        write("m.toml", "boundary.inner = 'injection'\n[feeding]\nmode = 'table'\ntable = 'rates.csv'\n"));
  }
};

TEST_F(FeedingCsv, ReadsAsPeopleSaveIt) {
  const double rate = 1.5e-9 * constants::solar_mass / constants::year;
  for (const std::string& csv : std::vector<std::string>{
           "0,1.5e-9\n0.5,0\n", "## Times and rates\n0,1.5e-9\n#0.2,0\n0.5,0\n",
           "\xEF\xBB\xBFTime,Rate\r\n0,1.5E-09\r\n\r\n0.5,0\r\n,\r\n",
           as_utf16("time [yr]\trate [Msun/yr]\r\n0\t1,5e-9\r\n0,5\t0\r\n", true),
           "sep=;\nt;Mdot;\n0;1,5e-9;\n0,5;0;\n",
           "# \xB5 Cen; fit, 2010\n\"rate\",\"note\",\"time (d)\"\n1.5d-9,\"on, \"\"bright\"\"\",0\n0,,182.625\n",
           "time,mass-loss rate\nd,solMass / yr\n0, 1.5e-9 # on\n182.625, 0\n",
           "# time [d]   rate [Msun / yr]\n  0     1.5e-9\n182.625 0", "time_d,rate\n0,1.5e-9\n182.625,0",
           "# time in days, rate in Msun/yr\n0,1.5e-9\n182.625,0", "0 d,1.5e-9 Msun/yr\n182.625 d,0"}) {
    const Model model = load(csv);
    EXPECT_THAT(model.feeding.times, ElementsAre(0.0, DoubleEq(0.5 * constants::year))) << csv;
    EXPECT_THAT(model.feeding.rates, ElementsAre(DoubleEq(rate), 0.0)) << csv;
  }
}

TEST_F(FeedingCsv, NeverGuesses) {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"0;1e-9\n1,000;0\n", ":2: time: '1,000' may have"},
      {"0,5;1e-9\n1.000;0\n", ":2: time: '1.000' may have"},
      {"0,1e-9\n0,5,0\n", ":2: found 3 cells"},
      {"0,1e-9\n1,\n", ":2: rate: the number is missing"},
      {"0,#REF!\n", ":1: rate: '#REF!' is not a finite"},
      {"0,0\n#DIV/0!,1e-9\n", ":2: time: '#DIV/0!' is not a finite"},
      {"# all times are days\n0,1e-9\n", ":1: this comment mentions days"},
      {"0,-1e-9\n", "out of range"},
      {"1,1e-9\n1,0\n", ":2: the time 1 is not later"},
      {"01/02/2010,1e-9\n", ":1: time: '01/02/2010' may have the day or the month first"},
      {"time [m],rate\n0,0\n", ":1: 'm' is a length"},
      {"a,b\n0,0\n", ":1: no column is named 'time'"},
      {"time,rate,rate\n0,0,0\n", "more than one column"},
      {"time,rate\n", "no rows of numbers"}};
  for (const auto& test : cases)
    EXPECT_THAT(mistakes_of([&] { load(test.first); }), ElementsAre(HasSubstr(test.second)));
}

TEST_F(FeedingCsv, TheLongestTableRerunsFromTheResolvedModel) {
  std::string csv = "time [s],rate [kg/s]\n";
  for (std::size_t row = 0; row < most_feeding_rows; ++row) {
    csv += std::to_string(row) + ".1234567890123,1.2345678901234567e-100\n";
  }
  const Model model = load(csv);
  EXPECT_THAT(mistakes_of([&] { load(csv + "1e9,0\n"); }), ElementsAre(HasSubstr("limit of 10000 rows")));
  std::filesystem::remove(folder / "rates.csv");
  const Model again = load_model(write("resolved.toml", to_toml(model)));
  EXPECT_EQ(again.feeding.times, model.feeding.times);
  EXPECT_THAT(differing_keys(again, model), testing::IsEmpty());
}

TEST_F(FeedingCsv, AnOverrideReplacesTheInlinedTable) {
  const std::string resolved = to_toml(load("0,1e-9\n"));
  const std::string other = "feeding.table=" + write("other.csv", "0,0\n1,0\n");
  EXPECT_EQ(parse_model(resolved, {other}).feeding.times.size(), 2U);
  EXPECT_THAT(mistakes_of([&] {
                parse_model(resolved, {other, "feeding.times=[0]"});
              }),
              ElementsAre(HasSubstr("not both")));
  EXPECT_THAT(mistakes_of([&] { load_model("be-outburst", {other}); }), ElementsAre(HasSubstr("would be ignored")));
  EXPECT_THAT(mistakes_of([&] { parse_model(resolved, {other + ".old"}); }), ElementsAre(HasSubstr("No such file")));
}

}  // namespace
}  // namespace flaredisk
