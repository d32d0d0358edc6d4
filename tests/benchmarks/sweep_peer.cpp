#include "benchmarks/sweep_peer.hpp"

#include <boost/numeric/odeint.hpp>

#include "support/native.hpp"

std::vector<Triple> by_dopri5(const std::vector<Triple>& starts, double end, double tolerance,
                              int threads) {
  namespace odeint = boost::numeric::odeint;
  const auto system = [](const Triple& x, Triple& dxdt, double t) {
    native::bouc_wen::rhs(t, x.data(), dxdt.data());
  };
  std::vector<Triple> ends = starts;
#pragma omp parallel for schedule(dynamic, 64) num_threads(threads)
  for (Triple& x : ends) {
    odeint::integrate_adaptive(
        odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_dopri5<Triple>()), system,
        x, 0.0, end, 0.01);
  }
  return ends;
}
