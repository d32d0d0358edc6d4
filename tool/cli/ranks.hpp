// The processes of a run under mpirun. The first hands out work and writes the results.
#pragma once

#include <mutex>
#include <string>

namespace plgen::cli {

class Ranks {
 public:
  /// Starts MPI only under a launcher.
  Ranks();
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  ~Ranks();

  int own() const { return own_; }
  int count() const { return count_; }

  /// Any thread may call these; `channel` keeps the threads' messages apart.
  void send(int rank, int channel, const std::string& message);
  std::string receive(int rank, int channel);

 private:
  int own_ = 0;
  int count_ = 1;
  bool is_started_ = false;
  std::mutex mutex_;
};

}  // namespace plgen::cli
