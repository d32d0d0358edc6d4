// From source files to the IR. This is the frontend's whole interface, and it is free of Clang.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "ir/program.hpp"

namespace plgen::frontend {

struct Request {
  std::vector<std::string> sources;
  std::vector<std::string> compiler_flags;
  std::string build_directory;  ///< That holds compile_commands.json.
  /// Each of these may be left empty, to be inferred.
  std::string function, state, rate, time;
};

struct Translation {
  std::unique_ptr<ir::Program> program;
  std::vector<std::string> dependencies;  ///< Every file that was read.
  std::string remarks;                    ///< Warnings and notes, ready to print.
};

/// Throws InputError, with the diagnostics as its text.
Translation translate(const Request& request);

}  // namespace plgen::frontend
