// What a step of each explicit scheme costs, in the unit of Sizes::evaluation_work, and how far
// stability lets it go. They are known before a scheme is set up.
#pragma once

#include "plgen/model.hpp"

namespace plgen::detail {

/// The h |lambda| up to which each is stable on the negative real axis.
inline constexpr double fifth_order_stability = 3.3;
inline constexpr double eighth_order_stability = 6.4;
/// A controller that works against such a limit keeps the steps above this part of it.
inline constexpr double near_stability_limit = 0.8;

/// Each weight of a tableau is a load and a fused multiply-add, in a vector loop.
inline double runge_kutta_work(const Sizes& sizes, double evaluations, double weights) {
  constexpr double for_a_weight = 0.4;
  return evaluations * sizes.evaluation_work +
         for_a_weight * weights * static_cast<double>(sizes.states);
}

inline double fifth_order_work(const Sizes& sizes) { return runge_kutta_work(sizes, 6, 40); }

inline double eighth_order_work(const Sizes& sizes) {
  // Its stages are calls, and their loops are set up for any number of states.
  constexpr double for_the_calls = 600;
  return runge_kutta_work(sizes, 12, 100) + for_the_calls;
}

inline double stabilized_work(const Sizes& sizes, double evaluations) {
  // Each stage is two calls, and updates two vectors.
  constexpr double for_the_calls = 50;
  constexpr double weights_in_a_stage = 5;
  return evaluations * (runge_kutta_work(sizes, 1, weights_in_a_stage) + for_the_calls);
}

inline double series_step_work(const Sizes& sizes, Index order) {
  // Each term of a state or a switch is summed with its slope, or searched for roots.
  constexpr double for_a_term = 4;
  // Where the series was not counted, each term is taken for an evaluation.
  const double series = sizes.series_term_work > 0
                            ? sizes.series_work(order)
                            : static_cast<double>(order) * sizes.evaluation_work;
  const auto terms = static_cast<double>(order * (sizes.states + sizes.kinks + sizes.jumps));
  return series + sizes.evaluation_work + for_a_term * terms;
}

}  // namespace plgen::detail
