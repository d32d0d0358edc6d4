#include "io/process.hpp"

#include <fmt/format.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/Program.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>

#include "ir/error.hpp"

namespace plgen::io {

std::string find_program(const std::string& name) {
  const auto path = llvm::sys::findProgramByName(name);
  return path && llvm::sys::fs::can_execute(*path) ? *path : "";
}

std::optional<std::string> run_program(const std::vector<std::string>& command,
                                       const std::string& output) {
  const TemporaryFile log("plgen-%%%%%%%%.log", "");
  const std::vector<llvm::StringRef> words(command.begin(), command.end());
  const std::array<std::optional<llvm::StringRef>, 3> redirects = {
      llvm::StringRef(), llvm::StringRef(output), llvm::StringRef(log.path())};
  std::string problem;
  if (llvm::sys::ExecuteAndWait(command[0], words, std::nullopt, redirects, 0, 0, &problem) == 0)
    return std::nullopt;
  return log.contents() + problem;
}

TemporaryFile::TemporaryFile(const std::filesystem::path& pattern, std::string_view contents) {
  llvm::SmallString<64> name;
  llvm::sys::fs::createUniquePath(pattern.filename().string(), name, false);
  path_ = ((pattern.has_parent_path() ? pattern.parent_path()
                                      : std::filesystem::temp_directory_path()) /
           name.str().str())
              .string();
  std::FILE* file = std::fopen(path_.c_str(), "wbx");
  const bool written =
      file != nullptr && std::fwrite(contents.data(), 1, contents.size(), file) == contents.size();
  if (file != nullptr && std::fclose(file) == 0 && written) return;
  const std::string cause = std::strerror(errno);
  if (file != nullptr) std::remove(path_.c_str());
  throw InputError(fmt::format("plgen: error: cannot write '{}': {}", path_, cause));
}

TemporaryFile::~TemporaryFile() { std::remove(path_.c_str()); }

std::string TemporaryFile::contents() const {
  const auto buffer = llvm::MemoryBuffer::getFile(path_);
  return buffer ? (*buffer)->getBuffer().str() : "";
}

}  // namespace plgen::io
