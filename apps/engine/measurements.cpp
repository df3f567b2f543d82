// Observers' files, by column.
#include "io/light/measurements.hpp"

#include <array>

#include "apps/engine/bindings.hpp"

namespace flaredisk::engine {

void bind_measurements(nb::module_& module) {
  module.def("read_measurements", [](const std::string& file, const std::string& roles) {
    const Measurements read = read_measurements(file, roles);
    constexpr std::array<const char*, 4> kinds{"magnitude", "flux", "polarization", "equivalent_width"};
    std::map<std::string, std::vector<std::string>> texts;
    for (const MeasuredRow& row : read.rows) {
      texts["kind"].emplace_back(kinds.at(static_cast<std::size_t>(row.measured)));
      texts["band"].push_back(as_utf8(row.band));
      texts["line"].push_back(as_utf8(row.line));
    }
    nb::dict numbers;
    for (const auto& [name, member] : {std::pair{"time", &MeasuredRow::time},
                                       {"wavelength", &MeasuredRow::wavelength},
                                       {"inclination", &MeasuredRow::inclination},
                                       {"value", &MeasuredRow::value},
                                       {"error", &MeasuredRow::error}}) {
      std::vector<double> column;
      column.reserve(read.rows.size());
      for (const MeasuredRow& row : read.rows) column.push_back(row.*member);
      numbers[name] = to_array(std::move(column));
    }
    return nb::make_tuple(texts, numbers, read.has_dates, to_texts(read.warnings));
  });
}

}  // namespace flaredisk::engine
