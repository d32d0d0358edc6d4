#include "readout/sensitivity/variation.hpp"

#include <algorithm>

namespace plgen::detail {
namespace {

// A kink that is placed off by a part of the step leaves an error of that part of its effect.
constexpr double kink_share = 0.1;
constexpr int most_locations = 60;
// So many explicit attempts within one step of the states are held back by stability.
constexpr Index most_explicit = 64;
// And with so many of any kind, the sensitivities have a singularity.
constexpr Index most_attempts = 100'000;
// The usual limits of an elementary controller (Hairer, Norsett and Wanner, 1993, (II.4.13)).
constexpr double safety = 0.9;
constexpr double least_factor = 0.2;
constexpr double most_factor = 5;
// A size within this of the rest of a piece tries for all of it, which spares a step and its
// factors.
constexpr double stretch = 1.25;
// A step allocates only if it has more pieces than this.
constexpr Index usual_pieces = 16;

}  // namespace

Variation::Variation(System& system, TangentField& field, TangentTolerance& tolerance,
                     bool allocate_ahead)
    : system_(system),
      field_(field),
      tolerance_(tolerance),
      track_(field.states(), field.directions()),
      context_{field, tolerance, track_, Vector<Octet>(field.bundles() * field.states())},
      series_(context_),
      runge_kutta_(context_),
      next_(context_.errors.size()) {
  middle_.resize(system.sizes());
  point_.resize(system.sizes());
  if (!allocate_ahead) return;
  turns_.reserve(2 * system.sizes().kinks);
  track_.reserve(usual_pieces,
                 system.traits().has_series ? series_.terms() : RadauTableau::most_stages + 1);
  runge_kutta_.reserve();
  collocation().reserve(system);
}

// The Illinois method (Dowell and Jarratt, 1971).
double Variation::locate(Candidate& step, Index kink, Sample before, Sample after) {
  const double resolution =
      larger(kink_share * tolerance_.rtol() * std::fabs(step.h), time_resolution(after.t));
  for (int round = 0; round < most_locations; ++round) {
    const double t = before.t + (after.t - before.t) * (before.z / (before.z - after.z));
    for (const double known : {before.t, after.t}) {
      if (!(std::fabs(t - known) > resolution)) return known;
    }
    point_.t = t;
    sample_states(step, t, point_.x.data());
    system_.evaluate(point_);
    if ((point_.z[kink] < 0) == (after.z < 0)) {
      before.z *= round > 0 ? 0.5 : 1.0;
    } else {
      before = after;
    }
    after = {t, point_.z[kink]};
  }
  return after.t;
}

// A step may begin just short of a kink and end just past its next root, so the middle has a say.
void Variation::find_turns(Candidate& step) {
  turns_.clear();
  field_.resting.clear();
  const Point& from = step.start();
  const Index kinks = system_.sizes().kinks;
  // Along surfaces each kink is an event, and one at zero has the least number for its switch.
  for (Index k = 0; k < kinks && field_.is_constrained(); ++k) {
    if (larger_magnitude(from.z[k], step.end.z[k]) <= std::numeric_limits<double>::min())
      field_.resting.push_back(k);
  }
  if (kinks == 0 || field_.is_constrained()) return;
  middle_.t = from.t + 0.5 * (step.end.t - from.t);
  sample_states(step, middle_.t, middle_.x.data());
  system_.evaluate(middle_);
  for (Index k = 0; k < kinks; ++k) {
    const double middle = middle_.z[k];
    const double first = from.z[k] != 0 ? from.z[k] : middle != 0 ? middle : step.end.z[k];
    field_.signs[k] = first < 0 ? -1 : 1;
    if (from.z[k] == 0 && middle == 0 && step.end.z[k] == 0) field_.resting.push_back(k);
    if (first * middle < 0)
      turns_.push_back({locate(step, k, {from.t, first}, {middle_.t, middle}), k});
    if ((middle != 0 ? middle : first) * step.end.z[k] < 0)
      turns_.push_back({locate(step, k, {middle_.t, middle}, {step.end.t, step.end.z[k]}), k});
  }
  std::sort(turns_.begin(), turns_.end(), [&](const Turn& a, const Turn& b) {
    return step.h > 0 ? a.time < b.time : a.time > b.time;
  });
}

void Variation::load_states(Candidate& step, double t, Vector<Dual>& x) {
  sample_states(step, t, point_.x.data());
  set_values(point_.x, x.data(), x.size());
}

bool Variation::follow_piece(Stages& stages, Candidate& step, double start, double end,
                             Vector<Dual>& x) {
  const bool is_implicit = step.scheme != nullptr && step.scheme->damping_time(step) != 0;
  bool has_series =
      system_.traits().has_series && !field_.is_constrained() && field_.resting.empty();
  // What is shorter than that changes nothing that the time could show.
  const double shortest = larger(time_resolution(end), epsilon * epsilon * std::fabs(end - start));
  Index attempts = 0;
  double series_size = 0;
  for (double t = start; t != end; ++attempts) {
    const double rest = end - t;
    load_states(step, t, x);
    if (attempts == most_explicit / 2) tolerance_.allow_for_noise();
    tolerance_.observe(x.data());
    const bool collocates = is_implicit || attempts >= most_explicit;
    TangentStep inner{stages, step, t, rest, x.data(), next_.data()};
    double ratio = infinity;
    if (has_series && !collocates) {
      ratio = series_.attempt(inner, series_size);
      series_size = inner.h;
      has_series = ratio <= 1 && t + inner.h != t;
      if (!has_series) continue;
    } else {
      if (stretch * size_ < std::fabs(rest)) inner.h = rest / std::ceil(std::fabs(rest) / size_);
      ratio = collocates
                  ? collocation().attempt(inner, t == step.start().t && inner.h == step.end.t - t)
                  : runge_kutta_.attempt(inner);
      const int order = collocates ? collocation().error_order() : TangentRungeKutta::error_order;
      const double factor =
          ratio < infinity ? safety * rough_exp2(-rough_log2(ratio) / order) : least_factor;
      const double size = std::fabs(inner.h) * std::clamp(factor, least_factor, most_factor);
      size_ = !(ratio <= 1)          ? smaller(size, std::fabs(inner.h) / (stretch * stretch))
              : factor > most_factor ? larger(size, size_)
                                     : size;
    }
    if (!(ratio <= 1) && std::fabs(inner.h) > shortest && attempts < most_attempts) continue;
    if (!(ratio < infinity) || attempts >= most_attempts) return false;
    if (ratio <= 1 && context_.keeps_track) track_.close(t);
    std::swap(x, next_);
    size_ = larger(size_, shortest);
    t = inner.h == rest ? end : t + inner.h;
  }
  return true;
}

bool Variation::follow(Stages& stages, Candidate& step, Vector<Dual>& x) {
  track_.clear();
  find_turns(step);
  double t = step.start().t;
  for (const Turn& turn : turns_) {
    if (!follow_piece(stages, step, t, turn.time, x)) return false;
    t = turn.time;
    field_.signs[turn.kink] = -field_.signs[turn.kink];
  }
  if (!follow_piece(stages, step, t, step.end.t, x)) return false;
  // A step below the resolution of time has no inside, but may well move the states.
  if (step.start().t == step.end.t && step.h != 0) {
    load_states(step, t, x);
    TangentStep inner{stages, step, t, step.h, x.data(), next_.data()};
    tolerance_.observe(x.data());
    if (!(collocation().attempt(inner, true) < infinity)) return false;
    std::swap(x, next_);
  }
  load_states(step, step.end.t, x);
  return true;
}

}  // namespace plgen::detail
