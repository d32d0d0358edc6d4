#include "cli/start.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <llvm/ADT/StringExtras.h>

#include <algorithm>
#include <cmath>
#include <filesystem>

#include "cli/names.hpp"
#include "io/numbers.hpp"
#include "ir/error.hpp"

namespace plgen::cli {
namespace {

/// No model has more states.
constexpr Index most_states = 100'000'000;

std::vector<double> blank_start(const ir::Program& program) {
  std::vector<double> x0(
      static_cast<std::size_t>(program.graph.as_integer(program.size).value_or(program.start_size)),
      NAN);
  return x0;
}

std::vector<double> by_names(const ir::Program& program, const std::vector<std::string>& names,
                             const std::vector<double>& values) {
  std::vector<double> x0 = blank_start(program);
  for (std::size_t k = 0; k < names.size(); ++k) {
    const auto index = find_state(program, names[k]);
    if (!index || *index >= program.graph.as_integer(program.size).value_or(most_states)) {
      throw InputError(fmt::format("plgen: error: --x0: the model has no state '{}'{}", names[k],
                                   suggestion(names[k], state_names(program, x0.size()))));
    }
    const auto i = static_cast<std::size_t>(*index);
    x0.resize(std::max(x0.size(), i + 1), NAN);
    if (!std::isnan(std::exchange(x0[i], values[k])))
      throw InputError(fmt::format("plgen: error: --x0: '{}' is given twice", names[k]));
  }
  return x0;
}

}  // namespace

std::vector<double> read_start(const Arguments& arguments, const ir::Program& program) {
  const std::string text = arguments.text("--x0");
  if (text.empty()) return program.start ? blank_start(program) : std::vector<double>();
  std::vector<std::string> names;
  std::vector<double> values;
  if (std::error_code ignored;
      text.find('=') != std::string::npos && !std::filesystem::exists(text, ignored)) {
    for (const llvm::StringRef item : llvm::split(text, ',')) {
      const auto value = io::parse_number(item.split('=').second);
      if (!value || !std::isfinite(*value))
        throw InputError(fmt::format(
            "plgen: error: --x0: '{}' is not a name, '=' and a finite number", item.str()));
      names.push_back(item.split('=').first.trim().str());
      values.push_back(*value);
    }
    return by_names(program, names, values);
  }
  values = io::read_point(text, "--x0", &names);
  // Names of the file's own, or x1 for the first state, say nothing of the order.
  const auto is_own = [&](const std::string& name) {
    return !states_named(program, name, true).empty();
  };
  return !names.empty() && std::ranges::all_of(names, is_own) ? by_names(program, names, values)
                                                              : values;
}

void refuse_incomplete(const std::vector<double>& x0, const ir::Program& program) {
  constexpr std::size_t most_listed = 20;
  if (std::ranges::none_of(x0, [](double value) { return std::isnan(value); })) return;
  const std::vector<std::string> names = state_names(program, x0.size());
  std::vector<std::string> missing;
  for (std::size_t i = 0; i < x0.size() && missing.size() <= most_listed; ++i) {
    if (std::isnan(x0[i])) missing.push_back(missing.size() < most_listed ? names[i] : "...");
  }
  throw InputError(fmt::format(
      "plgen: error: the start has no value for {}{}; add to --x0 as in {}=VALUE",
      fmt::join(missing, ", "),
      program.start ? fmt::format(", which '{}' does not set", program.init) : "", missing[0]));
}

}  // namespace plgen::cli
