// Steppers for Boost.odeint's integrate functions. Each steps the model that it was made with, so
// the system that odeint hands it, the source of that model, is not called. A failure throws
// std::runtime_error, since odeint has no other way to report one.
#pragma once

#include <algorithm>
#include <boost/numeric/odeint/stepper/controlled_step_result.hpp>
#include <boost/numeric/odeint/stepper/stepper_categories.hpp>
#include <functional>
#include <memory>
#include <stdexcept>

#include "plgen/stepper.hpp"

namespace plgen {

namespace detail {

/// odeint copies its steppers, and owns the state and the time. Copies share one Stepper.
class OdeintBase {
 public:
  using value_type = double;
  using time_type = double;

  /// It refers to the model. The method `automatic` stands for the generalized trapezoidal rule.
  template <class Model>
  explicit OdeintBase(const Model& model, Options options = {}) {
    if (options.method == Method::automatic) options.method = Method::trapezoid;
    make_ = [&model, options](Span<double> x, double t) { return Stepper(model, x, t, options); };
  }
  template <class Model>
  explicit OdeintBase(const Model&& model, Options options = {}) = delete;

 protected:
  template <class State, class Advance>
  double advance(State& x, double t, Advance move) {
    const Span<double> given(x);
    std::optional<Stepper>& stepper = *stepper_;
    if (!stepper) {
      stepper = make_(given, t);
      require(stepper->outcome());
    } else if (t != stepper->time() ||
               !std::equal(given.begin(), given.end(), stepper->state().begin(),
                           stepper->state().end())) {
      require(stepper->reset(given, t));
    }
    require(move(*stepper));
    std::copy(stepper->state().begin(), stepper->state().end(), x.data());
    return stepper->time();
  }

 private:
  static void require(const Outcome& outcome) {
    if (!outcome) throw std::runtime_error(outcome.message());
  }

  std::function<Stepper(Span<double>, double)> make_;
  std::shared_ptr<std::optional<Stepper>> stepper_ = std::make_shared<std::optional<Stepper>>();
};

}  // namespace detail

/// Takes the steps that odeint asks for.
class OdeintStepper : public detail::OdeintBase {
 public:
  using stepper_category = boost::numeric::odeint::stepper_tag;
  using OdeintBase::OdeintBase;

  template <class System, class State>
  void do_step(const System& /*system*/, State& x, double t, double dt) {
    advance(x, t, [dt](Stepper& stepper) { return stepper.step(dt); });
  }
};

/// Takes steps that meet the options' tolerances.
class OdeintControlledStepper : public detail::OdeintBase {
 public:
  using stepper_category = boost::numeric::odeint::controlled_stepper_tag;
  using OdeintBase::OdeintBase;

  template <class System, class State>
  boost::numeric::odeint::controlled_step_result try_step(const System& /*system*/, State& x,
                                                          double& t, double& dt) {
    const double start = t;
    t = advance(x, t, [end = t + dt](Stepper& stepper) { return stepper.step_towards(end); });
    // The stepper has its own next size. This is only a limit, and leaves that room to grow.
    dt = 10 * (t - start);
    return boost::numeric::odeint::success;
  }
};

}  // namespace plgen
