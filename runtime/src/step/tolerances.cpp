#include "step/tolerances.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/clones.hpp"
#include "base/lines.hpp"

namespace plgen::detail {
namespace {

// Iterations stop at this part of the error that a step may make.
constexpr double iteration_share = 1e-3;
// A wave that runs into states at rest is followed down to this part of the largest of their
// family.
constexpr double family_depth = 1e-3;
// A rejected step is a rough guide: a stage may have fallen on a pulse that is far narrower than
// the step. So only this part of its size is counted on, and only while the state grows.
constexpr double look_ahead_share = 1e-4;
// Past this, the end of a step shows no power of time, but an error that a steep slope magnifies.
constexpr double highest_power = 1e3;
// It is no guide at all if it misses another state by this part of its peak.
constexpr double credible_error = 0.01;
// Peaks soon settle, and ones that lag only make the tolerances stricter. So they are updated at
// each step at first, then at this period, and then at its square.
constexpr Index period = 8;
// Up to here it costs less to test each step for a new peak than to lag behind it.
constexpr Index few_states_to_test = 32;
// Up to here a loop is over before a call to its vector version would have begun.
constexpr Index few_states_to_inline = 8;
// A state may stray past zero by a few of its absolute tolerances and still count as keeping its
// sign.
constexpr double blur_in_tolerances = 16;
// Noise below this part of a tolerance holds no step back, and is not kept.
constexpr double least_noise = 0.01;
// Noise goes with the step, and often with a state's size. It is out of date once either has fallen
// to this part.
constexpr double noise_outlived = 0.25;

PLGEN_CLONED void widen(const double* x, Index n, double* __restrict lowest,
                        double* __restrict highest, double* __restrict peaks) {
  for (Index i = 0; i < n; ++i) {
    lowest[i] = smaller(lowest[i], x[i]);
    highest[i] = larger(highest[i], x[i]);
    peaks[i] = larger(-lowest[i], highest[i]);
  }
}

struct Magnitudes {
  const double *lowest, *highest;
  const double* shares;  ///< 1 in a family with both signs, else 0.
  const double *family_peaks, *expected, *most_expected, *noise;
};

/// Returns how many states have kept their sign.
PLGEN_CLONED Index follow_magnitudes(double rtol, Index n, Magnitudes of, double* __restrict atol,
                                     double* __restrict floor, double* __restrict keeps_sign,
                                     double* __restrict own_scales) {
  Index count = 0;
  for (Index i = 0; i < n; ++i) {
    const double peak = larger(-of.lowest[i], of.highest[i]);
    const double lent = family_depth * of.family_peaks[i];
    const double blur =
        blur_in_tolerances * (rtol * larger(lent, of.most_expected[i]) + least_tolerance);
    const double own = larger(own_scale(of.lowest[i], of.highest[i], blur), of.shares[i] * peak);
    // A state that has outgrown what its family lends goes by its own size from then on.
    const double borrowed = larger(peak < lent || own > 0 ? lent : 0.0, of.expected[i]);
    atol[i] = larger(rtol * larger(own, borrowed), larger(of.noise[i], least_tolerance));
    floor[i] = larger(iteration_share * atol[i], of.noise[i]);
    keeps_sign[i] = own + of.shares[i] == 0 ? 1 : 0;
    own_scales[i] = own + of.shares[i] == 0 ? 0 : peak;
    count += own + of.shares[i] == 0 ? 1 : 0;
  }
  return count;
}

[[gnu::always_inline]] inline double largest_ratio(const Tolerances& tolerances, const Point& from,
                                                   const Point& to, const double* error) {
  Largest ratio;
  for (Index i = 0, n = from.x.size(); i < n; ++i)
    ratio.add(error[i] / tolerances.allowed(i, larger(std::fabs(from.x[i]), std::fabs(to.x[i]))));
  return ratio.value();
}

PLGEN_CLONED double largest_ratio_of_many(const Tolerances& tolerances, const Point& from,
                                          const Point& to, const double* error) {
  return largest_ratio(tolerances, from, to, error);
}

PLGEN_CLONED void survey(const double* lowest, const double* highest, Index count, Family& family) {
  Largest largest;
  Index negative = 0;
  Index positive = 0;
  for (Index i = 0; i < count; ++i) {
    const double peak = larger(-lowest[i], highest[i]);
    largest.add(peak);
    negative += lowest[i] < -small_part * peak ? 1 : 0;
    positive += highest[i] > small_part * peak ? 1 : 0;
  }
  family = {larger(family.peak, largest.value()), family.members + count,
            family.negative + negative, family.positive + positive};
}

}  // namespace

Tolerances::Tolerances(const System& system, const Options& options)
    : n_(system.sizes().states),
      rtol_(options.rtol),
      iteration_rtol_(options.iteration_tolerance),
      automatic_(options.atol.values().empty()) {
  const auto arrays = {
      &lowest_,          &highest_,        &peaks_,           &family_peaks_, &expected_,
      &most_expected_,   &expected_rates_, &expected_times_,  &noise_,        &noisy_sizes_,
      &own_scales_,      &shares_,         &keeps_sign_,      &atol_,         &tolerance_floor_,
      &among_borrowers_, &rounding_floor_, &controlled_floor_};
  const Index stride = in_whole_lines(n_);
  columns_.resize(static_cast<Index>(arrays.size()) * stride);
  double* column = columns_.data();
  for (double** array : arrays) *array = std::exchange(column, column + stride);
  const Span<double> given = options.atol.values();
  for (Index i = 0; i < n_ && !automatic_; ++i) {
    atol_[i] = larger(given[given.size() == 1 ? 0 : i], least_tolerance);
    tolerance_floor_[i] = iteration_share * atol_[i];
  }
  std::fill_n(rounding_floor_, n_, least_tolerance);
  std::fill_n(controlled_floor_, n_, least_tolerance);
  const Span<Index> families = system.families();
  for (Index i = 0; i < families.size(); ++i) {
    if (i == 0 || families[i] != families[i - 1]) runs_.push_back({families[i], i, 0});
    ++runs_.back().size;
    families_.resize(larger(families_.size(), families[i] + 1));
  }
}

void Tolerances::observe(const Point& point) {
  const bool is_due = observed_ < period ||
                      observed_ % (observed_ < period * period ? period : period * period) == 0;
  const auto is_beyond_range = [&] {
    bool beyond = false;
    for (Index i = 0; i < n_; ++i) beyond |= point.x[i] < lowest_[i] || point.x[i] > highest_[i];
    return beyond;
  };
  const bool is_expecting = expected_until_ != expected_from_;
  if (is_due || is_expecting ||
      (n_ <= few_states_to_test ? is_beyond_range() : observed_ % period == 0)) {
    widen(point.x.data(), n_, lowest_, highest_, peaks_);
    if (observed_ == 0) has_borrowers_ = std::count(peaks_, peaks_ + n_, 0.0) > 0;
    if (is_due) update_families();
    if (is_expecting) drop_expectations(point);
    if (automatic_) update_atol();
  }
  ++observed_;
}

void Tolerances::take_as_signed(Index i) {
  if (keeps_sign_[i] == 0 || peaks_[i] == 0) return;
  lowest_[i] = -peaks_[i];
  highest_[i] = peaks_[i];
  update_atol();
}

void Tolerances::drop_expectations(const Point& point) {
  const bool expires = (point.t - expected_until_) * (expected_until_ - expected_from_) >= 0;
  bool any = false;
  for (Index i = 0; i < n_; ++i) {
    if (expected_[i] == 0) continue;
    // A state that has hardly moved so far is heading for a pulse, and only the time that is left
    // counts.
    const double left = (expected_times_[i] - point.t) * expected_rates_[i];
    expected_[i] = smaller(expected_[i], look_ahead_share * (peaks_[i] + left));
    if (expires || peaks_[i] >= expected_[i] || std::fabs(point.x[i]) < peaks_[i]) expected_[i] = 0;
    any = any || expected_[i] > 0;
  }
  if (!any) expected_from_ = expected_until_;
}

void Tolerances::update_families() {
  std::fill(families_.begin(), families_.end(), Family());
  for (const Run& run : runs_) {
    if (run.family != 0)
      survey(lowest_ + run.begin, highest_ + run.begin, run.size, families_[run.family]);
  }
  for (const Run& run : runs_) {
    Family& family = families_[run.family];
    std::fill_n(shares_ + run.begin, run.size, family.has_both_signs() ? 1 : 0);
    for (Index i = run.begin; i < run.begin + run.size && has_borrowers_; ++i) {
      // Only a state that started at rest has no scale of its own to go by.
      const bool started_at_rest = observed_ == 0 ? peaks_[i] == 0 : family_peaks_[i] > 0;
      if (started_at_rest) family_peaks_[i] = larger(family.peak, least_tolerance);
      family.has_borrowers |= automatic_ && peaks_[i] < family_depth * family_peaks_[i];
      update_rounding_floors(i);
    }
  }
  // A state in no family may be the boundary of any.
  const bool any = std::any_of(families_.begin(), families_.end(),
                               [](const Family& family) { return family.has_borrowers; });
  for (const Run& run : runs_) {
    const bool is_among = run.family == 0 ? any : families_[run.family].has_borrowers;
    std::fill_n(among_borrowers_ + run.begin, run.size, is_among ? 1 : 0);
  }
}

void Tolerances::update_rounding_floors(Index i) {
  const double own = larger(noise_[i], least_tolerance);
  rounding_floor_[i] = larger(epsilon * epsilon * family_peaks_[i], own);
  // A state that has outgrown what its family lends is followed to any depth.
  const bool has_outgrown = keeps_sign_[i] != 0 && peaks_[i] >= family_depth * family_peaks_[i];
  controlled_floor_[i] = has_outgrown ? own : rounding_floor_[i];
}

void Tolerances::update_atol() {
  const Magnitudes magnitudes{lowest_,   highest_,       shares_, family_peaks_,
                              expected_, most_expected_, noise_};
  any_keeps_sign_ = follow_magnitudes(rtol_, n_, magnitudes, atol_, tolerance_floor_, keeps_sign_,
                                      own_scales_) > 0;
}

double Tolerances::error_ratio(const Point& from, const Point& to, const double* error) const {
  return n_ <= few_states_to_inline ? largest_ratio(*this, from, to, error)
                                    : largest_ratio_of_many(*this, from, to, error);
}

double Tolerances::tightening(const Point& from, const Point& to, const Point& cut) const {
  double most = 1;
  for (Index i = 0; i < from.x.size(); ++i) {
    const double kept = larger(std::fabs(from.x[i]), std::fabs(cut.x[i]));
    most = larger(most, allowed(i, std::fabs(to.x[i])) / allowed(i, kept));
  }
  return most;
}

// A state that leaves zero like t^3 has the same relative error at any step size. It has to be
// judged by the size that it is heading for.
void Tolerances::look_ahead(const Point& from, double h, const Point& to, const double* error) {
  has_states_at_rest_ = std::count(peaks_, peaks_ + n_, 0.0) > 0;
  // One that grows like t^k has h x' / x = k. In an unstable step that is -h lambda.
  const auto sets_out = [&](Index i) {
    const double power = h * to.f[i] / to.x[i];
    return peaks_[i] == 0 && expected_[i] == 0 && power > 0 && power < highest_power;
  };
  bool any = false;
  for (Index i = 0; i < n_; ++i) {
    if (peaks_[i] > 0 && error[i] > credible_error * peaks_[i] + atol_[i]) return;
    any = any || sets_out(i);
  }
  if (!any) return;
  for (Index i = 0; i < n_; ++i) {
    if (!sets_out(i)) continue;
    expected_[i] = look_ahead_share * std::fabs(to.x[i]);
    expected_rates_[i] = std::copysign(to.f[i], h);
    expected_times_[i] = to.t;
    most_expected_[i] = larger(most_expected_[i], expected_[i]);
  }
  if (expected_from_ == expected_until_ ||
      std::fabs(to.t - from.t) > std::fabs(expected_until_ - from.t)) {
    expected_from_ = from.t;
    expected_until_ = to.t;
  }
  update_atol();
}

double Tolerances::allow_for_noise(const Point& at, const Vector<double>& noise, double h,
                                   double steps, bool is_sharp) {
  is_limited_by_noise_ = false;
  double tightening = 1;
  const double shrinking = smaller(1.0, std::fabs(h / std::exchange(noise_step_, h)));
  for (Index i = 0; i < n_; ++i) {
    const double without_noise = atol_[i] > noise_[i] ? atol_[i] : 0.0;
    noise_[i] *= shrinking;
    // A sample of the noise is often zero, so one that is nothing else keeps the largest.
    noisy_sizes_[i] = 0;
    if (peaks_[i] <= larger(noise[i], noise_[i]) * steps) {
      noise_[i] = larger(noise_[i], noise[i]);
    } else if (is_sharp) {
      const bool limits = noise[i] > least_noise * (without_noise + rtol_ * std::fabs(at.x[i]));
      noise_[i] = limits ? noise[i] : 0.0;
      noisy_sizes_[i] = limits ? keeps_sign_[i] * std::fabs(at.x[i]) : 0.0;
    }
    const double size = std::fabs(at.x[i]);
    tightening = larger(
        tightening,
        allowed(i, size) / (std::max({without_noise, noise_[i], least_tolerance}) + rtol_ * size));
    is_limited_by_noise_ = is_limited_by_noise_ || noise_[i] > 0;
    update_rounding_floors(i);
  }
  update_atol();
  return tightening;
}

bool Tolerances::has_fallen_since_noise(const Point& point, double h) const {
  bool any = std::fabs(h) < noise_outlived * std::fabs(noise_step_);
  for (Index i = 0; i < n_; ++i) any |= std::fabs(point.x[i]) < noise_outlived * noisy_sizes_[i];
  return any;
}

IterationTolerance Tolerances::iteration_tolerance(Accuracy accuracy) const {
  if (iteration_rtol_ > 0 || accuracy != Accuracy::tolerance) {
    return {larger(0.5 * iteration_rtol_, epsilon),
            accuracy == Accuracy::fixed_step ? rounding_floor_ : controlled_floor_};
  }
  return {larger(0.5 * iteration_share * rtol_, epsilon), tolerance_floor_};
}

}  // namespace plgen::detail
