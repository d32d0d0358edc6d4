// How a Runge-Kutta scheme, explicit or implicit, is to meet kinks.
//
// While kinks are few, a step holds each on its side, and is cut at the first that crosses on its
// continuous output. When they are many that would cost a step for each, so steps go over them,
// with the moment correction where the scheme has it and it pays.
#pragma once

#include "events/event_stage.hpp"

namespace plgen::detail {

class KinkPolicy {
 public:
  /// `pause` is how many steps go over kinks once one that held them has failed.
  KinkPolicy(const Context& context, bool can_correct, int pause);

  /// Completes the request. `stiffness` is the scheme's own.
  void choose(double stiffness, Request& request);
  /// Beyond its kink an arm may be undefined, as sqrt(max(x, 0)) is. Returns whether a step that
  /// has failed may do better without holding any.
  bool release_after(const Candidate& failed);
  void observe(const Events& events);

 private:
  const Context& context_;
  Index kinks_;
  bool can_correct_;
  int pause_;
  int paused_steps_ = 0;
  int resting_steps_ = 0;
  bool is_stiff_ = false;
  bool holds_ = false;
  double searches_ = 0;  // The share of the steps that have held kinks, lately.
  double density_ = 0;   // Crossings for each step, lately.
};

}  // namespace plgen::detail
