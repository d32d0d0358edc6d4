#include "io/output.hpp"

#include <fmt/format.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Signals.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>
#include <filesystem>
#include <utility>

#include "ir/error.hpp"

namespace plgen::io {

namespace fs = std::filesystem;

void refuse_to_overwrite(const std::string& path, const std::vector<std::string>& inputs) {
  std::error_code ignored;
  if (fs::exists(path, ignored) && !fs::is_regular_file(path, ignored)) return;
  for (const std::string& input : inputs) {
    const bool same = fs::equivalent(path, input, ignored) ||
                      (!input.empty() && fs::absolute(path).lexically_normal() ==
                                             fs::absolute(input).lexically_normal());
    if (same)
      throw InputError(fmt::format(
          "plgen: error: writing '{}' would overwrite '{}', which this command also uses", path,
          input));
  }
}

Output::Output(const std::string& path, const std::vector<std::string>& inputs)
    : file_(nullptr), name_("'" + path + "'") {
  refuse_to_overwrite(path, inputs);
  std::error_code error;
  // A device or a pipe cannot be replaced, and a link should not be.
  if (fs::exists(path, error) && !fs::is_regular_file(path, error)) {
    file_ = std::fopen(path.c_str(), "wb");
  } else {
    path_ = fs::is_symlink(path, error)
                ? fs::weakly_canonical(fs::path(path).parent_path() / fs::read_symlink(path, error),
                                       error)
                      .string()
                : path;
    temporary_ = fmt::format("{}.{}.tmp", path_, ::getpid());
    file_ = std::fopen(temporary_.c_str(), "wb");
    llvm::sys::RemoveFileOnSignal(temporary_);
    // That has installed handlers for these too.
    std::signal(SIGPIPE, SIG_IGN);
    std::signal(SIGXFSZ, SIG_IGN);
  }
  if (file_ == nullptr) fail();
}

Output::Output(const std::string& path, const std::vector<std::string>& inputs, std::uintmax_t kept)
    : file_(nullptr), name_("'" + path + "'") {
  refuse_to_overwrite(path, inputs);
  if (kept > 0 && ::truncate(path.c_str(), static_cast<off_t>(kept)) != 0) fail();
  file_ = std::fopen(path.c_str(), kept > 0 ? "ab" : "wb");
  if (file_ == nullptr) fail();
}

Output::~Output() {
  if (file_ != nullptr && file_ != stdout) std::fclose(file_);
  if (!temporary_.empty()) std::remove(temporary_.c_str());
}

void Output::fail() const {
  if (errno == EPIPE) throw ReaderIsGone();
  throw InputError(fmt::format("plgen: error: cannot write {}: {}", name_, std::strerror(errno)));
}

bool Output::is_terminal() const { return ::isatty(::fileno(file_)) != 0; }

void Output::write(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail();
}

void Output::flush() {
  if (std::fflush(file_) != 0) fail();
}

void Output::commit() {
  flush();
  if (file_ == stdout) return;
  if (std::fclose(std::exchange(file_, nullptr)) != 0) fail();
  if (temporary_.empty()) return;
  if (std::rename(temporary_.c_str(), path_.c_str()) != 0) fail();
  llvm::sys::DontRemoveFileOnSignal(std::exchange(temporary_, ""));
}

}  // namespace plgen::io
