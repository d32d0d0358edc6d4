#pragma once

#include <algorithm>
#include <chrono>
#include <cmath>
#include <functional>
#include <vector>

template <class Action>
double seconds_of(Action&& action, long repeats = 1) {
  const auto start = std::chrono::steady_clock::now();
  for (long i = 0; i < repeats; ++i) action();
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() /
         static_cast<double>(repeats);
}

/// The best time of each action. They take turns, so that a busy machine slows all alike.
inline std::vector<double> best_seconds(const std::vector<std::function<void()>>& actions,
                                        double budget) {
  constexpr double batch = 1e-3;
  std::vector<double> best;
  best.reserve(actions.size());
  for (const auto& action : actions) best.push_back(seconds_of(action));
  for (double spent = *std::max_element(best.begin(), best.end()); spent < budget;) {
    for (std::size_t k = 0; k < actions.size(); ++k) {
      const long repeats = std::lround(std::ceil(batch / best[k]));
      const double each = seconds_of(actions[k], repeats);
      best[k] = std::min(best[k], each);
      spent += each * static_cast<double>(repeats);
    }
  }
  return best;
}
