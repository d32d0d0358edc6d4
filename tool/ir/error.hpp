#pragma once

#include <stdexcept>
#include <string>

#include "ir/graph.hpp"

namespace plgen {

/// The user's input is at fault. The text is complete, ready to print.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// plgen is at fault.
class InternalError : public std::logic_error {
 public:
  using std::logic_error::logic_error;
};

namespace ir {

/// "file:line:column"
std::string to_string(const Location& location);

/// An error at a place in the source, in the form of a compiler's diagnostic.
class SourceError : public InputError {
 public:
  SourceError(const Graph& graph, LocationId at, const std::string& problem,
              const std::string& remedy);
};

}  // namespace ir
}  // namespace plgen
