#include "plgen/integrate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "api/output_times.hpp"
#include "integrator/integrator.hpp"
#include "plgen/detail/base/number.hpp"

namespace plgen::detail {

/// Fills a Solution, and passes points on to Options::output.
class Recorder {
 public:
  Recorder(Span<double> x0, double t0, const Options& options, Index expected_points)
      : output_(options.output), rows_(options.rows) {
    const Index points = 2 + (streams() ? 0 : expected_points);
    solution_.times_.reserve(points);
    solution_.states_.reserve(points * x0.size());
    solution_.shape_.states = solution_.n_ = x0.size();
    keep_point({t0, x0, {}, {}, {}});
  }

  /// Whether the points go to the caller, in place of the solution.
  bool streams() const { return output_ || rows_; }

  /// Once the run has taken in its start, which a reset may have changed.
  void replace_start(const Row& row) {
    const Index n = solution_.n_;
    solution_.shape_ = {n, row.outputs.size(), n > 0 ? row.sensitivities.size() / n : 0};
    solution_.times_.clear();
    solution_.states_.clear();
    keep_point(row);
  }

  /// `end` is the row at its end.
  void keep_step(const StepShape& step, const Row& end) {
    if (solution_.offsets_.empty()) mark_offsets();
    keep_point(end);
    solution_.bubbles_.append(step.bubble);
    solution_.knots_.append(step.knots);
    solution_.decays_.append(step.decays);
    solution_.kinks_.append(step.kinks);
    mark_offsets();
  }

  void take_slides(Span<Kink> kinks) {
    for (const Kink& kink : kinks) {
      if (kink.slide == Kink::Slide::none) continue;
      open_slides_.resize(larger(open_slides_.size(), kink.index + 1));
      if (kink.slide == Kink::Slide::begins) {
        open_slides_[kink.index] = solution_.slides_.size();
        solution_.slides_.push_back({kink.time, not_a_number, kink.index, kink.location});
      } else {
        solution_.slides_[open_slides_[kink.index]].end_time = kink.time;
      }
    }
  }
  void take_sensitivities(const Integrator& integrator, bool keeps_steps) {
    if (keeps_steps) solution_.track_.append(*integrator.tangent_track());
    const Span<double> slopes = integrator.event_sensitivities();
    if (slopes.empty()) return;
    solution_.event_times_.push_back(integrator.current().t);
    solution_.event_sensitivities_.append(slopes);
  }

  void add_point(const Row& row) {
    if (output_) output_(row.time, row.state);
    if (rows_) rows_(row);
    if (!streams()) keep_point(row);
  }

  Solution finish(Integrator& integrator, const Statistics& statistics) {
    const Point& end = integrator.current();
    if (statistics.steps > 0 && end.t != solution_.times_.back()) keep_point(integrator.row());
    for (Slide& slide : solution_.slides_) {
      if (std::isnan(slide.end_time)) slide.end_time = end.t;
    }
    solution_.outcome_ = integrator.outcome();
    solution_.outcome_.time = end.t;
    solution_.statistics_ = statistics;
    return std::move(solution_);
  }

  Solution refuse(const char* problem) {
    solution_.outcome_.cause = problem;
    return std::move(solution_);
  }

 private:
  void keep_point(const Row& row) {
    solution_.times_.push_back(row.time);
    solution_.states_.append(row.state);
    if (solution_.shape_.further() == 0) return;
    for (const Span<double> part : {row.outputs, row.sensitivities, row.output_sensitivities})
      solution_.further_.append(part);
  }

  void mark_offsets() {
    solution_.offsets_.push_back({solution_.bubbles_.size(), solution_.knots_.size(),
                                  solution_.decays_.size(), solution_.kinks_.size()});
  }

  const std::function<void(double, Span<double>)>& output_;
  const std::function<void(const Row&)>& rows_;
  Solution solution_;
  Vector<Index> open_slides_;  // For each switch, where its last slide is.
};

Solution integrate(Loops& loops, Span<double> x0, double t0, double t1, const Options& options,
                   const Observer& observer) {
  OutputTimes times(options, t0, t1);
  Recorder recorder(x0, t0, options, times.count());
  if (!times.are_on_the_way())
    return recorder.refuse(
        "the output times must lie from the start to the end, in the order of the run");
  Integrator integrator(loops, options, false);
  const bool keeps_steps = options.keep_steps && times.empty() && !recorder.streams();
  const auto next_stop = [&] {
    return times.has_next() && integrator.prefers_landing(times.spacing()) ? times.next() : t1;
  };
  const auto add_due_points = [&] {
    const double t = integrator.current().t;
    const bool has_reset = integrator.last_reset() != nullptr;
    if (times.empty() && recorder.streams()) {
      if (has_reset && integrator.has_changed_state())
        recorder.add_point(integrator.row_before_reset());
      recorder.add_point(integrator.row());
    }
    while (times.has_one_up_to(t)) {
      // A reset on time is placed just past its root, and a row for that time comes after it.
      const double due = times.take();
      Row row = std::fabs(due - t) > (has_reset ? 2 * time_resolution(t) : 0.0)
                    ? integrator.row_at(due)
                    : integrator.row();
      row.time = due;
      recorder.add_point(row);
    }
  };
  const auto pass_on = [&](const StepShape& step, bool is_before_reset) {
    if (keeps_steps)
      recorder.keep_step(step, is_before_reset ? integrator.row_before_reset() : integrator.row());
    return !observer || observer(Step(step, &integrator));
  };
  const auto pass_on_reset = [&] {
    return integrator.last_reset() == nullptr || pass_on(*integrator.last_reset(), false);
  };
  const auto after_step = [&] {
    add_due_points();
    if (options.progress) options.progress(integrator.current().t);
    if (options.keep_steps) recorder.take_slides(integrator.last_events());
    if (options.keep_steps && integrator.tangent_track() != nullptr)
      recorder.take_sensitivities(integrator, keeps_steps);
    return (!keeps_steps && !observer) ||
           (pass_on(integrator.last_step(), integrator.last_reset() != nullptr) && pass_on_reset());
  };

  const bool has_started = integrator.reset(x0, t0) && integrator.accepts_end(t1);
  if (!keeps_steps && !observer && times.empty()) integrator.forgo_tangent_track();
  if (integrator.outcome().status != Status::invalid_input) {
    const bool is_reset = times.empty() && integrator.last_reset() != nullptr;
    recorder.replace_start(is_reset ? integrator.row_before_reset() : integrator.row());
    if (recorder.streams() && !times.empty()) recorder.add_point(integrator.row());
    add_due_points();
  }
  if (options.keep_steps) recorder.take_slides(integrator.last_events());
  if (has_started && pass_on_reset()) integrator.advance_to(t1, after_step, next_stop);
  return recorder.finish(integrator, loops.system().statistics);
}

}  // namespace plgen::detail
