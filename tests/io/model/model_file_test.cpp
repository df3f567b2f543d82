#include "core/roche.hpp"
#include "io/model/model_input.hpp"
#include "io/model/presets.hpp"
#include "tests/io/model/model_checks.hpp"

namespace flaredisk {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using Lines = std::vector<std::string>;

constexpr const char* clean = "[disk]\nmass_loss_rate = 1e-8\nalpha = 1.0\n[hydro]\nsolver = \"zeus\"\n";

Lines mistakes_in(const std::string& toml) {
  return mistakes_of([&] { parse_model(toml); });
}
Lines mistakes_setting(const Lines& overrides) {
  return mistakes_of([&] { load_model("b0-1e-8", overrides); });
}

TEST(Presets, HoldThePapersModels) {
  const Model b0 = load_model("b0-1e-8");
  EXPECT_THAT(differing_keys(b0, Model{}), ElementsAre("disk.mass_loss_rate", "disk.base_surface_density"));
  EXPECT_EQ(b0.disk.base_surface_density, 4870.0);
  const Model pop3 = load_model("pop3-1e-6");
  EXPECT_EQ(pop3.star.mass, 40.0 * constants::solar_mass);
  EXPECT_EQ(pop3.star.hydrogen_fraction, 1.0);
  EXPECT_EQ(pop3.disk.base_surface_density, 5.6e5);
  EXPECT_THAT(differing_keys(b0, load_model("b0-1e-8-alpha1")), ElementsAre("disk.base_surface_density", "disk.alpha"));
  EXPECT_THAT(differing_keys(load_model("b0-1e-9"), load_model("b0-isothermal")),
              ElementsAre("disk.alpha", "thermal.closure"));
  EXPECT_THAT(mistakes_of([] { load_model("pop3-1e6"); }), ElementsAre(HasSubstr("nearest preset is pop3-1e-6")));
  EXPECT_THAT(mistakes_of([] { preset("outburst"); }), ElementsAre(HasSubstr("be-outburst")));
}

TEST_F(ModelFolder, UntidyFilesReadLikeTheCleanOne) {
  const std::string text = clean;
  for (const std::string& bytes :
       Lines{"\xEF\xBB\xBF" + text, as_utf16(text, true), as_utf16(text, false), as_utf16(text, true).substr(2),
             "# Kurf\xFCrst's \"disk\n" + text,
             "[disk]\r\nmass_loss_rate = 1d-8 # \xB5\r\nalpha = 1\r\n[hydro]\r\nsolver = 'ZEUS'",
             "[disk]\rmass_loss_rate\u00a0= 1e-8 solMass / yr\ralpha = 1.\r[hydro]\rsolver = Zeus\r",
             "disk = {mass_loss_rate = 1D-8, alpha = \"1\"}\nhydro.solver = \"zeus\"\ngrid.n_r = 5e2"}) {
    EXPECT_THAT(differing_keys(load_model(write("m.toml", bytes)), parse_model(clean)), IsEmpty()) << bytes;
  }
}

TEST(ModelFile, ListsEveryMistakeWithItsLine) {
  EXPECT_THAT(
      mistakes_in("[star]\nmass = \"5 Rsun\"\nrotaton = 1\n[disk]\nmass_loss_rate = nan\nalpha = 7\n"
                  "[hydro]\nsolver = \"zues\"\neos = \"adiabatic\"\nn_r = 4\n[grid]\nn_theta = 8.5\n[outptu]\n"),
      ElementsAre(mentions("model:2", "star.mass", "expected a mass"), mentions(":3", "nearest is star.rotation"),
                  mentions(":5", "disk.mass_loss_rate", "finite"), mentions(":6", "disk.alpha", "0 to 3"),
                  mentions(":8", "nearest is zeus"), mentions(":10", "nearest is grid.n_r"),
                  mentions(":12", "whole number"), mentions(":13", "nearest is [output]"),
                  mentions(":9", "needs hydro.vertical")));
}

TEST(ModelFile, GoesOnAfterBrokenSyntax) {
  EXPECT_THAT(mistakes_in("[disk]\nalpha = 0.1\nalpha = 0.2\nalpha_slope = 0,5\nstart = “empty”\nstart_from = \"a\n"
                          "stray words\nmass_loss_rate =\n[disk]\nalpha = 1\n[time\nend = 1\n[grid]\nn_r = 2\n"),
              testing::UnorderedElementsAre(
                  mentions(":3", "disk.alpha is given twice"), mentions(":4", "disk.alpha_slope", "decimal comma"),
                  mentions(":5", "typographic quotes"), mentions(":6", "disk.start_from"),
                  mentions(":7", "key = value"), mentions(":8", "missing"), mentions(":9", "[disk] is given twice"),
                  HasSubstr(":11"), mentions(":14", "grid.n_r")));
  EXPECT_THAT(mistakes_in("[feeding]\ntimes = [\n 0,\n 1 yr,\n 2,\n]\n[grid]\nn_r = 2\n"),
              ElementsAre(HasSubstr(":4"), HasSubstr(":8")));
}

TEST_F(ModelFolder, RefusesFilesThatHoldNoModel) {
  const auto mistakes = [&](const std::string& bytes) {
    return mistakes_of([&] { load_model(write("m.toml", bytes)); });
  };
  EXPECT_THAT(mistakes(clean + std::string(1000000, '#')), ElementsAre(HasSubstr("limit of 1 MB")));
  EXPECT_THAT(mistakes(std::string("\x89HDF\r\n\0\0", 8)), ElementsAre(HasSubstr("not a text file")));
  EXPECT_THAT(mistakes(""), ElementsAre(HasSubstr("is empty")));
  EXPECT_THAT(mistakes("[disk]\nstart_from = \"\xE9\"\n"), ElementsAre(mentions(":2", "not UTF-8")));
  EXPECT_THAT(mistakes_of([&] { load_model(folder); }), ElementsAre(HasSubstr("is a folder")));
}

TEST(Overrides, NeedNoQuotesAndTheLastWins) {
  const Model model =
      load_model("b0-1e-8", {"time.end=80 d", "disk.alpha=0.3", "disk.alpha = 0.5", "hydro.solver='zeus'",
                             "disk.base_surface_density=auto", "thermal.flaring=1.5", "thermal.cooling=False"});
  EXPECT_EQ(model.time.end, 80.0 * constants::day);
  EXPECT_EQ(model.disk.alpha, 0.5);
  EXPECT_EQ(model.hydro.solver, Solver::zeus);
  EXPECT_EQ(model.disk.base_surface_density, std::nullopt);
  EXPECT_EQ(model.thermal.flaring, 1.5);
  EXPECT_FALSE(model.thermal.cooling);
  EXPECT_THAT(mistakes_setting({"alpha", "alpha=1", "thermal.flaring=locl"}),
              ElementsAre(HasSubstr("key=value"), mentions("--set", "disk.alpha"), HasSubstr("\"local\"")));
}

TEST(Overrides, AnOuterRadiusAsALengthUsesTheFinalStar) {
  const Model model = load_model("b0-1e-8", {"grid.r_max=580 Rsun", "star.rotation=0"});
  EXPECT_DOUBLE_EQ(model.grid.r_max, 100.0);
  EXPECT_THAT(mistakes_setting({"grid.r_max=5 Rsun"}), ElementsAre(mentions("grid.r_max", "0.5747 Req")));
}

TEST(Presets, LetTheDiskFollowTheStar) {
  for (const Preset& known : presets()) {
    EXPECT_EQ(load_model(known.name, {"star.effective_temperature=12kK"}).base_temperature(), 7200.0) << known.name;
  }
  EXPECT_EQ(load_model("be-outburst", {"star.effective_temperature=20kK"}).star.limb_darkening, 0.70);
}

TEST(ObserversKeys, GiveTheStarAsPapersQuoteIt) {
  const Model omega =
      parse_model("[star]\nmass = 9\npolar_radius = 6\norbital_ratio = 0.73\n[feeding]\ntorque = '4.7e36 g cm2/s2'");
  EXPECT_NEAR(equatorial_radius(omega.star) / constants::solar_radius, 7.60, 0.005);
  EXPECT_DOUBLE_EQ(omega.feeding.torque.value(), 4.7e29);
  EXPECT_THAT(to_toml(omega),
              mentions("\nrotation = 0.94", "# orbital_ratio = 0.73\n", "# equatorial_radius = \"7.5987 Rsun\""));
  // In any order. The luminosity is that of the B0 star at 0.8 of critical rotation, from the closed form.
  const Model b0 = parse_model(
      "disk.mass_loss_rate = 1e-9\n[star]\nluminosity = '1.095136e31 W'\nequatorial_radius = 6.6162\nrotation = 0.8");
  EXPECT_NEAR(b0.star.polar_radius / constants::solar_radius, 5.8, 1e-3);
  EXPECT_NEAR(b0.star.effective_temperature, 30000.0, 5.0);
}

TEST(ObserversKeys, GiveTheDiskByItsMidplaneDensity) {
  const Model model = parse_model(
      "[disk]\nbase_density = '2e-12 g/cm3'\ndensity_slope = 3.5\n"
      "[star]\nmass = 3.5\npolar_radius = 2.8\neffective_temperature = '12 kK'\nrotation = 0.99");
  EXPECT_EQ(model.disk.surface_density_slope, 2.0);
  // sqrt(2 pi) H rho, with a = 9826 m/s at 7200 K and Omega = 1.529e-4 / s at 3.892 Rsun.
  EXPECT_NEAR(model.disk.base_surface_density.value() / 0.3222, 1.0, 2e-3);
  EXPECT_THAT(differing_keys(parse_model(to_toml(model)), model), IsEmpty());
}

TEST(ObserversKeys, ReplaceEachOtherAfterSetButNotInAFile) {
  const std::vector<std::pair<std::string, std::string>> pairs{
      {"star.rotation = 0.5", "star.orbital_ratio = 0.5"},
      {"star.polar_radius = 5", "star.equatorial_radius = 5"},
      {"star.effective_temperature = 2e4", "star.luminosity = 1e4"},
      {"disk.base_surface_density = 5", "disk.base_density = 1e-8"},
      {"disk.surface_density_slope = 1", "disk.density_slope = 3"},
      {"disk.mass_loss_rate = 1e-9", "feeding.torque = 1e29"},
      {"feeding.surface_density = 3", "feeding.torque = 1e29"}};
  for (const auto& pair : pairs) {
    const bool feeds = pair.second.find("torque") != std::string::npos;
    const std::string gas = feeds ? "\n" : "\ndisk.mass_loss_rate = 1e-9\n";
    EXPECT_THAT(mistakes_in(pair.first + gas + pair.second), ElementsAre(HasSubstr("state the same thing")));
    for (const auto& [one, other] : {pair, {pair.second, pair.first}}) {
      EXPECT_THAT(differing_keys(parse_model(one + gas, {other}), parse_model(other + gas)), IsEmpty()) << other;
    }
  }
  EXPECT_THAT(mistakes_setting({"star.luminosity=0.1"}), ElementsAre(mentions("star.luminosity", "once converted")));
}

TEST_F(ModelFolder, DatesCountFromTheEpoch) {
  const std::string fed = "boundary.inner = 'injection'\n[feeding]\nmode = 'table'\n";
  const Model listed = parse_model(
      fed + "epoch = 1998-07-01\ntimes = [1998-07-06, 'MJD 51100']\ntorques = [1e29, 0]\nalphas = [1, 0.2]");
  EXPECT_THAT(listed.feeding.times, ElementsAre(5.0 * constants::day, 105.0 * constants::day));
  EXPECT_THAT(differing_keys(parse_model(to_toml(listed)), listed), IsEmpty());
  write("phases.csv", "MJD,torque [1e36 g cm2/s2],alpha\n51000,1,1\n51100,0,0.2\n");
  const Model read = load_model(write("m.toml", fed + "table = 'phases.csv'"), {"feeding.epoch=50995"});
  EXPECT_EQ(read.feeding.times, listed.feeding.times);
  EXPECT_EQ(read.feeding.alphas, listed.feeding.alphas);
  EXPECT_THAT(read.feeding.torques, ElementsAre(testing::DoubleEq(1e29), 0.0));
  EXPECT_EQ(load_model(folder / "m.toml").feeding.epoch, 51000.0);
  EXPECT_THAT(mistakes_in(fed + "epoch = 2000-01-01\ntimes = [1998-07-06]\nrates = [0]"),
              ElementsAre(HasSubstr("before time zero")));
}

TEST_F(ModelFolder, OnlyTheUsersOwnChoicesAreCalledIdle) {
  const auto warnings = [](const std::string& name, Command command, const Lines& overrides = {}) {
    return input_warnings(load_model_input(name, overrides), command);
  };
  for (const Preset& known : presets()) {
    for (const std::string& name :
         {known.name, write("copy.toml", known.toml), write("resolved.toml", to_toml(load_model(known.name)))}) {
      for (const Command command : {Command::run, Command::structure, Command::steady, Command::radial}) {
        EXPECT_THAT(warnings(name, command), IsEmpty()) << known.name << ' ' << name;
      }
    }
  }
  // This copy is as near to b0-1e-9 as to the preset that it was made from.
  std::string edited = preset("b0-1e-8").toml;
  edited.replace(edited.find("\"1e-8 Msun"), 5, "\"1e-9");
  EXPECT_THAT(warnings(write("edited.toml", edited), Command::run),
              ElementsAre(HasSubstr("disk.mass_loss_rate has no effect")));
  const std::string own =
      write("own.toml", "[disk]\nmass_loss_rate = 1e-9\n[hydro]\ngamma = 1.4\ncfl = 0.4\nrelaxation_time = 1");
  EXPECT_THAT(warnings(own, Command::steady),
              ElementsAre(mentions("hydro.gamma and hydro.relaxation_time have no effect", "only `run`")));
}

TEST(Ranges, AdmitTheirEdgesAndNoMore) {
  for (const char* text : {"star.mass=3", "star.mass=100", "star.rotation=0", "disk.mass_loss_rate=1e-12",
                           "disk.mass_loss_rate=1e-4", "disk.alpha=0", "grid.n_theta=5", "grid.n_r=2000000000",
                           "grid.theta_max=85 deg", "hydro.cfl=0.5", "hydro.relaxation_time=1e30"}) {
    EXPECT_THAT(mistakes_setting({text}), IsEmpty());
  }
  for (const char* text :
       {"star.rotation=1.01", "grid.n_r=7", "grid.n_r=99999999999999999999", "grid.r_max=1", "grid.theta_max=1.5 rad",
        "hydro.cfl=0", "hydro.gamma=1", "thermal.flaring=2.1", "star.mass=1e308", "time.end=-1"}) {
    EXPECT_THAT(mistakes_setting({text}), ElementsAre(mentions(split(text, '=')[0], "out of range")));
  }
}

TEST(Combinations, AreRefusedByName) {
  const std::vector<std::pair<Lines, std::string>> cases = {
      {{"hydro.eos=adiabatic"}, "hydro.vertical"},
      {{"hydro.solver=zeus", "hydro.vertical=free"}, "hydro.vertical"},
      {{"hydro.solver=zeus", "hydro.eos=adiabatic"}, "does not support hydro.eos"},
      {{"hydro.solver=zeus", "hydro.stress=full"}, "hydro.stress"},
      {{"hydro.solver=zeus", "hydro.reconstruction=characteristic"}, "hydro.reconstruction"},
      {{"disk.mass_loss_rate=auto", "disk.base_surface_density=auto"}, "disk.mass_loss_rate or disk.base"},
      {{"disk.mass_loss_rate=auto", "boundary.inner=injection"}, "needs disk.mass_loss_rate"},
      {{"disk.start=empty"}, "boundary.inner"},
      {{"feeding.mode=periodic"}, "boundary.inner"},
      {{"feeding.quiet_alpha=0.1"}, "boundary.inner"},
      {{"feeding.mode=table"}, "needs feeding.table"},
      {{"feeding.times=[0]", "feeding.rates=[1e-9]"}, "would be ignored"},
      {{"feeding.times=[0, 1]", "feeding.rates=[1e-9]"}, "has 2 values"},
      {{"feeding.times=[1, 1]"}, "must increase"},
      {{"star.hydrogen_fraction=1"}, "more than 1"}};
  for (const auto& [overrides, words] : cases)
    EXPECT_THAT(mistakes_setting(overrides), testing::Contains(HasSubstr(words)));
}

TEST_F(ModelFolder, PathsStartAtTheFileAndStayText) {
  const Model model = load_model(write("m.toml", "[disk]\nmass_loss_rate = 1e-9\nstart_from = 'run 1d2/a\\#.h5'\n"));
  EXPECT_EQ(model.disk.start_from, (folder / "run 1d2/a\\#.h5").string());
  EXPECT_EQ(parse_model(to_toml(model)).disk.start_from, model.disk.start_from);
}

}  // namespace
}  // namespace flaredisk
