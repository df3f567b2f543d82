#include "apps/commands/observation_job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/console/log.hpp"
#include "apps/console/readable.hpp"
#include "core/roche.hpp"

namespace flaredisk {
namespace {

// Work counts in wavelengths of a spectrum.
constexpr double band_work = 2.0;
constexpr double line_work = 20.0;   // for each inclination
constexpr double image_work = 20.0;  // likewise

template <class Row>
std::vector<Row> by_inclination(std::vector<Row> rows, const std::vector<double>& inclinations) {
  const auto place = [&](const Row& row) {
    return std::find(inclinations.begin(), inclinations.end(), row.inclination);
  };
  std::stable_sort(rows.begin(), rows.end(), [&](const Row& a, const Row& b) { return place(a) < place(b); });
  return rows;
}

}  // namespace

ObservationJob::ObservationJob(ObservingPlan plan, const std::string& name, Keeper keep)
    : plan_(std::move(plan)),
      keep_(std::move(keep)),
      source_{name, plan_.sight.distance, equatorial_radius(plan_.model.star)},
      telescope_(plan_.model, plan_.sight, plan_.bands) {
  const double for_each_view = line_work * plan_.lines.size() +
                               image_work * (plan_.image_wavelengths.size() + plan_.visibility_wavelengths.size());
  all_work_ =
      plan_.files.size() * (band_work * plan_.bands.size() + plan_.wavelengths.size() + views() * for_each_view);
}

void ObservationJob::observe(const Snapshot& disk, const ObservedFile& file) {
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

void ObservationJob::finish() {
  log::show_status("");
  for (const auto& [name, text] : tables_) keep_(plan_.folder / name, text);
  for (const std::string& warning : telescope_.warnings()) log::warning(warning);
  if (most_flux_outside_ > 0.01) {
    log::warning(
        fmt::format("up to {:.0f}% of the flux falls outside an image; widen --field", 100.0 * most_flux_outside_));
  }
}

void ObservationJob::add(const LightTable& table, const std::string& rows) {
  tables_.try_emplace(table.file, table.header).first->second += rows;
}

void ObservationJob::observe_lines(const Snapshot& disk) {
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

void ObservationJob::observe_visibilities(const Snapshot& disk) {
  std::vector<VisibilityRow> rows;
  for (const double wavelength : plan_.visibility_wavelengths) {
    for (const VisibilityRow& row : telescope_.visibilities(disk, wavelength, plan_.baselines, plan_.axis_angle))
      rows.push_back(row);
    advance(image_work * views());
  }
  if (!rows.empty()) add(light_tables::visibilities, visibility_rows(by_inclination(rows, plan_.sight.inclinations)));
}

void ObservationJob::save(const SkyImage& image, const ObservedFile& file) {
  log::show_status("");
  keep_(plan_.image_file(file, image.wavelength, image.inclination), fits_image_bytes(image, source_));
  most_flux_outside_ = std::max(most_flux_outside_, image.flux_outside);
  advance(image_work);
}

// Redrawn on a terminal. In a log, the lines thin out.
void ObservationJob::show_progress(double done) {
  const bool redraws = log::status_width() > 0;
  const double now = clock_.seconds();
  if (done <= 0.0 || now - shown_ < (redraws ? 0.25 : std::max(2.0, 0.25 * now))) return;
  shown_ = now;
  const std::string line = fmt::format("{:3.0f}% observed, about {} left", 100.0 * done / all_work_,
                                       wall_time_text(now * std::max(all_work_ / done - 1.0, 0.0)));
  (redraws ? log::show_status : log::info)(line);
}

}  // namespace flaredisk
