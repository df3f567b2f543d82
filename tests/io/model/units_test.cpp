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

TEST(Units, PowersOfTenAsPapersSetThem) {
  for (const char* text : {"4.7e36", "4.7x10^36", "4.7 × 10³⁶", "4.7 * 10**36", "4.7·10^{36}", "4.7\\times10^{+36}",
                           "47 x 1e35", "0.47e1 x10^36"}) {
    EXPECT_EQ(parse_quantity(text).number, 4.7e36) << text;
    EXPECT_EQ(parse_quantity(std::string(text) + " g cm²/s²").unit, "g cm^2/s^2") << text;
  }
  EXPECT_EQ(parse_quantity("10^36").number, 1e36);
  EXPECT_EQ(parse_quantity("10³").number, 1e3);
  EXPECT_EQ(parse_quantity("-10⁻¹⁰").number, -1e-10);
  EXPECT_EQ(parse_quantity("1×10²⁴⁵").number * parse_quantity("1×10⁻⁷⁸").number, 1e245 * 1e-78);
  EXPECT_EQ(to_si("2×10⁻⁹ M☉ yr⁻¹", "Msun/yr"), to_si("2e-9", "Msun/yr"));
}

TEST(Units, NumbersAreCorrectlyRounded) {
  EXPECT_EQ(parse_quantity("0.1").number, 0.1);
  EXPECT_EQ(parse_quantity("1.7976931348623157e308").number, 1.7976931348623157e308);
  EXPECT_EQ(parse_quantity("9007199254740993.0000000001").number, 9007199254740994.0);
}

TEST(Units, FluxesAndTheCaseOfPrefixes) {
  EXPECT_DOUBLE_EQ(to_si("1e-23 erg / (s cm2 Hz)", "Jy"), 1e-26);
  EXPECT_DOUBLE_EQ(to_si("1 erg/s/cm2/Å", "W/m3"), 1e7);
  EXPECT_DOUBLE_EQ(to_si("1 MJy", "Jy") / to_si("1 mJy", "Jy"), 1e9);
  EXPECT_DOUBLE_EQ(to_si("1 MHz", "Hz") / to_si("1 mHz", "Hz"), 1e9);
  EXPECT_DOUBLE_EQ(to_si("1 Mm", "m") / to_si("1 mm", "m"), 1e9);
  EXPECT_DOUBLE_EQ(to_si("2 Nm", "kg m2/s2"), 2.0);
}

TEST(Units, NamesTheCause) {
  const std::vector<std::array<const char*, 3>> cases = {
      {"14,5 Msun", "Msun", "decimal comma"}, {"5 Rsun", "Msun", "is a length; expected a mass"},
      {"5 M", "Rsun", "unknown unit 'M'"},    {"nan", "K", "not a finite number"},
      {"1e999", "K", "not a finite number"},  {"", "K", "missing"},
      {"0.1 K", "", "pure number"},           {"30 000 K", "K", "thousands"},
      {"5 Req", "Rsun", "unknown unit"},      {"1 kg/", "kg", "unknown unit"},
      {"1.2.3", "", "pure number"},           {"0x10", "", "pure number"},
      {"1e-999", "", "not a finite number"},  {"1e99999999999999999999", "", "not a finite number"},
      {"10^3.5", "", "pure number"},          {"2³", "", "pure number"},
      {"1e300 Msun", "kg", "out of range"},   {"1 kg/(m s", "kg/m/s", "unknown unit"}};
  for (const auto& test : cases) {
    EXPECT_THAT(mistakes_of([&] { to_si(test[0], test[1]); }), testing::ElementsAre(testing::HasSubstr(test[2])));
  }
}

}  // namespace
}  // namespace flaredisk
