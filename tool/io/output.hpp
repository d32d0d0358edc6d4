// Writing results. A file appears whole or not at all, and every failure to write is an error.
#pragma once

#include <cstdint>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace plgen::io {

/// Whoever read standard output has stopped, as `head` does. That is no error.
struct ReaderIsGone : std::exception {};

class Output {
 public:
  /// To standard output.
  Output() = default;
  /// Refuses a path that is the same file as one of `inputs`.
  Output(const std::string& path, const std::vector<std::string>& inputs);
  /// Writes to the file itself, after its first `kept` bytes, so that what is flushed survives a
  /// kill.
  Output(const std::string& path, const std::vector<std::string>& inputs, std::uintmax_t kept);
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  /// Without a commit, what was at the path stays.
  ~Output();

  bool is_terminal() const;
  void write(std::string_view text);
  void flush();
  void commit();

 private:
  [[noreturn]] void fail() const;

  std::FILE* file_ = stdout;
  std::string name_ = "standard output";
  std::string path_, temporary_;
};

void refuse_to_overwrite(const std::string& path, const std::vector<std::string>& inputs);

}  // namespace plgen::io
