#include "cli/plugins.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/CachePruning.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/MemoryBuffer.h>
#include <llvm/Support/SHA256.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <set>
#include <sstream>
#include <vector>

#include "io/process.hpp"
#include "ir/error.hpp"

namespace plgen::cli {
namespace {

namespace fs = std::filesystem;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

std::vector<std::string> words_of(const std::string& text) {
  std::istringstream stream(text);
  return {std::istream_iterator<std::string>(stream), {}};
}

fs::path own_path() { return llvm::sys::fs::getMainExecutable("plgen", nullptr); }

fs::path runtime_headers() {
  for (const char* relative : {PLGEN_INCLUDE_FROM_BIN, "../include"}) {
    fs::path directory = (own_path().parent_path() / relative).lexically_normal();
    if (fs::exists(directory / "plgen" / "model.hpp")) return directory;
  }
  throw InputError(
      fmt::format("plgen: error: the runtime's headers are not beside {}; move the whole prefix, "
                  "not the command alone",
                  own_path().string()));
}

/// What is in it gets loaded, so nobody else may write there.
bool make_private(const fs::path& directory) {
  std::error_code ignored;
  fs::create_directories(directory.parent_path(), ignored);
  ::mkdir(directory.c_str(), S_IRWXU);
  struct stat status{};
  return ::stat(directory.c_str(), &status) == 0 && S_ISDIR(status.st_mode) &&
         status.st_uid == ::geteuid() && ::chmod(directory.c_str(), S_IRWXU) == 0 &&
         ::access(directory.c_str(), W_OK) == 0;
}

fs::path cache_directory() {
  std::vector<fs::path> candidates;
  if (!environment("XDG_CACHE_HOME").empty())
    candidates.push_back(fs::absolute(environment("XDG_CACHE_HOME")) / "plgen");
  if (!environment("HOME").empty())
    candidates.push_back(fs::absolute(environment("HOME")) / ".cache" / "plgen");
  for (const fs::path& candidate : candidates) {
    if (make_private(candidate)) return candidate;
  }
  std::error_code ignored;
  fs::path shared = fs::temp_directory_path(ignored) / fmt::format("plgen-{}", ::geteuid());
  if (!fs::is_symlink(shared, ignored) && make_private(shared)) return shared;
  throw InputError(
      "plgen: error: there is no folder for the cache; set XDG_CACHE_HOME to one that is yours");
}

std::vector<std::string> compiler_command() {
  const std::string given = environment("CXX");
  std::vector<std::string> command = fs::exists(given) ? std::vector{given} : words_of(given);
  for (const char* name : {"c++", "g++", "clang++"}) {
    if (command.empty() && !io::find_program(name).empty()) command = {name};
  }
  const std::string program = command.empty() ? "" : io::find_program(command[0]);
  if (program.empty())
    throw InputError(
        "plgen: error: this command needs a C++ compiler; install one, or name it in CXX");
  command[0] = program;
  // None of these changes a result beyond what fused multiply-adds do.
  command.insert(command.end(),
                 {"-std=c++17", "-O3", "-fno-math-errno", "-fno-trapping-math", "-fPIC", "-shared",
                  "-fvisibility-inlines-hidden", "-fno-semantic-interposition", "-w",
                  "-I" + runtime_headers().string()});
#if defined(__x86_64__) || defined(__aarch64__)
  command.emplace_back("-march=native");
#endif
#if defined(__x86_64__)
  command.emplace_back("-mprefer-vector-width=512");
#endif
  std::ranges::copy(words_of(environment("PLGEN_CXXFLAGS")), std::back_inserter(command));
  return command;
}

/// A home folder may be shared by machines with different processors.
std::string processor() {
  std::ifstream info("/proc/cpuinfo");
  std::string text;
  for (std::string line; std::getline(info, line) && !line.empty();) {
    if (line.starts_with("model name") || line.starts_with("flags") || line.starts_with("Features"))
      text += line;
  }
  return text;
}

std::string key_of(const std::string& source, const std::vector<std::string>& command) {
  llvm::SHA256 hash;
  const auto add = [&](llvm::StringRef text) {
    hash.update(std::to_string(text.size()) + ":");
    hash.update(text);
  };
  add(source);
  add(processor());
  for (const std::string& word : command) add(word);
  for (const fs::path& program : {fs::path(command[0]), own_path()}) {
    add(fmt::format("{} {}", fs::file_size(program),
                    fs::last_write_time(program).time_since_epoch().count()));
  }
  const fs::recursive_directory_iterator headers(runtime_headers() / "plgen");
  for (const fs::path& header : std::set<fs::path>(fs::begin(headers), fs::end(headers))) {
    if (const auto contents = llvm::MemoryBuffer::getFile(header.string()))
      add((*contents)->getBuffer());
  }
  return llvm::toHex(hash.final(), true).substr(0, 40);
}

void compile(const std::string& source, std::vector<std::string> command, const fs::path& library) {
  // LLVM's pruning looks at names with this prefix, and so also clears what a killed run has left.
  const io::TemporaryFile code(library.parent_path() / "llvmcache-%%%%%%%%.cpp", source);
  const io::TemporaryFile built(library.parent_path() / "llvmcache-%%%%%%%%.tmp", "");
  command.insert(command.end(), {code.path(), "-o", built.path()});
  if (const auto failure = io::run_program(command, "")) {
    throw InputError(
        fmt::format("plgen: error: {} failed on the generated code:\n{}", command[0], *failure));
  }
  fs::rename(built.path(), library);
}

}  // namespace

void* load_plugin(const std::string& source, const char* symbol) {
  const std::vector<std::string> command = compiler_command();
  const fs::path directory = cache_directory();
  const fs::path library = directory / fmt::format("llvmcache-{}.so", key_of(source, command));
  void* handle = ::dlopen(library.c_str(), RTLD_NOW);
  if (handle == nullptr) {
    llvm::CachePruningPolicy policy;
    policy.Interval = std::chrono::seconds(0);
    policy.Expiration = std::chrono::days(30);
    policy.MaxSizeBytes = 256U << 20U;
    policy.MaxSizeFiles = 1000;
    policy.MaxSizePercentageOfAvailableSpace = 0;
    llvm::pruneCache(directory.string(), policy);
    compile(source, command, library);
    handle = ::dlopen(library.c_str(), RTLD_NOW);
  }
  void* function = handle != nullptr ? ::dlsym(handle, symbol) : nullptr;
  if (function == nullptr)
    throw InputError(fmt::format("plgen: error: cannot load the compiled model: {}", ::dlerror()));
  return function;
}

}  // namespace plgen::cli
