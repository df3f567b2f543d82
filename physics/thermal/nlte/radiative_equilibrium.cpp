#include "physics/thermal/nlte/radiative_equilibrium.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "kernels/radiation/cooling.hpp"
#include "physics/thermal/nlte/opaque_gas.hpp"
#include "physics/thermal/nlte/ordinates.hpp"
#include "physics/thermal/nlte/tabulate_atom.hpp"

namespace flaredisk::nlte {
namespace {

// From one radian on one side to the whole.
constexpr double whole = 4.0 * constants::pi;

RaySums make_bundles(const StarRays& rays, int blocks) {
  constexpr int bundles_on_cpu = 8;
  std::vector<int> ends, crossed;
  for (const StarRay& ray : rays.rays) ends.push_back(ray.end);
  for (const Crossing& crossing : rays.crossings) crossed.push_back(crossing.block);
  return {blocks, bundles_on_cpu, ends, crossed};
}

Transport make_transport(const Model::Star& star, const BlockGrid& grid, int frequencies, int fineness) {
  const StarRays rays = trace_star_rays(star, grid, fineness);
  const Ordinates ordinates = find_ordinates(star, grid, fineness);
  std::vector<double> volumes(grid.blocks());
  for (int block = 0; block < grid.blocks(); ++block)
    volumes[block] = grid.volume(block / grid.layers, block % grid.layers);
  const size_t packs = frequencies / pack_width, values = packs * grid.blocks(), cones = ordinates.cones;
  const RaySums bundles = make_bundles(rays, grid.blocks());
  return {grid.blocks(),
          static_cast<int>(packs),
          ordinates.cones,
          ordinates.midplanes,
          ordinates.exits,
          upload("star rays", rays.rays),
          upload("crossings", rays.crossings),
          bundles,
          upload("passages", ordinates.passages),
          upload("first waves", ordinates.first_wave),
          upload("first passages", ordinates.first_passage),
          upload("direction weights", ordinates.direction_weights),
          upload("volumes", volumes),
          allocate<Pack>("zone light", packs * star_zones),
          allocate<Pack>("extinction", values),
          allocate<Pack>("source", values),
          allocate<Pack>("starlight", values),
          allocate<Tally>("diffuse light", cones * values),
          allocate<Pack>("starlight lost", packs),
          allocate<Losses>("diffuse light lost", cones * packs),
          allocate<Pack>("starlight of each bundle", packs * bundles.places()),
          allocate<Pack>("starlight lost by each bundle", packs * bundles.groups()),
          allocate<Pack>("intensity", cones * values),
          allocate<Pack>("midplane intensity", cones * packs * ordinates.midplanes),
          allocate<Losses>("diffuse light at each exit", cones * packs * ordinates.exits)};
}

Blocks make_blocks(const std::vector<AtomTable>& atom, int count) {
  const auto spectra = [&](const char* name) {
    return decltype(Blocks::path)(std::string(name), count, atom[0].frequencies);
  };
  return {upload("atom", atom),
          allocate<BlockGas>("block gas", count),
          allocate<BlockState>("block state", count),
          upload("block reports", std::vector<BlockReport>(count)),
          allocate<BlockDrive>("block drive", count),
          spectra("mean intensity"),
          spectra("incoming light"),
          spectra("own path")};
}

// The zone of a thermalised core, at the temperature that diffusion gives it. It keeps its departures from LTE.
Zone deepened(Zone zone, double rise, double nuclei) {
  if (rise < 1e-12 * emission(zone.temperature)) return zone;
  const double temperature = temperature_of_emission(emission(zone.temperature) + rise);
  for (int n = 0; n < levels; ++n) {
    zone.level[n] *= hydrogen::saha_factor(n + 1, temperature) / hydrogen::saha_factor(n + 1, zone.temperature);
  }
  zone.temperature = temperature;
  return with_nuclei(zone, nuclei);
}

// For structs of doubles alone.
template <class Value>
std::vector<double> as_numbers(const std::vector<Value>& values) {
  std::vector<double> numbers(values.size() * (sizeof(Value) / sizeof(double)));
  std::memcpy(numbers.data(), values.data(), numbers.size() * sizeof(double));
  return numbers;
}

template <class Value>
std::vector<Value> saved_structs(const SavedState& state, const std::string& name, size_t count) {
  std::vector<Value> values(count);
  const std::vector<double>& numbers = saved_values(state, name, count * (sizeof(Value) / sizeof(double)));
  std::memcpy(static_cast<void*>(values.data()), numbers.data(), numbers.size() * sizeof(double));
  return values;
}

}  // namespace

RadiativeEquilibrium::RadiativeEquilibrium(const Model::Star& star, const Grid& grid, const Resolution& resolution)
    : grid_(grid, resolution),
      atom_(tabulate_atom(resolution.frequencies)),
      star_(find_star_zones(star, atom_[0])),
      blocks_(make_blocks(atom_, grid_.blocks())),
      transport_(make_transport(star, grid_, atom_[0].frequencies, resolution.angles)),
      returned_(star_belts),
      changes_(grid_.blocks()) {}

void RadiativeEquilibrium::start(const std::vector<BlockGas>& gas) {
  std::vector<BlockState> states;
  states.reserve(gas.size());
  for (const BlockGas& block : gas) {
    states.push_back({lte_zone(block.nuclei, clamped(block.temperature, 6000.0, 30000.0)), 0.0, 1.0, 0.0});
  }
  overwrite(blocks_.state, states);
}

// A belt sends back the disk's light evenly over its area, and with its own spectrum.
void RadiativeEquilibrium::light_star() {
  std::array<double, star_belts> areas{}, powers{};
  for (int zone = 0; zone < star_zones; ++zone) {
    areas.at(belt_of(zone)) += star_.at(zone).area;
    powers.at(belt_of(zone)) += star_.at(zone).power;
  }
  std::vector<Pack> light(transport_.zone_light.size());
  for (int f = 0; f < atom_[0].frequencies; ++f) {
    std::array<double, star_belts> spectra{};
    for (int zone = 0; zone < star_zones; ++zone)
      spectra.at(belt_of(zone)) += star_.at(zone).power * star_.at(zone).spectrum[f];
    for (int zone = 0; zone < star_zones; ++zone) {
      const StarZone& own = star_.at(zone);
      const int belt = belt_of(zone);
      const double sent_back = returned_[belt] * own.area / areas.at(belt) * spectra.at(belt) / powers.at(belt);
      set_lane(light[f / pack_width * star_zones + zone], f % pack_width, own.power * own.spectrum[f] + sent_back);
    }
  }
  overwrite(transport_.zone_light, light);
}

void RadiativeEquilibrium::count_light() {
  const auto power = [&](size_t index, Pack light) {
    const int first = static_cast<int>(index % transport_.packs) * pack_width;
    double sum = 0.0;
    for (int lane = 0; lane < pack_width; ++lane) sum += atom_[0].weight[first + lane] * lane_of(light, lane);
    return sum / (4.0 * constants::pi);
  };
  ledger_ = {};
  for (const StarZone& zone : star_) ledger_.star += whole * zone.power;
  const std::vector<Pack> starlight = download(transport_.starlight_lost);
  for (size_t n = 0; n < starlight.size(); ++n) ledger_.continuum += whole * power(n, starlight[n]);
  ledger_.intercepted = ledger_.star - ledger_.continuum;
  for (double& returned : returned_) ledger_.intercepted += whole * std::exchange(returned, 0.0);
  const std::vector<Losses> diffuse = download(transport_.diffuse_lost);
  for (size_t n = 0; n < diffuse.size(); ++n) {
    ledger_.continuum += whole * power(n, diffuse[n].to_space);
    for (int belt = 0; belt < star_belts; ++belt) returned_[belt] += power(n, diffuse[n].to_star[belt]);
  }
  for (const double returned : returned_) ledger_.returned += whole * returned;
}

double RadiativeEquilibrium::iterate(const std::vector<BlockGas>& gas) {
  const bool is_first = !has_started();
  if (is_first) start(gas);
  overwrite(blocks_.gas, gas);
  find_sources(blocks_, transport_);
  light_star();
  carry_starlight(transport_);
  carry_diffuse_light(transport_);
  collect_light(blocks_, transport_);
  count_light();

  std::vector<BlockReport> reports = download(blocks_.report);
  const HeatPath heat = diffuse_heat(grid_, gas, reports);
  const std::vector<double> foreseen = foresee_light(grid_, reports);
  std::vector<BlockDrive> drives(gas.size());
  for (size_t n = 0; n < gas.size(); ++n) drives[n] = {heat.released[n], is_first ? 0.0 : foreseen[n]};
  overwrite(blocks_.drive, drives);
  balance_blocks(blocks_);

  reports = download(blocks_.report);
  const std::vector<BlockState> states = download(blocks_.state);
  zones_.resize(gas.size());
  for (int n = 0; n < grid_.blocks(); ++n) {
    const double volume = whole * grid_.volume(n / grid_.layers, n % grid_.layers);
    const double radiated = radiated_heat(gas[n].viscous_heat, gas[n].nuclei);
    ledger_.viscous += volume * radiated;
    ledger_.withheld += volume * (gas[n].viscous_heat - radiated);
    ledger_.lines += volume * reports[n].line_loss;
    zones_[n] = deepened(states[n].zone, heat.rise[n], gas[n].nuclei);
    changes_[n] = reports[n].change < HUGE_VAL ? reports[n].change : HUGE_VAL;  // a NaN must not pass for converged
  }
  return *std::max_element(changes_.begin(), changes_.end());
}

void RadiativeEquilibrium::save(SavedState& state) const {
  state["nlte_blocks"] = as_numbers(download(blocks_.state));
  state["nlte_mean_intensity"] = download(blocks_.mean_intensity);
  state["nlte_returned"] = returned_;
  state["nlte_zones"] = as_numbers(zones_);
  state["nlte_changes"] = changes_;
  state["nlte_ledger"] = as_numbers(std::vector{ledger_});
}

void RadiativeEquilibrium::restore(const SavedState& state) {
  overwrite(blocks_.state, saved_structs<BlockState>(state, "nlte_blocks", grid_.blocks()));
  overwrite(blocks_.mean_intensity, saved_values(state, "nlte_mean_intensity", blocks_.mean_intensity.size()));
  returned_ = saved_values(state, "nlte_returned", star_belts);
  zones_ = saved_structs<Zone>(state, "nlte_zones", grid_.blocks());
  changes_ = saved_values(state, "nlte_changes", grid_.blocks());
  ledger_ = saved_structs<EnergyLedger>(state, "nlte_ledger", 1)[0];
}

}  // namespace flaredisk::nlte
