// Mutates good inputs. Each must give a sound result or an InputError. FLAREDISK_FUZZ_ROUNDS makes the run longer.
#include <cmath>
#include <random>

#include "core/dates.hpp"
#include "core/units.hpp"
#include "io/model/feeding_table.hpp"
#include "io/model/text_input.hpp"
#include "tests/io/model/model_checks.hpp"

namespace flaredisk {
namespace {

class Mutator {
 public:
  explicit Mutator(std::vector<std::string> seeds) : seeds_(std::move(seeds)) {}

  std::string next() {
    static const std::vector<std::string> pieces = split(
        "\n~,~;~\t~ ~\"~#~|~ & ~\\\\~[~]~(~)~-~+~.~e~d~^~/~:~0~1~9~e308~e-320~99999999999999999999~x10^~×10⁻⁹~±~nan~"
        "MJD~JD-2450000~year~time~start~end~rate~alpha~Msun9~2000-02-29~T12:00~Jan~sep=;\n~\xFF\xFE~\xE2~\r~\\hline",
        '~');
    std::string text = seeds_[below(seeds_.size())];
    for (std::size_t edits = 1 + below(4); edits > 0; --edits) {
      const std::size_t at = below(text.size() + 1);
      const std::string& other = seeds_[below(seeds_.size())];
      const std::size_t kind = below(6);
      if (kind == 0) text.erase(at, 1 + below(6));
      if (kind == 1) text.replace(at, 1, 1, static_cast<char>(below(256)));
      if (kind == 2) text.insert(at, other.substr(below(other.size()), below(30)));
      if (kind >= 3) text.replace(at, below(2), pieces[below(pieces.size())]);
    }
    return text;
  }

 private:
  std::size_t below(std::size_t count) { return random_() % count; }

  std::vector<std::string> seeds_;
  std::mt19937 random_{1};
};

long rounds() {
  const char* asked = std::getenv("FLAREDISK_FUZZ_ROUNDS");
  return asked != nullptr ? std::atol(asked) : 2000;
}

bool is_sound(const FeedingTable& table) {
  const std::size_t rows = table.times.size();
  const auto is_amount = [](double value) { return std::isfinite(value) && value >= 0.0; };
  bool sound = rows > 0 && table.rates.size() + table.torques.size() + table.surface_densities.size() == rows;
  for (const auto* list : {&table.times, &table.rates, &table.torques, &table.surface_densities, &table.alphas}) {
    sound = sound && (list->empty() || list->size() == rows) && std::all_of(list->begin(), list->end(), is_amount);
  }
  return sound &&
         std::adjacent_find(table.times.begin(), table.times.end(), std::greater_equal<>()) == table.times.end() &&
         std::all_of(table.warnings.begin(), table.warnings.end(), is_utf8);
}

using Fuzz = ModelFolder;

TEST_F(Fuzz, FeedingTables) {
  Mutator mutator({"0,1e-9\n0.5,0\n", "Title 2\n\ntime,rate,note\nd,Msun/yr,-\n0,1e-9,on\n120,0\n",
                   "# time [d]   rate [Msun / yr]\n  0     1.5e-9\n182.625 0", "sep=;\nt;Mdot;\n0;1,5e-9;\n0,5;0;\n",
                   "Start (MJD)\tEnd\tTorque [1e36 g cm2/s2]\tα\n51000\t51100\t4.7 ± 1\t1\n51200\t-\t2\t0.2\n",
                   "date Σ0\n[UT] [g/cm2]\n2000-01-01 12:00 1\n2001-01-01 0\n",
                   "| start [d] | duration [d] | rate |\n|---|\n| 0 | 5 | 1e-9 |\n| 5 | 1 | 0 |\n",
                   "Year & $\\Sigma_0$ \\\\\n2000.5 & $1 \\pm 2$ \\\\\n", as_utf16("time,rate\r\n0,0\r\n", true)});
  long accepted = 0;
  for (long round = 0; round < rounds(); ++round) {
    const std::string text = mutator.next();
    SCOPED_TRACE(text);
    FeedingTable table;
    const std::vector<std::string> lines = mistakes_of([&] {
      Mistakes mistakes;
      table = read_feeding_table(write("t.csv", text), mistakes, round % 3 == 0 ? std::optional(5e4) : std::nullopt);
      mistakes.throw_if_any();
    });
    for (const std::string& line : lines) ASSERT_TRUE(is_utf8(line) && line.find("t.csv") != std::string::npos) << line;
    ASSERT_TRUE(!lines.empty() || is_sound(table));
    accepted += lines.empty() ? 1 : 0;
  }
  EXPECT_GT(accepted, rounds() / 20);
}

TEST_F(Fuzz, QuantitiesAndDates) {
  Mutator mutator({"1.5d-9 Msun/yr", "4.7×10³⁶ g cm² s⁻²", "1e-8 * u.Msun / u.yr", "3 erg / (s cm2 Hz)", "10^{36}",
                   "30_000", "1998-07-06T12:00:30.5+02:00", "6 July 1998", "JD 2451000.5"});
  for (long round = 0; round < 5 * rounds(); ++round) {
    const std::string text = mutator.next();
    SCOPED_TRACE(text);
    mistakes_of([&] {
      const Quantity quantity = parse_quantity(text);
      EXPECT_EQ(parse_quantity(number_text(quantity.number)).number, quantity.number);
      EXPECT_TRUE(std::isfinite(to_si(text, quantity.unit)));
    });
    std::optional<double> mjd;
    mistakes_of([&] { mjd = parse_mjd(text); });
    if (mjd) {
      ASSERT_NEAR(parse_mjd(date_text(*mjd)), *mjd, 1e-5);
    }
    ASSERT_FALSE(HasFailure());
  }
}

}  // namespace
}  // namespace flaredisk
