#include "frontend/flags.hpp"

#include <clang/Tooling/CompilationDatabase.h>
#include <clang/Tooling/JSONCompilationDatabase.h>
#include <llvm/Support/VirtualFileSystem.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <string_view>

#include "ir/error.hpp"

namespace plgen::frontend {
namespace {

namespace fs = std::filesystem;

/// Keeps the flags that change what a source means. The rest may be for another compiler.
std::vector<std::string> meaningful_flags(const clang::tooling::CompileCommand& command) {
  constexpr std::array<std::string_view, 6> with_path = {"-I",         "-isystem", "-iquote",
                                                         "-idirafter", "-include", "-imacros"};
  constexpr std::array<std::string_view, 2> with_name = {"-D", "-U"};
  constexpr std::array<std::string_view, 3> alone = {"-std=", "-fsigned-char", "-funsigned-char"};
  const std::vector<std::string>& words = command.CommandLine;
  std::vector<std::string> flags;
  for (std::size_t i = 1; i < words.size(); ++i) {
    const std::string& word = words[i];
    const auto begins = [&](std::string_view prefix) { return word.starts_with(prefix); };
    const auto value_of = [&](std::string_view flag) {
      return word.size() > flag.size() || i + 1 == words.size() ? word.substr(flag.size())
                                                                : words[++i];
    };
    if (word == "-include-pch") continue;
    if (const auto* flag = std::ranges::find_if(with_path, begins); flag != with_path.end()) {
      flags.insert(flags.end(),
                   {std::string(*flag), (fs::path(command.Directory) / value_of(*flag)).string()});
    } else if (const auto* macro = std::ranges::find_if(with_name, begins);
               macro != with_name.end()) {
      flags.push_back(std::string(*macro) + value_of(*macro));
    } else if (std::ranges::any_of(alone, begins)) {
      flags.push_back(word);
    }
  }
  return flags;
}

std::vector<std::string> recorded_flags(const std::string& directory, const std::string& source) {
  namespace tooling = clang::tooling;
  const fs::path file = fs::is_directory(directory) ? fs::path(directory) / "compile_commands.json"
                                                    : fs::path(directory);
  std::string problem;
  std::unique_ptr<tooling::CompilationDatabase> database =
      tooling::JSONCompilationDatabase::loadFromFile(file.string(), problem,
                                                     tooling::JSONCommandLineSyntax::AutoDetect);
  if (database == nullptr)
    throw InputError("plgen: error: cannot read " + file.string() + ": " + problem);
  // A model that is only ever compiled by plgen takes the flags of its nearest neighbour.
  database = tooling::inferMissingCompileCommands(
      tooling::expandResponseFiles(std::move(database), llvm::vfs::getRealFileSystem()));
  const auto commands =
      database->getCompileCommands(fs::absolute(source).lexically_normal().string());
  return commands.empty() ? std::vector<std::string>() : meaningful_flags(commands.front());
}

}  // namespace

std::vector<std::string> parser_flags(const Request& request, const std::string& source) {
  const bool is_c = source.ends_with(".c");
  // What GCC accepts with a warning is accepted here, and warnings are the user's own compiler's
  // job.
  std::vector<std::string> flags = {"-x",
                                    is_c ? "c" : "c++",
                                    is_c ? "-std=gnu17" : "-std=gnu++20",
                                    "-w",
                                    "-Wno-register",
                                    "-Wno-dynamic-exception-spec",
                                    "-Wno-c++11-narrowing",
                                    "-Wno-implicit-function-declaration",
                                    "-Wno-implicit-int",
                                    "-Wno-incompatible-function-pointer-types",
                                    "-fbracket-depth=2048",
                                    "-resource-dir",
                                    PLGEN_CLANG_RESOURCE_DIR};
  std::vector<std::string> given;
  if (!request.build_directory.empty()) given = recorded_flags(request.build_directory, source);
  given.insert(given.end(), request.compiler_flags.begin(), request.compiler_flags.end());
  for (const std::string& flag : given) {
    // One list of flags serves sources in both languages.
    const bool for_other_language =
        flag.starts_with("-std=") && (flag.find("++") == std::string::npos) != is_c;
    if (!for_other_language) flags.push_back(flag);
  }
  // Debian keeps Eigen where no compiler looks by itself.
  flags.insert(flags.end(), {"-idirafter", "/usr/include/eigen3"});
  return flags;
}

}  // namespace plgen::frontend
