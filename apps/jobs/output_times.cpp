#include "apps/jobs/output_times.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/errors.hpp"

namespace flaredisk {
namespace {

OutputTime row_time(const Model::Output& output, std::int64_t row) {
  const std::int64_t snapshot = row / output.history_rows;
  const std::int64_t within = row % output.history_rows;
  return {snapshot * output.interval + within * output.interval / output.history_rows, within == 0};
}

std::int64_t nearest_row(const Model::Output& output, double time) {
  return std::llround(time / output.interval * output.history_rows);
}

bool differ_by_rounding(double first, double second) { return std::fabs(first - second) <= 1e-13 * second; }

}  // namespace

double end_time(const Model& model) {
  const double nearest = row_time(model.output, nearest_row(model.output, model.time.end)).time;
  return differ_by_rounding(nearest, model.time.end) ? nearest : model.time.end;
}

OutputTime next_output(const Model& model, double time) {
  const std::int64_t row = nearest_row(model.output, time);
  OutputTime next = row_time(model.output, row);
  if (next.time <= time) next = row_time(model.output, row + 1);
  return next.time <= end_time(model) ? next : OutputTime{end_time(model), false};
}

void require_countable_snapshots(const Model& model) {
  constexpr int most = 99999;
  const double count = std::floor(model.time.end / model.output.interval);
  if (count <= most) return;
  throw InputError(fmt::format("time.end / output.interval gives {:.6g} snapshots, but the limit is {}", count, most));
}

}  // namespace flaredisk
