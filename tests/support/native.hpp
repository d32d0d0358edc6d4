// The sample problems' own source, each in a namespace, for comparison with what plgen makes of it.
#pragma once

#include <cmath>
#include <string_view>

// Each file that includes this gets its own copies, compiled with its own flags.
// NOLINTBEGIN(bugprone-suspicious-include, misc-definitions-in-headers)
namespace {
namespace native {
namespace rolling_stone {
#include "problems/rolling_stone.cpp"
}
namespace diode {
#include "problems/diode.cpp"
}
namespace chua {
#include "problems/chua.cpp"
}
namespace bouc_wen {
#include "problems/bouc_wen.cpp"
}
namespace servo {
#include "problems/servo.cpp"
}
namespace lorenz {
#include "problems/lorenz.cpp"
}
namespace contact_chain {
#include "problems/contact_chain.cpp"
}
namespace minmod_burgers {
#include "problems/minmod_burgers.cpp"
}
namespace diode_ladder {
#include "problems/diode_ladder.cpp"
}

using Function = void (*)(int n, double t, const double* x, double* dxdt);

template <void (*Rhs)(double, const double*, double*)>
void ignoring_n(int /*n*/, double t, const double* x, double* dxdt) {
  Rhs(t, x, dxdt);
}

[[maybe_unused]] Function named(std::string_view name) {
  if (name == "rolling_stone") return ignoring_n<rolling_stone::rhs>;
  if (name == "diode") return ignoring_n<diode::rhs>;
  if (name == "chua") return ignoring_n<chua::rhs>;
  if (name == "bouc_wen") return ignoring_n<bouc_wen::rhs>;
  if (name == "servo") return ignoring_n<servo::rhs>;
  if (name == "lorenz") return ignoring_n<lorenz::rhs>;
  if (name == "contact_chain") return contact_chain::rhs;
  return name == "minmod_burgers" ? minmod_burgers::rhs : diode_ladder::rhs;
}

}  // namespace native
}  // namespace
// NOLINTEND(bugprone-suspicious-include, misc-definitions-in-headers)
