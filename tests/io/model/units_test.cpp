#include "core/units.hpp"

#include "tests/io/model/model_checks.hpp"

namespace flaredisk {
namespace {

TEST(Units, SpellingsOfOneQuantityAgreeBitForBit) {
  for (const char* text : {"1e-8", "1d-8", "1.D-08 Msun/yr", "1e-8 solMass / yr", "1e-8 M_sun yr-1", "1e-8 MSUN/YEAR",
                           "1e-8 Msol yr^-1", "1e-8 M☉ yr⁻¹", "1e-8 * u.Msun / u.yr", "1e-8 Msun per year",
                           "1e−8\u00a0Msun yr**(-1)", "+.1e-7Msun.yr^{-1}"}) {
    EXPECT_EQ(to_si(text, "Msun/yr"), 1e-8 * (constants::solar_mass / constants::year)) << text;
  }
}

TEST(Units, ConvertsToSi) {
  EXPECT_DOUBLE_EQ(to_si("487 g/cm2", "kg/m2"), 4870.0);
  EXPECT_DOUBLE_EQ(to_si("487 g cm**-2", "kg/m2"), 4870.0);
  EXPECT_DOUBLE_EQ(to_si("80d", "yr"), 6912000.0);
  EXPECT_DOUBLE_EQ(to_si("30 kK", "K"), 30000.0);
  EXPECT_DOUBLE_EQ(to_si("30_000", "K"), 30000.0);
  EXPECT_DOUBLE_EQ(to_si("90°", "deg"), constants::pi / 2.0);
  EXPECT_DOUBLE_EQ(to_si("2 au", "Rsun"), 2.991957414e11);
}

TEST(Units, NamesTheCause) {
  const std::vector<std::array<const char*, 3>> cases = {
      {"14,5 Msun", "Msun", "decimal comma"}, {"5 Rsun", "Msun", "is a length; expected a mass"},
      {"5 M", "Rsun", "unknown unit 'M'"},    {"nan", "K", "not a finite number"},
      {"1e999", "K", "not a finite number"},  {"", "K", "missing"},
      {"0.1 K", "", "pure number"},           {"30 000 K", "K", "thousands"},
      {"5 Req", "Rsun", "unknown unit"},      {"1 kg/", "kg", "unknown unit"},
      {"1.2.3", "", "pure number"},           {"0x10", "", "pure number"}};
  for (const auto& test : cases) {
    EXPECT_THAT(mistakes_of([&] { to_si(test[0], test[1]); }), testing::ElementsAre(testing::HasSubstr(test[2])));
  }
}

}  // namespace
}  // namespace flaredisk
