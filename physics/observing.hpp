// What a telescope would see of a model's star and disk.
#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/light.hpp"
#include "core/model.hpp"
#include "core/snapshot.hpp"

namespace flaredisk {

// Each throws InputError, in one line, for a value that cannot be observed.
void require_observable(const Sight& sight);
void require_wavelength(double wavelength, const std::string& what);
void require_band(const Passband& band);
void require_line(const HydrogenLine& line);

// Roughly the most that a Telescope needs, without its images.
double telescope_bytes(const Model& model, const Sight& sight);

// It traces its rays once, and then observes any snapshot of the model. A result depends on that snapshot alone, and
// not on earlier ones or on the number of threads. Rows go by inclination first. It needs a Runtime.
// The continuum reads only the snapshot's time, density, temperature and any populations; lines also its velocities.
class Telescope {
 public:
  // Throws InputError for a sight or a band that cannot be observed.
  Telescope(const Model& model, const Sight& sight, const std::vector<Passband>& bands = {});
  ~Telescope();
  Telescope(const Telescope&) = delete;
  Telescope& operator=(const Telescope&) = delete;

  std::vector<PhotometryRow> photometry(const Snapshot& disk);

  // `progress` hears the share that is done.
  std::vector<SpectrumRow> spectrum(const Snapshot& disk, const std::vector<double>& wavelengths,
                                    const std::function<void(double)>& progress = {});

  std::vector<LineProfile> line(const Snapshot& disk, const HydrogenLine& line);

  // `take` gets one image for each inclination. A frame of width zero is made just wide enough for the light.
  void images(const Snapshot& disk, double wavelength, Frame frame, const std::function<void(const SkyImage&)>& take);

  // `axis_angle` is the position angle of the star's axis of rotation.
  std::vector<VisibilityRow> visibilities(const Snapshot& disk, double wavelength,
                                          const std::vector<Baseline>& baselines, double axis_angle = 0.0);

  // About the model, and all that has been observed so far.
  std::vector<std::string> warnings() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace flaredisk
