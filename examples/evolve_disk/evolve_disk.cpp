// Evolves a small heated disk for ten days, and prints a table of its mass and peak temperature.
#include <cstdio>
#include <exception>

#include "io/model/model_file.hpp"
#include "physics/evolution.hpp"
#include "physics/runtime.hpp"

int main() {
  try {
    const flaredisk::Model model =
        flaredisk::load_model("b0-1e-9", {"grid.n_r=48", "grid.n_theta=32", "grid.r_max=20 Req"});
    const flaredisk::Runtime runtime;  // must outlive the disk
    flaredisk::Evolution disk(model);

    std::puts("day mass_kg max_midplane_temperature_K mass_budget_error");
    for (int day = 2; day <= 10; day += 2) {
      disk.advance_to(day * flaredisk::constants::day);
      const flaredisk::Diagnostics now = disk.diagnostics();
      std::printf("%g %.6e %.0f %.1e\n", now.time / flaredisk::constants::day, now.disk_mass,
                  now.max_midplane_temperature, now.mass_budget_error);
    }
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
