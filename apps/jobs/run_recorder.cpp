#include "apps/jobs/run_recorder.hpp"

#include <fmt/format.h>

#include "apps/console/log.hpp"
#include "apps/jobs/set_up.hpp"
#include "core/errors.hpp"
#include "io/results/history.hpp"
#include "physics/runtime.hpp"

namespace flaredisk {
namespace {

std::optional<double> time_of(const Result* checkpoint) {
  if (checkpoint == nullptr) return std::nullopt;
  return checkpoint->snapshot.diagnostics.time;
}

void write_disk(const ResultsFolder& folder, Result checkpoint, const Summary& summary) {
  write_result(folder / file_names::checkpoint, checkpoint);
  checkpoint.snapshot.state.clear();
  const Result& disk = checkpoint;
  const double time = disk.snapshot.diagnostics.time;

  std::vector<XdmfFrame> frames;
  for (const double when : disk.snapshot_times) frames.push_back({file_names::snapshot(frames.size()), when});
  const bool is_snapshot_time = !frames.empty() && frames.back().time == time;
  if (is_snapshot_time && !is_present(folder / frames.back().file)) write_result(folder / frames.back().file, disk);
  if (summary.status == Status::finished) {
    write_result(folder / file_names::final, disk);
    if (!is_snapshot_time) frames.push_back({file_names::final, time});
  }
  folder.write_xdmf(frames, disk.snapshot);
  write_summary(folder / file_names::summary, summary);
}

}  // namespace

RunRecorder::RunRecorder(const Job& job, const ResultsFolder& folder, const Result* checkpoint, const Stopwatch& clock)
    : folder_(folder),
      model_(resolved_model(job)),
      checkpoint_interval_(job.model.output.checkpoint_interval),
      clock_(clock),
      history_(folder / file_names::history, diagnostics_header() + '\n', time_of(checkpoint)),
      writer_(Runtime::threads()) {
  if (job.model.is_observed()) light_curve_.emplace(job.model, folder, time_of(checkpoint));
  summary_.command = job.command;
  summary_.backend = Runtime::backend();
  summary_.threads = Runtime::threads();
  if (checkpoint != nullptr) snapshot_times_ = checkpoint->snapshot_times;
  summary_.input_warnings = job.warnings;
  if (const auto earlier = read_summary(folder / file_names::summary)) {
    earlier_wall_seconds_ = earlier->wall_seconds;
    summary_.input_warnings = earlier->input_warnings;
  }
}

void RunRecorder::take_up(Result checkpoint) {
  checkpoint.model = model_;
  save_disk(std::move(checkpoint), Status::running);
  writer_.wait();
  // These tell of an end that is one no longer.
  for (const char* name : {file_names::final, file_names::breakdown}) remove_file(folder_ / name);
}

void RunRecorder::add_history_row(const Evolution& evolution) {
  history_.append(diagnostics_row(evolution.diagnostics()) + '\n');
  if (light_curve_) light_curve_->add(evolution.shining_gas());
}

void RunRecorder::add_snapshot(const Evolution& evolution) {
  snapshot_times_.push_back(evolution.time());
  save(evolution);
}

bool RunRecorder::is_checkpoint_due() const { return since_checkpoint_.seconds() >= checkpoint_interval_; }

Summary RunRecorder::stop(const Evolution& evolution) {
  save(evolution, Status::stopped);
  return summary_;
}

Summary RunRecorder::finish(const Evolution& evolution) {
  save(evolution, Status::finished);
  return summary_;
}

void RunRecorder::save(const Evolution& evolution, Status status) {
  summary_.warnings =
      warnings_.log_new(evolution.warnings(), light_curve_ ? light_curve_->warnings() : std::vector<std::string>());
  history_.sync();
  if (light_curve_) light_curve_->sync();
  writer_.wait();  // so that there are never two checkpoints in memory
  save_disk({model_, Runtime::backend(), evolution.checkpoint(), snapshot_times_}, status);
  since_checkpoint_.restart();
}

void RunRecorder::save_disk(Result checkpoint, Status status) {
  const Summary& summary = summarised(checkpoint.snapshot.diagnostics, status);
  writer_.start([&folder = folder_, disk = std::move(checkpoint), summary]() mutable {
    write_disk(folder, std::move(disk), summary);
  });
  if (status != Status::running) writer_.wait();
}

void RunRecorder::record_breakdown(const Evolution& evolution, const std::string& error) {
  summary_.error = error;
  try {
    writer_.wait();
    const Result broken{model_, Runtime::backend(), evolution.snapshot(), {}};
    write_result(folder_ / file_names::breakdown, broken);
    write_summary(folder_ / file_names::summary, summarised(broken.snapshot.diagnostics, Status::failed));
    log::warning(fmt::format("the run broke down; {} shows the disk at that moment",
                             (folder_ / file_names::breakdown).string()));
  } catch (const RunError& second_error) {
    // The breakdown is the news, and this must not hide it.
    log::error(second_error.what());
  }
}

const Summary& RunRecorder::summarised(const Diagnostics& diagnostics, Status status) {
  summary_.status = status;
  summary_.diagnostics = diagnostics;
  summary_.wall_seconds = earlier_wall_seconds_ + clock_.seconds();
  return summary_;
}

}  // namespace flaredisk
