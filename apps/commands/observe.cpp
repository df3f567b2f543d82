// flaredisk observe: what a telescope would see of a result.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>

#include "apps/commands/observing_plan.hpp"
#include "apps/console/log.hpp"
#include "apps/console/readable.hpp"
#include "apps/system/stopwatch.hpp"
#include "core/roche.hpp"
#include "io/light/fits_image.hpp"
#include "io/light/light_tables.hpp"
#include "io/results/results_folder.hpp"
#include "physics/observing.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {
namespace {

// Work counts in wavelengths of a spectrum.
constexpr double band_work = 2.0;
constexpr double line_work = 20.0;   // for each inclination
constexpr double image_work = 20.0;  // likewise

class Observation {
 public:
  Observation(const ObservingPlan& plan, const std::string& name)
      : plan_(plan),
        source_{name, plan.sight.distance, equatorial_radius(plan.model.star)},
        telescope_(plan.model, plan.sight, plan.bands) {
    const double for_each_view = line_work * plan.lines.size() +
                                 image_work * (plan.image_wavelengths.size() + plan.visibility_wavelengths.size());
    all_work_ = plan.files.size() * (band_work * plan.bands.size() + plan.wavelengths.size() + views() * for_each_view);
  }

  void observe(const ObservedFile& file) {
    const Result result = read_result(file.path);
    const Snapshot& disk = result.snapshot;
    if (!disk.converged) log::warning(file.path.string() + " is marked as unconverged or broken down");
    if (!plan_.bands.empty()) add(light_tables::photometry, photometry_rows(telescope_.photometry(disk)));
    advance(band_work * plan_.bands.size());

    if (!plan_.wavelengths.empty()) {
      const auto progress = [&](double share) { show_progress(done_ + share * plan_.wavelengths.size()); };
      add(light_tables::spectrum, spectrum_rows(telescope_.spectrum(disk, plan_.wavelengths, progress)));
      advance(plan_.wavelengths.size());
    }
    observe_lines(disk);
    for (const double wavelength : plan_.image_wavelengths) {
      telescope_.images(disk, wavelength, plan_.frame, [&](const SkyImage& image) { save(image, file); });
    }
    observe_visibilities(disk);
  }

  void finish() {
    log::show_status("");
    for (const auto& [name, text] : tables_) {
      replace_file(plan_.folder / name, text);
      fmt::print("{}\n", (plan_.folder / name).string());
    }
    for (const std::string& warning : telescope_.warnings()) log::warning(warning);
    if (most_flux_outside_ > 0.01) {
      log::warning(
          fmt::format("up to {:.0f}% of the flux falls outside an image; widen --field", 100.0 * most_flux_outside_));
    }
  }

 private:
  double views() const { return static_cast<double>(plan_.sight.inclinations.size()); }

  void add(const LightTable& table, const std::string& rows) {
    tables_.try_emplace(table.file, table.header).first->second += rows;
  }

  template <class Row>
  static std::vector<Row> by_inclination(std::vector<Row> rows, const std::vector<double>& inclinations) {
    const auto place = [&](const Row& row) {
      return std::find(inclinations.begin(), inclinations.end(), row.inclination);
    };
    std::stable_sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return place(a) < place(b); });
    return rows;
  }

  void observe_lines(const Snapshot& disk) {
    std::vector<LineProfile> profiles;
    for (const HydrogenLine& line : plan_.lines) {
      for (LineProfile& profile : telescope_.line(disk, line)) profiles.push_back(std::move(profile));
      advance(line_work * views());
    }
    if (profiles.empty()) return;
    profiles = by_inclination(profiles, plan_.sight.inclinations);
    add(light_tables::lines, line_rows(profiles));
    add(light_tables::line_profiles, line_profile_rows(profiles));
  }

  void observe_visibilities(const Snapshot& disk) {
    std::vector<VisibilityRow> rows;
    for (const double wavelength : plan_.visibility_wavelengths) {
      for (const VisibilityRow& row : telescope_.visibilities(disk, wavelength, plan_.baselines, plan_.axis_angle))
        rows.push_back(row);
      advance(image_work * views());
    }
    if (!rows.empty()) add(light_tables::visibilities, visibility_rows(by_inclination(rows, plan_.sight.inclinations)));
  }

  void save(const SkyImage& image, const ObservedFile& file) {
    const std::filesystem::path path = plan_.image_file(file, image.wavelength, image.inclination);
    write_fits_image(path, image, source_);
    log::show_status("");
    fmt::print("{}\n", path.string());
    most_flux_outside_ = std::max(most_flux_outside_, image.flux_outside);
    advance(image_work);
  }

  void advance(double work) { show_progress(done_ += work); }

  // Redrawn on a terminal. In a log, the lines thin out.
  void show_progress(double done) {
    const bool redraws = log::status_width() > 0;
    const double now = clock_.seconds();
    if (done <= 0.0 || now - shown_ < (redraws ? 0.25 : std::max(2.0, 0.25 * now))) return;
    shown_ = now;
    const std::string line = fmt::format("{:3.0f}% observed, about {} left", 100.0 * done / all_work_,
                                         wall_time_text(now * std::max(all_work_ / done - 1.0, 0.0)));
    (redraws ? log::show_status : log::info)(line);
  }

  const ObservingPlan& plan_;
  ImageSource source_;
  Telescope telescope_;
  std::map<std::string, std::string> tables_;
  double most_flux_outside_ = 0.0;
  Stopwatch clock_;
  double all_work_ = 0.0, done_ = 0.0, shown_ = 0.0;
};

}  // namespace

Exit commands::observe(const Options& options) {
  const ObservingPlan plan = plan_observation(options);
  const Runtime runtime(options.threads);
  const FolderLock lock(plan.folder);
  std::vector<std::string> degrees;
  for (const double inclination : plan.sight.inclinations)
    degrees.push_back(fmt::format("{:g}", inclination / constants::degree));
  log::info(fmt::format("observing {} snapshot{} from {:g} pc, at {} deg", plan.files.size(),
                        plan.files.size() == 1 ? "" : "s", plan.sight.distance / constants::parsec,
                        fmt::join(degrees, ", ")));
  Observation observation(plan, options.result);
  for (const ObservedFile& file : plan.files) observation.observe(file);
  observation.finish();
  return Exit::done;
}

}  // namespace flaredisk
