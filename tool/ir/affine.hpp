// Integers as sums of multiples of other integers. The graph keeps each such sum in one canonical
// form, so two indices that are equal as sums are the same value.
#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "ir/graph.hpp"

namespace plgen::ir {

struct Affine {
  std::map<Value, std::int64_t> terms;
  std::int64_t constant = 0;

  /// Adds factor * other. Like the machine's integers, it wraps.
  Affine& add(const Affine& other, std::int64_t factor = 1);
  std::int64_t factor_of(Value term) const;
};

Affine affine_of(const Graph& graph, Value value);
Value value_of(Graph& graph, const Affine& sum);

/// a - b, if that is a constant.
std::optional<std::int64_t> constant_difference(const Graph& graph, Value a, Value b);
/// value / divisor, kept a sum where each of its terms divides.
Value divide_exactly(Graph& graph, Value value, std::int64_t divisor);
/// True only where the form of the value shows it.
bool is_never_negative(const Graph& graph, Value value);

}  // namespace plgen::ir
