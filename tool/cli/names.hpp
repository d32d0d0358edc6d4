// Parameters, their values and states, by their names in the source.
#pragma once

#include <optional>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "ir/program.hpp"
#include "plgen/span.hpp"

namespace plgen::cli {

/// A parameter, or one element of it.
struct Target {
  Index parameter = 0;
  std::optional<Index> element;

  bool operator==(const Target&) const = default;
};

class UnknownName : public std::invalid_argument {
 public:
  UnknownName(const std::string& problem, bool near)
      : std::invalid_argument(problem), is_near_miss(near) {}

  /// Whether one of the model's was likely meant.
  bool is_near_miss;
};

/// The name may have indices, as in "wheel[1].mass", and may leave out outer structs, or differ in
/// letter case, where that is still clear. It may be the source's name for an element. Throws
/// UnknownName, or std::invalid_argument with what else is wrong.
Target find_target(const ir::Program& program, const std::string& name);
const ir::Parameter& parameter_of(const ir::Program& program, const Target& target);
/// With its indices.
std::string name_of(const ir::Program& program, const Target& target);
/// The source's own name for the element, or else the same.
std::string own_name_of(const ir::Program& program, const Target& target);
/// Whether it is a slip away from the name of a parameter or a state, or is one with a unit added.
bool resembles_a_name(const ir::Program& program, const std::string& text);

/// That of an enumerator, or of true or false.
std::optional<double> value_named(const ir::Parameter& parameter, const std::string& text);
/// Throws std::invalid_argument if the parameter's type cannot hold the value.
void check_value(const ir::Program& program, const Target& target, double value);

/// The source's names for the states where it has them, else x0, x1, ...
std::vector<std::string> state_names(const ir::Program& program, std::size_t n);
/// x[i], or the same with the source's name for the state.
std::optional<Index> find_indexed_state(const ir::Program& program, const std::string& name);
/// Those to which the source gives this name.
std::set<Index> states_named(const ir::Program& program, const std::string& name, bool in_any_case);
/// By its index, or by any name that it has or has had, in any letter case that leaves no doubt.
std::optional<Index> find_state(const ir::Program& program, const std::string& name);

}  // namespace plgen::cli
