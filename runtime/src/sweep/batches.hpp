#pragma once

#include <algorithm>

#include "plgen/span.hpp"

namespace plgen::detail {

/// How many cases a thread takes at once: enough to keep its lanes full, and few enough to share
/// out.
inline Index batch_size(Index cases, int threads, bool in_lanes) {
  return std::clamp<Index>(cases / (Index{4} * threads), in_lanes ? 8 : 1, in_lanes ? 256 : 8);
}

}  // namespace plgen::detail
