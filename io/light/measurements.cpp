#include "io/light/measurements.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "core/errors.hpp"
#include "core/units.hpp"
#include "io/light/light_inputs.hpp"
#include "io/model/spelling.hpp"
#include "io/tables/column_file.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/time_column.hpp"

namespace flaredisk {
namespace {

// Surveys write 99.99, -99 or -999 for a magnitude or an error that they lack.
constexpr double least_filler = 50.0;

bool is_missing(const std::string& cell) {
  const std::vector<std::string> words{"null", "none", "na", "inf", "-inf", "indef", "\"\""};
  return is_blank(cell) || std::count(words.begin(), words.end(), lower_case(cell)) > 0;
}

bool is_like(const std::string& unit, const char* like) { return parse_unit(unit).powers == parse_unit(like).powers; }

class MeasurementReader {
 public:
  MeasurementReader(const std::filesystem::path& file, const std::string& roles)
      : file_(file.string()), columns_(measurement_columns(roles)), table_(file, columns_.layout, mistakes_) {}

  Measurements read() {
    if (mistakes_.count() > 0) {
      mistakes_.add(file_, "--columns can name the columns, as in time[MJD],magnitude,error or flux=NAME,error=NAME");
    }
    mistakes_.throw_if_any();
    for (const std::string& label : columns_.named) {
      if (!table_.has(label)) throw InputError(fmt::format("{}: the column given for '{}' is not there", file_, label));
    }
    result_.warnings = table_.warnings();
    for (const ValueColumn& column : columns_.values) {
      if (table_.has(column.label)) values_.push_back(column);
    }
    if (values_.size() > 1 && table_.has("error")) {
      throw InputError(fmt::format("{}: 'error' may belong to {} or to {}; name it {}", file_, values_[0].label,
                                   values_[1].label, error_label(values_[0].label)));
    }
    if (table_.has("time")) open_times();
    table_.for_each_row(mistakes_, [&](std::size_t row) {
      for (const ValueColumn& column : values_) read_row(row, column);
    });
    mistakes_.throw_if_any();
    for (const auto& [reason, left] : left_out_) {
      result_.warnings.push_back(fmt::format("{}: {} left out, from this one on, for {}", table_.place(left.first_row),
                                             left.count == 1 ? "1 row is" : fmt::format("{} rows are", left.count),
                                             reason));
    }
    if (result_.rows.empty()) throw InputError(file_ + " has no row with all of its values");
    return result_;
  }

 private:
  std::string stated_unit(const std::string& label) const {
    const auto found = columns_.stated_units.find(label);
    return found == columns_.stated_units.end() ? "" : found->second;
  }

  void assume(const std::string& text) {
    const std::string warning = file_ + ": " + text;
    if (std::count(result_.warnings.begin(), result_.warnings.end(), warning) == 0) result_.warnings.push_back(warning);
  }

  // The user's unit comes first, then the file's, and then that of the column `like`.
  Quantity quantity(std::size_t row, const std::string& label, const std::string& like = "") const {
    Quantity read = parse_quantity(table_.quantity(row, label));
    const auto in_unit = [&](const std::string& unit) {
      const ScaledUnit scaled = split_scale(unit);
      return Quantity{read.number * std::pow(10.0, scaled.exponent), scaled.unit};
    };
    if (!stated_unit(label).empty()) return in_unit(stated_unit(label));
    if (!read.unit.empty() || like.empty()) return read;
    if (!stated_unit(like).empty()) return in_unit(stated_unit(like));
    return {read.number * std::pow(10.0, table_.heading(like).exponent), quantity(row, like).unit};
  }

  void open_times() {
    const std::string unit = stated_unit("time");
    if (const std::optional<Calendar> calendar = unit.empty() ? std::nullopt : calendar_named(unit)) {
      times_.emplace(table_, "time", *calendar);
    } else if (unit.empty()) {
      times_.emplace(table_, "time", true);
      if (!times_->warning().empty()) result_.warnings.push_back(times_->warning());
    }
    result_.has_dates = times_ && times_->holds_dates();
  }

  double time(std::size_t row) const {
    if (result_.has_dates) return times_->at(row);
    const Quantity read = quantity(row, "time");
    if (read.unit.empty()) {
      throw InputError("this time has no unit; head it, or name it in --columns, as time[d] or time[JD-2450000]");
    }
    return read.number * parse_unit_like(read.unit, "s").in_si;
  }

  double wavelength(std::size_t row) {
    const Quantity read = quantity(row, "wavelength");
    if (read.unit.empty() && starts_with(lower_case(table_.heading("wavelength").text), "fre")) {
      throw InputError("this frequency has no unit; name it in --columns, as wavelength=NAME[GHz]");
    }
    if (read.unit.empty()) assume("the wavelengths have no unit, and are taken in um");
    return to_wavelength(number_text(read.number) + " " + read.unit);
  }

  double in_janskys(const Quantity& flux, const std::string& label, double wavelength) {
    if (flux.unit.empty() || flux.unit == "1" || is_counts(flux.unit)) {
      if (lower_case(table_.heading(label).text).find("lam") != std::string::npos) {
        throw InputError("this flux is for a unit of wavelength, but has no unit; name one in --columns");
      }
      assume("the fluxes have no physical unit, and are taken in Jy; if they are relative, free zero_point");
      return flux.number;
    }
    const double in_si = flux.number * parse_unit(flux.unit).in_si;
    if (is_like(flux.unit, "Jy")) return in_si / jansky;
    const int power = is_like(flux.unit, "W/m3") ? 2 : is_like(flux.unit, "W/m2") ? 1 : 0;
    if (power == 0) throw InputError("'" + flux.unit + "' is not a flux, such as Jy or erg/(s cm2 Angstrom)");
    if (std::isnan(wavelength)) throw InputError("a flux in " + flux.unit + " needs a wavelength; give a band's in Jy");
    return in_si * std::pow(wavelength, power) / constants::speed_of_light / jansky;
  }

  double converted(const Quantity& read, const ValueColumn& column, double wavelength) {
    switch (column.measured) {
      case Measured::magnitude:
        if (read.unit.empty() || lower_case(read.unit) == "mag") return read.number;
        throw InputError("a magnitude cannot be in " + read.unit);
      case Measured::flux:
        return in_janskys(read, column.label, wavelength);
      case Measured::polarization:
        if (read.unit.empty()) assume("the polarisation has no unit, and is taken in per cent");
        if (read.unit.empty() || read.unit == "%") return read.number;
        if (read.unit == "1") return 100.0 * read.number;
        throw InputError("a polarisation must be in %, or in 1 for a fraction, and not in " + read.unit);
      case Measured::equivalent_width:
        if (read.unit.empty()) assume("the equivalent widths have no unit, and are taken in Angstrom");
        return read.unit.empty() ? read.number : read.number * parse_unit_like(read.unit, "m").in_si * 1e10;
    }
    return NAN;
  }

  void leave_out(std::size_t row, const std::string& reason) {
    ++left_out_.try_emplace(reason, LeftOut{row, 0}).first->second.count;
  }

  void read_row(std::size_t row, const ValueColumn& column) {
    const std::string error = table_.has(error_label(column.label)) ? error_label(column.label) : "error";
    const auto lacks = [&](const std::string& label) {
      return table_.has(label) && is_missing(table_.text(row, label));
    };
    if (lacks(column.label) || lacks("time") || lacks(error)) return leave_out(row, "a missing value, error or time");
    if (table_.text(row, column.label).find_first_of("<>") == 0) return leave_out(row, "giving only a limit");

    MeasuredRow one;
    one.measured = column.measured;
    one.band = column.band.empty() && !lacks("band") ? table_.text(row, "band") : column.band;
    if (!lacks("line")) one.line = table_.text(row, "line");
    if (table_.has("time")) one.time = time(row);
    if (table_.has("wavelength") && !lacks("wavelength")) one.wavelength = wavelength(row);
    if (table_.has("inclination") && !lacks("inclination")) one.inclination = table_.number(row, "inclination");
    if ((lacks("band") || lacks("wavelength")) && one.band.empty() && std::isnan(one.wavelength)) {
      return leave_out(row, "a missing band or wavelength");
    }
    const Quantity value = quantity(row, column.label);
    one.value = converted(value, column, one.wavelength);
    if (table_.has(error)) {
      const Quantity read = quantity(row, error, column.label);
      const bool is_relative = column.measured == Measured::flux && read.unit == "%";
      one.error = is_relative ? 0.01 * read.number * std::fabs(one.value) : converted(read, column, one.wavelength);
    }
    const bool is_filler = column.measured == Measured::magnitude
                               ? std::fabs(one.value) > least_filler || std::fabs(one.error) > least_filler
                               : value.number == -99.0 || value.number == -999.0 || value.number == -9999.0;
    if (is_filler) return leave_out(row, "a filler such as 99.99 or -999");
    if (one.error <= 0.0) return leave_out(row, "an error that is not above zero");
    result_.rows.push_back(one);
  }

  struct LeftOut {
    std::size_t first_row, count;
  };

  std::string file_;
  MeasurementColumns columns_;
  Mistakes mistakes_;
  ColumnFile table_;
  std::vector<ValueColumn> values_;  // that this file has
  std::optional<TimeColumn> times_;
  std::map<std::string, LeftOut> left_out_;
  Measurements result_;
};

}  // namespace

Measurements read_measurements(const std::filesystem::path& file, const std::string& roles) {
  return MeasurementReader(file, roles).read();
}

}  // namespace flaredisk
