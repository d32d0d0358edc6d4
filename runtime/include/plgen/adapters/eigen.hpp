// An Eigen vector is a start or a point as it is. This gives results the same type.
#pragma once

#include <Eigen/Core>

#include "plgen/span.hpp"

namespace plgen {

/// A view, which is good for as long as the values are.
inline Eigen::Map<const Eigen::VectorXd> as_eigen(Span<double> values) {
  return {values.data(), values.size()};
}

}  // namespace plgen
