#include "plgen/integrate.hpp"

#include <utility>

#include "driver/driver.hpp"

namespace plgen::detail {

class Recorder {
 public:
  Recorder(Span<double> x0, double t0) {
    solution_.n_ = x0.size();
    add_point(t0, x0);
  }

  void add(const StepShape& step) {
    if (solution_.offsets_.empty()) mark_offsets();
    add_point(step.t1, step.x1);
    solution_.bubbles_.append(step.bubble);
    solution_.bends_.append(step.bends);
    solution_.kinks_.append(step.kinks);
    mark_offsets();
  }

  Solution finish(const Driver& driver, const Statistics& statistics) {
    const Point& end = driver.current();
    if (statistics.steps > 0 && end.t != solution_.times_.back()) add_point(end.t, end.x);
    solution_.outcome_ = driver.outcome();
    solution_.outcome_.time = end.t;
    solution_.statistics_ = statistics;
    return std::move(solution_);
  }

 private:
  void add_point(double t, Span<double> x) {
    solution_.times_.push_back(t);
    solution_.states_.append(x);
  }
  void mark_offsets() {
    solution_.offsets_.push_back({solution_.bubbles_.size(), solution_.bends_.size(), solution_.kinks_.size()});
  }

  Solution solution_;
};

Solution integrate(System& system, Span<double> x0, double t0, double t1, const Options& options,
                   const Observer& observer) {
  Recorder recorder(x0, t0);
  Driver driver(system, options, false);
  if (driver.reset(x0, t0)) {
    driver.advance_to(t1, [&] {
      if (!options.keep_steps && !observer) return true;
      const StepShape step = driver.last_step();
      if (options.keep_steps) recorder.add(step);
      return !observer || observer(Step(step));
    });
  }
  return recorder.finish(driver, system.statistics);
}

}  // namespace plgen::detail
