#include "ir/program.hpp"

#include <algorithm>

namespace plgen::ir {

int Program::add_fault(const Fault& fault) {
  const auto position = std::ranges::find(faults, fault) - faults.begin();
  if (position == std::ssize(faults)) faults.push_back(fault);
  return static_cast<int>(position);
}

}  // namespace plgen::ir
