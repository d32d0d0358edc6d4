// The solvers that plgen is measured against. Each gets the right-hand side inlined where its
// interface allows, and an absolute tolerance scaled to each state by the known answer.
#include <cvode/cvode.h>
#include <gsl/gsl_errno.h>
#include <gsl/gsl_odeiv2.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_band.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunlinsol/sunlinsol_spgmr.h>
#include <sunnonlinsol/sunnonlinsol_fixedpoint.h>

#include <array>
#include <boost/numeric/odeint.hpp>

#include "benchmarks/solver.hpp"
#include "support/native.hpp"

namespace {

namespace odeint = boost::numeric::odeint;
using native::Function;

struct Kinks {
  int count = 0;
  void (*values)(double t, const double* x, double* z) = nullptr;
};

struct Problem {
  const Reference* reference;
  Kinks kinks;
  bool is_tridiagonal = false;
  int size() const { return static_cast<int>(reference->start().size()); }
};

/// odeint takes one absolute tolerance, so its error is measured here.
struct ScaledChecker {
  using value_type = double;
  const double* scales = nullptr;
  double tolerance = 0;

  template <class Algebra, class State>
  double error(Algebra& /*algebra*/, const State& x, const State& /*dxdt*/, State& estimate,
               double /*h*/) const {
    double largest = 0;
    for (std::size_t i = 0; i < x.size(); ++i)
      largest = std::max(largest, std::fabs(estimate[i]) / (scales[i] + std::fabs(x[i])));
    return largest / tolerance;
  }
};

template <Function Rhs, class State>
void add_odeint(const Reference& reference, std::vector<Solver>& peers) {
  const auto system = [](const State& x, State& dxdt, double t) {
    Rhs(static_cast<int>(x.size()), t, x.data(), dxdt.data());
  };
  const auto start = [&reference] {
    State x{};
    if constexpr (std::is_same_v<State, std::vector<double>>) x.resize(reference.start().size());
    std::copy(reference.start().begin(), reference.start().end(), x.begin());
    return x;
  };
  peers.push_back({"odeint RK4", [=, &reference](double effort, Trajectory& states) {
                     const long steps = std::lround(2 * std::pow(10.0, effort / 2.5));
                     const double h = reference.times[1] / static_cast<double>(steps);
                     State x = start();
                     odeint::runge_kutta4<State> stepper;
                     for (std::size_t row = 0; row < states.size(); ++row) {
                       states[row].assign(x.begin(), x.end());
                       if (row + 1 < states.size())
                         odeint::integrate_n_steps(std::ref(stepper), system, x,
                                                   reference.times[row], h, steps);
                     }
                   }});
  using Controlled =
      odeint::controlled_runge_kutta<odeint::runge_kutta_dopri5<State>, ScaledChecker>;
  for (const bool dense : {false, true}) {
    peers.push_back({dense ? "odeint dopri5, dense" : "odeint dopri5",
                     [=, &reference](double effort, Trajectory& states) {
                       State x = start();
                       std::size_t row = 0;
                       const auto observe = [&](const State& at, double /*t*/) {
                         states[row++].assign(at.begin(), at.end());
                       };
                       const Controlled controlled(
                           ScaledChecker{reference.scales.data(), tolerance_for(effort)});
                       const auto run = [&](const auto& stepper) {
                         odeint::integrate_times(stepper, system, x, reference.times.begin(),
                                                 reference.times.end(), 1e-3 * reference.end(),
                                                 observe, odeint::max_step_checker(2'000'000));
                       };
                       try {
                         dense ? run(odeint::dense_output_runge_kutta<Controlled>(controlled))
                               : run(controlled);
                       } catch (const std::runtime_error&) {
                         states.clear();
                       }
                     }});
  }
}

template <Function Rhs>
void solve_by_gsl(const Problem& problem, double effort, Trajectory& states) {
  const Reference& reference = *problem.reference;
  int n = problem.size();
  const auto function = [](double t, const double* x, double* dxdt, void* size) {
    Rhs(*static_cast<int*>(size), t, x, dxdt);
    return static_cast<int>(GSL_SUCCESS);
  };
  const gsl_odeiv2_system system{function, nullptr, reference.start().size(), &n};
  const double tolerance = tolerance_for(effort);
  gsl_odeiv2_driver* driver =
      gsl_odeiv2_driver_alloc_scaled_new(&system, gsl_odeiv2_step_rk8pd, 1e-3 * reference.end(),
                                         tolerance, tolerance, 1, 0, reference.scales.data());
  gsl_odeiv2_driver_set_nmax(driver, 2'000'000);
  double t = 0;
  states[0] = reference.start();
  for (std::size_t row = 1; row < states.size(); ++row) {
    states[row] = states[row - 1];
    if (gsl_odeiv2_driver_apply(driver, &t, reference.times[row], states[row].data()) !=
        GSL_SUCCESS)
      states.clear();
  }
  gsl_odeiv2_driver_free(driver);
}

template <Function Rhs>
void solve_by_cvode(Problem problem, int method, bool restarts_at_kinks, double effort,
                    Trajectory& states) {
  static const sundials::Context context;
  const Reference& reference = *problem.reference;
  const int n = problem.size();
  State x = reference.start();
  State atol = reference.scales;
  for (double& each : atol) each *= tolerance_for(effort);
  N_Vector y = N_VMake_Serial(n, x.data(), const_cast<sundials::Context&>(context));
  N_Vector absolute = N_VMake_Serial(n, atol.data(), y->sunctx);
  void* memory = CVodeCreate(method, y->sunctx);
  CVodeInit(
      memory,
      [](double t, N_Vector at, N_Vector rate, void*) {
        Rhs(static_cast<int>(NV_LENGTH_S(at)), t, NV_DATA_S(at), NV_DATA_S(rate));
        return 0;
      },
      0, y);
  CVodeSVtolerances(memory, tolerance_for(effort), absolute);
  CVodeSetUserData(memory, &problem);
  CVodeSetMaxNumSteps(memory, 2'000'000);
  CVodeSetErrFile(memory, nullptr);
  SUNNonlinearSolver iteration =
      method == CV_ADAMS ? SUNNonlinSol_FixedPoint(y, 0, y->sunctx) : nullptr;
  SUNMatrix matrix = nullptr;
  SUNLinearSolver linear = nullptr;
  if (iteration != nullptr) {
    CVodeSetNonlinearSolver(memory, iteration);
  } else if (problem.is_tridiagonal) {
    linear = SUNLinSol_Band(y, matrix = SUNBandMatrix(n, 1, 1, y->sunctx), y->sunctx);
  } else {
    linear = n > 10 ? SUNLinSol_SPGMR(y, SUN_PREC_NONE, 0, y->sunctx)
                    : SUNLinSol_Dense(y, matrix = SUNDenseMatrix(n, n, y->sunctx), y->sunctx);
  }
  if (linear != nullptr) CVodeSetLinearSolver(memory, linear, matrix);
  if (restarts_at_kinks) {
    CVodeRootInit(memory, problem.kinks.count, [](double t, N_Vector at, double* z, void* data) {
      static_cast<Problem*>(data)->kinks.values(t, NV_DATA_S(at), z);
      return 0;
    });
  }
  states[0] = x;
  for (std::size_t row = 1; row < states.size();) {
    double t = 0;
    const int flag = CVode(memory, reference.times[row], y, &t, CV_NORMAL);
    if (flag == CV_ROOT_RETURN) CVodeReInit(memory, t, y);
    if (flag == CV_SUCCESS) states[row++] = x;
    if (flag < 0) states.clear();
  }
  CVodeFree(&memory);
  SUNNonlinSolFree(iteration);
  SUNLinSolFree(linear);
  SUNMatDestroy(matrix);
  N_VDestroy(absolute);
  N_VDestroy(y);
}

template <Function Rhs, class State>
std::vector<Solver> peers_for(const Problem& problem) {
  std::vector<Solver> peers;
  add_odeint<Rhs, State>(*problem.reference, peers);
  // Their own code is compiled once, so fast math in the right-hand side is all they could gain.
  if (!PLGEN_FAST_MATH) return peers;
  peers.push_back({"GSL rk8pd", [=](double effort, Trajectory& states) {
                     solve_by_gsl<Rhs>(problem, effort, states);
                   }});
  for (const int method : {CV_ADAMS, CV_BDF}) {
    for (const bool roots : {false, true}) {
      if (roots && problem.kinks.count == 0) continue;
      peers.push_back(
          {std::string(method == CV_ADAMS ? "CVODE Adams" : "CVODE BDF") + (roots ? ", roots" : ""),
           [=](double effort, Trajectory& states) {
             solve_by_cvode<Rhs>(problem, method, roots, effort, states);
           }});
    }
  }
  return peers;
}

template <void (*Rhs)(double, const double*, double*), std::size_t N>
std::vector<Solver> small_peers(const Reference& reference, Kinks kinks) {
  return peers_for<native::ignoring_n<Rhs>, std::array<double, N>>({&reference, kinks});
}

void at_plus_and_minus_one(double /*t*/, const double* x, double* z) {
  z[0] = x[0] - 1;
  z[1] = x[0] + 1;
}

void servo_kinks(double t, const double* x, double* z) {
  const double wanted = 6 * (0.8 * std::sin(0.9 * t) - x[0]) + 2 * x[2] - 3 * x[1];
  z[0] = std::fabs(wanted) - 0.6;
  z[1] = std::fabs(12 * (native::servo::limit(wanted, 0.6) - x[3])) - 1.5;
}

}  // namespace

std::vector<Solver> PLGEN_PEERS(const std::string& problem, const Reference& reference) {
  using namespace native;
  if (problem == "rolling_stone")
    return small_peers<rolling_stone::rhs, 2>(reference, {2, at_plus_and_minus_one});
  if (problem == "diode")
    return small_peers<diode::rhs, 3>(reference,
                                      {1, [](double, const double* x, double* z) { z[0] = x[2]; }});
  if (problem == "chua") return small_peers<chua::rhs, 3>(reference, {2, at_plus_and_minus_one});
  if (problem == "bouc_wen")
    return small_peers<bouc_wen::rhs, 3>(
        reference, {2, [](double, const double* x, double* z) { std::copy_n(x + 1, 2, z); }});
  if (problem == "servo") return small_peers<servo::rhs, 4>(reference, {2, servo_kinks});
  if (problem == "lorenz") return small_peers<lorenz::rhs, 3>(reference, {});
  if (problem == "contact_chain") return peers_for<contact_chain::rhs, State>({&reference, {}});
  if (problem == "minmod_burgers") return peers_for<minmod_burgers::rhs, State>({&reference, {}});
  return peers_for<diode_ladder::rhs, State>({&reference, {}, true});
}
