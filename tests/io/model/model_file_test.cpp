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
  EXPECT_THAT(differing_keys(b0, Model{}),
              ElementsAre("disk.mass_loss_rate", "disk.base_surface_density", "thermal.base_temperature"));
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
