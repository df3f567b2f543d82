// The processes that share a survey: those that mpirun or srun started, or else this one alone.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "apps/survey/mailbox.hpp"

namespace flaredisk {

class Ranks {
 public:
  // Starts MPI only under a launcher. Throws InputError under one if the program was built without MPI.
  Ranks();
  ~Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  static bool has_mpi();
  int rank() const { return rank_; }
  int size() const { return size_; }

  // Every rank's text, in their order. All ranks must call it, and it waits for the last.
  std::vector<std::string> gather(const std::string& text) const;

 private:
  void join_slurm_tasks();

  bool started_mpi_ = false;
  mutable std::optional<Mailbox> mailbox_;  // for the tasks of an srun that gives MPI no way to join them
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace flaredisk
