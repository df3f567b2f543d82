#include "apps/jobs/background_writer.hpp"

namespace flaredisk {

void BackgroundWriter::start(std::function<void()> write) {
  wait();
  if (threads_ == 1) return write();
  writing_ = std::async(std::launch::async, std::move(write));
}

void BackgroundWriter::wait() {
  if (writing_.valid()) writing_.get();
}

int BackgroundWriter::threads_left() {
  if (writing_.valid() && writing_.wait_for(std::chrono::seconds(0)) != std::future_status::ready) return threads_ - 1;
  wait();
  return 0;
}

}  // namespace flaredisk
