#include <algorithm>

#include "base/clones.hpp"
#include "plgen/detail/methods/series_control.hpp"
#include "plgen/detail/step/dormand_prince.hpp"
#include "readout/sensitivity/tangent_schemes.hpp"

namespace plgen::detail {
namespace {

// The k-th term of a tangent is about k times that of its state, so it needs some more of them to
// get as far.
constexpr Index further_terms = 4;
// Each try shortens a step to no less than this part. After a few, the series is of no use.
constexpr double least_part = 0.1;
constexpr int most_tries = 6;

constexpr auto stage_count = static_cast<Index>(dormand_prince::stages);
constexpr Index polynomial_terms = 5;

PLGEN_CLONED void sum_series(const Dual* terms, Index n, Index order, double tau, Dual* sums,
                             Octet* errors) {
  const double power = tau == 1 ? 1.0 : std::pow(tau, static_cast<double>(order - 1));
  for (Index i = 0; i < n; ++i) {
    Octet sum = terms[order * n + i].slope;
    errors[i] = larger_of(sizes_of(sum) * tau, sizes_of(terms[(order - 1) * n + i].slope)) * power;
    for (Index k = order - 1; k >= 0; --k) sum = sum * tau + terms[k * n + i].slope;
    sums[i].slope = sum;
  }
}

/// from + h times the sum of the first `stages` rates, by their weights.
PLGEN_CLONED void combine(const Dual* from, double h, const dormand_prince::Weights& weights,
                          Index stages, const Dual* rates, Index count, Dual* to) {
  for (Index e = 0; e < count; ++e) {
    Dual sum;
    for (Index s = 0; s < stages; ++s)
      sum = sum + rates[s * count + e] * weights[static_cast<std::size_t>(s)];
    to[e] = from != nullptr ? from[e] + sum * h : sum * h;
  }
}

}  // namespace

void sample_states(Candidate& step, double t, double* x) {
  const Point& from = step.start();
  if (t == from.t || t == step.end.t) {
    const Vector<double>& known = t == from.t ? from.x : step.end.x;
    std::copy(known.begin(), known.end(), x);
    return;
  }
  step.interpolant().evaluate(step.segment(), (t - from.t) / (step.end.t - from.t), x);
  // A state at rest may be tested for equality, and so must keep its last digit.
  for (Index i = 0; i < from.x.size(); ++i) {
    if (from.x[i] == step.end.x[i] && std::fabs(x[i] - from.x[i]) <= 4 * epsilon * std::fabs(x[i]))
      x[i] = from.x[i];
  }
}

TangentSeries::TangentSeries(TangentContext& context)
    : context_(context),
      order_(smaller(series::alone.order_for(context.tolerance.rtol()) + further_terms,
                     highest_order)) {}

// Terms fall geometrically, to the tolerance at the end of the last step. Over a part of that
// length they get there after p log(rtol) / (log(rtol) + p log(part)) terms. The test looks at two
// more.
Index TangentSeries::order_for_rest(double part) const {
  if (!(part < 1)) return order_;
  const double fall = rough_log2(context_.tolerance.rtol());
  const auto full = static_cast<double>(order_);
  const double needed = std::ceil(full * fall / (fall + full * rough_log2(part))) + 2;
  return larger(static_cast<Index>(std::clamp(needed, 0.0, full)), series::lowest_order);
}

double TangentSeries::attempt(TangentStep& step, double last_size) {
  const Index order = order_for_rest(std::fabs(step.h / last_size));
  const Index terms = order + 2;
  TangentField& field = context_.field;
  const Index n = field.states();
  Dual* all = context_.track.open(terms, step.h);
  for (Index b = 0; b < field.bundles(); ++b) {
    Dual* own = all + b * terms * n;
    std::copy_n(step.from + b * n, n, own);
    field.tangents().expand(b, order, step.t, step.h, field.memory_of(b), field.signs.data(), own);
  }
  double tau = 1;
  for (int tries = 1;; ++tries) {
    for (Index b = 0; b < field.bundles(); ++b)
      sum_series(all + b * terms * n, n, order + 1, tau, step.to + b * n,
                 context_.errors.data() + b * n);
    const double ratio = context_.tolerance.error_ratio(step.to, context_.errors.data());
    if (!(ratio > 1) || tries == most_tries) {
      step.h *= tau;
      return ratio;
    }
    tau *= larger(least_part,
                  series::safety * rough_exp2(-rough_log2(ratio) / static_cast<double>(order)));
  }
}

void TangentRungeKutta::reserve() { rates_.resize((stage_count + 1) * context_.errors.size()); }

double TangentRungeKutta::attempt(const TangentStep& step) {
  const TangentField& field = context_.field;
  const Index all = context_.errors.size();
  reserve();
  Dual* terms = context_.track.open(polynomial_terms, step.h);
  // The stages of one bundle stay in the cache, where those of many would not.
  const Index count = field.couples_bundles() ? all : field.states();
  for (Index first = 0; first < all; first += count) {
    take_stages(step, first, count);
    if (context_.keeps_track) write_terms(step, first, count, terms + first * polynomial_terms);
  }
  return context_.tolerance.error_ratio(step.to, context_.errors.data());
}

void TangentRungeKutta::take_stages(const TangentStep& step, Index first, Index count) {
  using namespace dormand_prince;
  TangentField& field = context_.field;
  const auto evaluate = [&](double t, const Dual* x, Dual* f) {
    return field.couples_bundles() ? field.evaluate(t, x, f)
                                   : field.evaluate_bundle(first / count, t, x, f);
  };
  const Dual* from = step.from + first;
  Dual* to = step.to + first;
  evaluate(step.t, from, rates_.data());
  for (Index s = 1; s < stage_count; ++s) {
    const auto row = static_cast<std::size_t>(s);
    combine(from, step.h, rows[row], s, rates_.data(), count, to);
    evaluate(step.t + nodes[row] * step.h, to, rates_.data() + s * count);
  }
  Dual* sums = rates_.data() + stage_count * count;
  combine(nullptr, step.h, error[0], stage_count, rates_.data(), count, sums);
  for (Index e = 0; e < count; ++e) context_.errors[first + e] = sums[e].slope;
}

// The Hermite cubic, plus a multiple of tau^2 (1 - tau)^2.
void TangentRungeKutta::write_terms(const TangentStep& step, Index first, Index count,
                                    Dual* terms) {
  const Index n = context_.field.states();
  Dual* sums = rates_.data() + stage_count * count;
  combine(nullptr, step.h, dormand_prince::quartic, stage_count, rates_.data(), count, sums);
  for (Index bundle = 0; bundle < count; bundle += n) {
    for (Index i = 0, e = bundle; i < n; ++i, ++e) {
      Dual* own = terms + bundle * polynomial_terms + i;
      const Octet change = step.to[first + e].slope - step.from[first + e].slope;
      const Octet at_start = rates_[e].slope * step.h;
      const Octet at_end = rates_[(stage_count - 1) * count + e].slope * step.h;
      own[0].slope = step.from[first + e].slope;
      own[n].slope = at_start;
      own[2 * n].slope = change * 3 - at_start * 2 - at_end + sums[e].slope;
      own[3 * n].slope = at_start + at_end - change * 2 - sums[e].slope * 2;
      own[4 * n].slope = sums[e].slope;
    }
  }
}

}  // namespace plgen::detail
