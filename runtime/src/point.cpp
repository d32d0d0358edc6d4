#include "plgen/detail/point.hpp"

#include "clones.hpp"

namespace plgen::detail {

PLGEN_CLONED double largest_magnitude(Span<double> values) {
  Largest largest;
  for (const double value : values) largest.add(value);
  return largest.value();
}

}  // namespace plgen::detail
