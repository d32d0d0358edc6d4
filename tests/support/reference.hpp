// The sample problems' known answers.
#pragma once

#include <algorithm>
#include <cmath>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

#include "plgen/solution.hpp"

using State = std::vector<double>;
using Trajectory = std::vector<State>;

/// The rows of a CSV text under its header.
inline Trajectory parse_rows(std::istream& text) {
  Trajectory rows;
  std::string line;
  std::getline(text, line);
  while (std::getline(text, line)) {
    std::istringstream cells(line);
    rows.emplace_back();
    for (std::string cell; std::getline(cells, cell, ',');)
      rows.back().push_back(std::strtod(cell.c_str(), nullptr));
  }
  return rows;
}

struct Reference {
  std::vector<double> times;
  Trajectory states;
  /// Each state's largest magnitude; for a large problem, that of any state.
  State scales;

  explicit Reference(const std::string& name) {
    std::ifstream file(PLGEN_SAMPLES "/problems/" + name + ".csv");
    for (const State& row : parse_rows(file)) {
      times.push_back(row[0]);
      states.emplace_back(row.begin() + 1, row.end());
    }
    if (times.empty()) throw std::runtime_error("no reference for " + name);
    scales.resize(start().size());
    for (const State& state : states) {
      for (std::size_t i = 0; i < scales.size(); ++i)
        scales[i] = std::max(scales[i], std::fabs(state[i]));
    }
    if (scales.size() > 10)
      scales.assign(scales.size(), *std::max_element(scales.begin(), scales.end()));
  }

  const State& start() const { return states.front(); }
  double end() const { return times.back(); }

  /// The largest scaled difference over all rows and states; infinite for anything incomplete.
  double error_of(const Trajectory& computed) const {
    if (computed.size() != states.size()) return INFINITY;
    double error = 0;
    for (std::size_t row = 0; row < states.size(); ++row) {
      for (std::size_t i = 0; i < scales.size(); ++i) {
        const double difference = std::fabs(computed[row][i] - states[row][i]) / scales[i];
        error = std::isnan(difference) ? INFINITY : std::max(error, difference);
      }
    }
    return error;
  }

  double error_of(const plgen::Solution& solution) const {
    Trajectory computed;
    computed.reserve(times.size());
    for (const double t : times) computed.push_back(solution.at(t));
    return solution ? error_of(computed) : INFINITY;
  }
};
