#include "cli/arguments.hpp"

#include <fmt/format.h>
#include <llvm/ADT/StringRef.h>

#include <algorithm>
#include <cmath>

#include "io/numbers.hpp"

namespace plgen::cli {

std::string suggestion(const std::string& given, const std::vector<std::string>& known) {
  const auto distance = [&](const std::string& name) {
    return llvm::StringRef(given).edit_distance_insensitive(name);
  };
  const auto best = std::ranges::min_element(known, {}, distance);
  const bool close = best != known.end() &&
                     distance(*best) <= std::max<std::size_t>(2, given.size() / 3) &&
                     distance(*best) < given.size();
  return close ? fmt::format("; did you mean '{}'?", *best) : "";
}

Arguments::Arguments(const std::vector<std::string>& words, const std::vector<Option>& options) {
  for (auto word = words.begin(); word != words.end(); ++word) {
    if (*word == "--") {
      std::copy_if(word + 1, words.end(), std::back_inserter(compiler_flags),
                   [](const std::string& flag) { return !flag.empty(); });
      break;
    }
    if (!word->starts_with('-')) {
      sources.push_back(*word);
      continue;
    }
    const std::size_t equals = word->find('=');
    const std::string name = word->substr(0, equals);
    const auto option = std::ranges::find(options, name, &Option::name);
    if (option == options.end()) {
      std::vector<std::string> names;
      std::ranges::transform(options, std::back_inserter(names), &Option::name);
      const bool for_compiler = name.starts_with("-I") || name.starts_with("-D") || name == "-std";
      throw UsageError(
          fmt::format("unknown option '{}'{}", name,
                      for_compiler ? "; compiler flags go after '--'" : suggestion(name, names)));
    }
    if (has(name) && !option->repeats) throw UsageError(fmt::format("{} is given twice", name));
    std::vector<std::string>& values = values_[name];
    if (option->value.empty()) {
      if (equals != std::string::npos) throw UsageError(fmt::format("{} takes no value", name));
      continue;
    }
    const bool follows = equals == std::string::npos;
    if (follows && (word + 1 == words.end() || (word + 1)->starts_with("--")))
      throw UsageError(fmt::format("{} needs a value", name));
    values.push_back(follows ? *++word : word->substr(equals + 1));
    if (values.back().empty()) throw UsageError(fmt::format("{} needs a value", name));
  }
}

std::vector<std::string> Arguments::all(const std::string& name) const {
  return has(name) ? values_.at(name) : std::vector<std::string>();
}

std::string Arguments::text(const std::string& name) const {
  return has(name) ? values_.at(name).back() : "";
}

std::string Arguments::required(const std::string& name) const {
  if (!has(name)) throw UsageError(fmt::format("{} is required", name));
  return text(name);
}

std::optional<double> Arguments::number(const std::string& name) const {
  if (!has(name)) return std::nullopt;
  const auto value = io::parse_number(text(name));
  if (!value || !std::isfinite(*value))
    throw UsageError(fmt::format("{} needs a finite number, not '{}'", name, text(name)));
  return value;
}

std::optional<double> Arguments::positive(const std::string& name) const {
  const auto value = number(name);
  if (value && *value <= 0) throw UsageError(fmt::format("{} must be positive", name));
  return value;
}

std::optional<long> Arguments::count(const std::string& name) const {
  const auto value = positive(name);
  if (!value) return std::nullopt;
  if (*value != std::floor(*value) || *value > 1e15)
    throw UsageError(fmt::format("{} must be a whole number", name));
  return static_cast<long>(*value);
}

}  // namespace plgen::cli
