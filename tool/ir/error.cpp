#include "ir/error.hpp"

#include <fmt/format.h>

namespace plgen::ir {
namespace {

std::string describe(const Graph& graph, LocationId at, const std::string& problem,
                     const std::string& remedy) {
  const std::string place = at ? to_string(graph[at]) : "plgen";
  std::string text = fmt::format("{}: error: {}\n", place, problem);
  for (LocationId caller = at ? graph[at].caller : at; caller; caller = graph[caller].caller) {
    text += fmt::format("{}: note: called from here\n", to_string(graph[caller]));
  }
  return text + fmt::format("{}: note: {}", place, remedy);
}

}  // namespace

std::string to_string(const Location& location) {
  return fmt::format("{}:{}:{}", location.file, location.line, location.column);
}

SourceError::SourceError(const Graph& graph, LocationId at, const std::string& problem,
                         const std::string& remedy)
    : InputError(describe(graph, at, problem, remedy)) {}

}  // namespace plgen::ir
