#include "cli/names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "cli/arguments.hpp"

namespace plgen::cli {
namespace {

/// Takes the indices out of a name.
std::vector<Index> extract_indices(std::string& name) {
  std::vector<Index> indices;
  for (std::size_t open = 0; (open = name.find('[')) != std::string::npos;) {
    const std::size_t close = name.find(']', open);
    Index index = 0;
    if (close == std::string::npos ||
        llvm::StringRef(name).slice(open + 1, close).trim().getAsInteger(10, index) || index < 0) {
      throw std::invalid_argument("an index must be a whole number in brackets");
    }
    indices.push_back(index);
    name.erase(open, close - open + 1);
  }
  return indices;
}

std::optional<Index> find_parameter(const ir::Program& program, const std::string& name,
                                    bool in_any_case) {
  std::vector<std::string> names;
  names.reserve(program.parameters.size());
  for (const ir::Parameter& parameter : program.parameters)
    names.push_back(program.graph[parameter.array].name);
  const auto ends_with = [](const std::string& whole, const std::string& end) {
    return ("." + whole).ends_with("." + end);
  };
  const auto lower = [](const std::string& text) { return llvm::StringRef(text).lower(); };
  const std::string unqualified = name.substr(name.rfind(':') + 1);
  const std::vector<std::function<bool(std::size_t)>> tests = {
      [&](std::size_t i) { return names[i] == name; },
      [&](std::size_t i) {
        return ends_with(names[i], unqualified) ||
               program.parameters[i].owner + "." + names[i] == name;
      },
      [&](std::size_t i) { return in_any_case && ends_with(lower(names[i]), lower(name)); }};
  for (const auto& test : tests) {
    std::vector<std::string> found;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (test(i)) found.push_back(names[i]);
    }
    if (found.size() == 1) return std::ranges::find(names, found[0]) - names.begin();
    if (found.size() > 1)
      throw std::invalid_argument(fmt::format("'{}' may be {}", name, fmt::join(found, " or ")));
  }
  return std::nullopt;
}

/// By a name that a macro or an enumerator gives it.
std::optional<Target> find_element(const ir::Program& program, const std::string& name,
                                   bool in_any_case) {
  std::optional<std::pair<std::string, Target>> found;
  for (Index p = 0; p < std::ssize(program.parameters); ++p) {
    for (const auto& [own, element] : parameter_of(program, {p, {}}).element_names) {
      if (own == name) return Target{p, element};
      if (!in_any_case || !llvm::StringRef(own).equals_insensitive(name)) continue;
      if (found && found->second != Target{p, element})
        throw std::invalid_argument(fmt::format("'{}' may be {} or {}", name, found->first, own));
      found = {own, {p, element}};
    }
  }
  return found ? std::optional(found->second) : std::nullopt;
}

std::vector<std::string> parameter_names(const ir::Program& program) {
  std::vector<std::string> names;
  for (const ir::Parameter& parameter : program.parameters) {
    names.push_back(program.graph[parameter.array].name);
    if (parameter.path.size() > 1) names.push_back(parameter.path.back());
    for (const auto& [name, element] : parameter.element_names) names.push_back(name);
  }
  return names;
}

[[noreturn]] void refuse_unknown(const ir::Program& program, const std::string& name) {
  const std::string hint = program.parameters.empty()
                               ? "; it has none, as what is const in the source is a constant"
                               : suggestion(name, parameter_names(program));
  throw UnknownName(fmt::format("the model has no parameter '{}'{}", name,
                                hint.empty() ? "; 'plgen explain' lists them" : hint),
                    resembles_a_name(program, name));
}

/// In lower case, without what parts its words.
std::string letters_of(llvm::StringRef text) {
  std::string letters = text.lower();
  std::erase_if(letters, [](char c) { return llvm::isASCII(c) && !llvm::isAlnum(c); });
  return letters;
}

}  // namespace

const ir::Parameter& parameter_of(const ir::Program& program, const Target& target) {
  return program.parameters[static_cast<std::size_t>(target.parameter)];
}

std::string name_of(const ir::Program& program, const Target& target) {
  const ir::Parameter& parameter = parameter_of(program, target);
  std::string indices;
  Index rest = target.element.value_or(0);
  for (auto extent = parameter.extents.rbegin(); extent != parameter.extents.rend(); ++extent) {
    indices.insert(0, fmt::format("[{}]", rest % *extent));
    rest /= *extent;
  }
  if (parameter.resizable) indices = fmt::format("[{}]", rest);
  return program.graph[parameter.array].name + indices;
}

std::string own_name_of(const ir::Program& program, const Target& target) {
  for (const auto& [name, element] : parameter_of(program, target).element_names) {
    if (element == target.element && !find_parameter(program, name, false)) return name;
  }
  return name_of(program, target);
}

bool resembles_a_name(const ir::Program& program, const std::string& text) {
  std::vector<std::string> names = parameter_names(program);
  for (const auto& [index, name] : program.state_names) names.push_back(name);
  const std::string whole = letters_of(text);
  const std::string before_unit = letters_of(
      llvm::StringRef(text).take_until([](char c) { return c == '(' || c == '[' || c == '/'; }));
  const std::string first_words =
      letters_of(llvm::StringRef(text).substr(0, text.find_last_of(" _")));
  return std::ranges::any_of(names, [&](const std::string& name) {
    const std::string own = letters_of(name);
    // One slip in a short name, and a swap or one in four letters in a longer one.
    const std::size_t length = std::max(own.size(), whole.size());
    const std::size_t slips =
        length < 4 ? 1
                   : std::max<std::size_t>(
                         length / 4, std::ranges::is_permutation(own, whole) || length > 4 ? 2 : 1);
    const bool is_cut_short = std::min(own.size(), whole.size()) >= 4 &&
                              (own.starts_with(whole) || whole.starts_with(own));
    return own == before_unit || own == first_words || is_cut_short ||
           llvm::StringRef(own).edit_distance(whole) <= slips;
  });
}

Target find_target(const ir::Program& program, const std::string& name) {
  std::string bare = name;
  if (const std::size_t arrow = bare.find("->"); arrow != std::string::npos)
    bare.replace(arrow, 2, ".");
  const std::vector<Index> indices = extract_indices(bare);
  std::optional<Index> found = find_parameter(program, bare, false);
  const auto element_in = [&](bool any_case) {
    return found || !indices.empty() ? std::nullopt : find_element(program, bare, any_case);
  };
  if (const auto named = element_in(false)) return *named;
  if (!found) found = find_parameter(program, bare, true);
  // A state v is no slip for a constant V.
  if (const auto named = element_in(states_named(program, bare, false).empty())) return *named;
  if (!found) refuse_unknown(program, bare);
  Target target{*found, std::nullopt};
  if (indices.empty()) return target;

  constexpr std::int64_t longest = 100'000'000;
  const ir::Parameter& parameter = parameter_of(program, target);
  const std::vector<std::int64_t> extents =
      parameter.resizable ? std::vector{longest} : parameter.extents;
  if (indices.size() != extents.size())
    throw std::invalid_argument(fmt::format("'{}' takes {} indices", bare, extents.size()));
  Index element = 0;
  for (std::size_t k = 0; k < indices.size(); ++k) {
    if (indices[k] >= extents[k])
      throw std::invalid_argument(
          fmt::format("an index of '{}' must be below {}", bare, extents[k]));
    element = element * extents[k] + indices[k];
  }
  target.element = element;
  return target;
}

void check_value(const ir::Program& program, const Target& target, double value) {
  const std::string& type = parameter_of(program, target).cpp_type;
  const double limit = type == "int" ? 2147483647.0 : 9e15;
  if (std::isnan(value)) throw std::invalid_argument("a parameter cannot be NaN");
  if (type == "bool" && value != 0 && value != 1)
    throw std::invalid_argument("it is a bool, and takes 0 or 1");
  if (type != "double" && (value != std::floor(value) || std::fabs(value) > limit)) {
    throw std::invalid_argument(fmt::format("it is an integer, and cannot hold {}", value));
  }
}

std::optional<double> value_named(const ir::Parameter& parameter, const std::string& text) {
  const llvm::StringRef word = text;
  if (word.equals_insensitive("true") || word.equals_insensitive("false"))
    return word.size() == 4 ? 1 : 0;
  if (parameter.enumerators.empty()) return std::nullopt;
  const auto found = parameter.enumerators.find(text.substr(text.rfind(':') + 1));
  return found != parameter.enumerators.end() ? std::optional(static_cast<double>(found->second))
                                              : std::nullopt;
}

std::vector<std::string> state_names(const ir::Program& program, std::size_t n) {
  // A few named ends of a long array, or names such as x1 for x[0], would only mislead.
  std::vector<std::string> plain;
  std::vector<std::string> named;
  for (std::size_t i = 0; i < n; ++i) {
    const auto found = program.state_names.find(static_cast<std::int64_t>(i));
    plain.push_back(fmt::format("x{}", i));
    named.push_back(found != program.state_names.end() ? found->second : plain.back());
  }
  std::set<std::string> distinct(named.begin(), named.end());
  distinct.insert("t");
  return distinct.size() == n + 1 && program.graph.as_integer(program.size) ? named : plain;
}

std::optional<Index> find_indexed_state(const ir::Program& program, const std::string& name) {
  const auto [array, subscript] = llvm::StringRef(name).split('[');
  const bool is_parameter =
      std::ranges::any_of(program.parameters, [&, array = array](const ir::Parameter& parameter) {
        return program.graph[parameter.array].name == array &&
               (parameter.resizable || !parameter.extents.empty());
      });
  Index index = 0;
  const bool is_state =
      !is_parameter &&
      (array.equals_insensitive("x") || array == program.graph[program.state].name) &&
      subscript.ends_with("]") && !subscript.drop_back().getAsInteger(10, index) && index >= 0;
  return is_state ? std::optional(index) : std::nullopt;
}

std::set<Index> states_named(const ir::Program& program, const std::string& name,
                             bool in_any_case) {
  std::set<Index> found;
  const auto take_in = [&](llvm::StringRef own, Index index) {
    if (in_any_case ? own.equals_insensitive(name) : own == name) found.insert(index);
  };
  for (const auto& [index, own] : program.state_names) take_in(own, index);
  for (const auto& [own, index] : program.state_aliases) take_in(own, index);
  return found;
}

std::optional<Index> find_state(const ir::Program& program, const std::string& name) {
  if (const auto index = find_indexed_state(program, name)) return index;
  const auto is_named = [&](const auto& state) { return state.second == name; };
  if (std::ranges::count_if(program.state_names, is_named) == 1)
    return std::ranges::find_if(program.state_names, is_named)->first;
  if (const auto alias = program.state_aliases.find(name); alias != program.state_aliases.end())
    return alias->second;
  Index index = 0;
  const bool is_plain = name.starts_with('x') &&
                        !llvm::StringRef(name).drop_front().getAsInteger(10, index) && index >= 0 &&
                        std::ranges::none_of(program.state_names, is_named);
  if (is_plain) return index;
  const std::set<Index> alike = states_named(program, name, true);
  return alike.size() == 1 ? std::optional(*alike.begin()) : std::nullopt;
}

}  // namespace plgen::cli
