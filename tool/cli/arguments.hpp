// The command line. LLVM's parser is of no use here: its options are global, and some of its own
// have our names.
#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

namespace plgen::cli {

class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Option {
  std::string name;   ///< With its dashes.
  std::string value;  ///< What its value is called in the help; empty if it takes none.
  std::string help;
  bool repeats = false;
};

class Arguments {
 public:
  Arguments(const std::vector<std::string>& words, const std::vector<Option>& options);

  std::vector<std::string> sources;
  std::vector<std::string> compiler_flags;

  bool has(const std::string& name) const { return values_.contains(name); }
  /// Empty if it was not given.
  std::string text(const std::string& name) const;
  std::string required(const std::string& name) const;
  std::vector<std::string> all(const std::string& name) const;
  /// These must be finite.
  std::optional<double> number(const std::string& name) const;
  std::optional<double> positive(const std::string& name) const;
  std::optional<long> count(const std::string& name) const;

 private:
  std::map<std::string, std::vector<std::string>> values_;
};

/// "; did you mean 'x'?" for the closest of `known`, if one is close.
std::string suggestion(const std::string& given, const std::vector<std::string>& known);

}  // namespace plgen::cli
