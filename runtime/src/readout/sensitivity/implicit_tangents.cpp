#include <algorithm>

#include "readout/sensitivity/tangent_schemes.hpp"

namespace plgen::detail {
namespace {

constexpr int own_stages = 7;
// What the iteration may leave, in tolerances, and how many rounds it has for that.
constexpr double iteration_share = 0.3;
constexpr int most_rounds = 16;

}  // namespace

TangentCollocation::TangentCollocation(TangentContext& context)
    : context_(context),
      count_(context.errors.size()),
      stages_(context.field.states(), context.field.bundles()),
      start_rate_(count_),
      middle_(count_),
      middle_rate_(count_),
      chord_(count_) {
  point_.x.resize(context.field.states());
  RadauTableau::of(own_stages);
}

NewtonMatrix& TangentCollocation::own_matrix(System& system) {
  point_.resize(system.sizes());
  std::optional<NewtonMatrix>& matrix = matrices_[context_.field.is_constrained() ? 1 : 0];
  return matrix ? *matrix : matrix.emplace(system);
}

bool TangentCollocation::factor(const TangentStep& step, const RadauTableau& tableau) {
  NewtonMatrix& matrix = own_matrix(step.stages.system);
  point_.t = step.t + 0.5 * step.h;
  sample_states(step.outer, point_.t, point_.x.data());
  step.stages.system.evaluate_signed(point_, context_.field.signs.data());
  matrix.linearize_at(point_, context_.field.signs.data());
  factors_ = &matrix.lanes();
  return matrix.factor(tableau.gammas * step.h);
}

double TangentCollocation::load_states(const TangentStep& step, double part, Dual* x) {
  const double t = step.t + part * step.h;
  sample_states(step.outer, t, point_.x.data());
  set_values(point_.x, x, count_);
  return t;
}

void TangentCollocation::start_stages(const TangentStep& step, const RadauTableau& tableau) {
  TangentField& field = context_.field;
  field.evaluate(step.t, step.from, start_rate_.data());
  for (Index e = 0; e < count_; ++e)
    middle_[e].slope = step.from[e].slope + chord_[e] * (0.5 * step.h);
  field.evaluate(load_states(step, 0.5, middle_.data()), middle_.data(), middle_rate_.data());
  stages_.start_on_line(tableau, step.h, {step.from, start_rate_.data()},
                        {middle_.data(), middle_rate_.data()});
  for (int j = 0; j < tableau.stages; ++j) load_states(step, tableau.nodes[j], stages_.state(j));
}

double TangentCollocation::error_ratio() {
  return context_.tolerance.error_ratio(stages_.state(stages_.tableau().stages - 1),
                                        context_.errors.data());
}

// The test is that of Hairer and Wanner (1996, (IV.8.10)).
bool TangentCollocation::iterate(const TangentStep& step) {
  const RadauTableau& tableau = stages_.tableau();
  // The first round has the rates of the line.
  stages_.correct(*factors_, context_.errors.data());
  double last = infinity;
  for (int round = 1; round < most_rounds; ++round) {
    for (int j = 0; j < tableau.stages; ++j)
      context_.field.evaluate(step.t + tableau.nodes[j] * step.h, stages_.state(j),
                              stages_.rate(j));
    stages_.correct(*factors_, context_.errors.data());
    const double change = error_ratio();
    const double theta = round > 1 ? change / last : 0.5;
    if (change <= iteration_share || (theta < 1 && theta * change <= iteration_share * (1 - theta)))
      return true;
    if (!(change < last) && !(round == 2 && change < infinity)) return false;
    last = change;
  }
  return false;
}

double TangentCollocation::attempt(const TangentStep& step, bool is_whole) {
  const int shared =
      is_whole && step.outer.scheme != nullptr ? step.outer.scheme->factored_stages(step.outer) : 0;
  const RadauTableau& tableau = RadauTableau::of(shared > 0 ? shared : own_stages);
  start_stages(step, tableau);
  if (shared > 0) factors_ = &step.stages.context.newton_matrix().lanes();
  if ((shared == 0 && !factor(step, tableau)) || !iterate(step)) {
    std::fill(chord_.begin(), chord_.end(), Octet());
    return infinity;
  }
  std::copy_n(stages_.state(tableau.stages - 1), count_, step.to);

  stages_.find_probe(middle_.data());
  context_.field.evaluate(load_states(step, tableau.probe, middle_.data()), middle_.data(),
                          middle_rate_.data());
  stages_.estimate(*factors_, middle_rate_.data(), context_.errors.data());
  const double ratio = error_ratio();
  if (!(ratio <= 1)) return ratio;
  if (context_.keeps_track) stages_.write_terms(context_.track.open(tableau.stages + 1, step.h));
  for (Index e = 0; e < count_; ++e) chord_[e] = stages_.change_of(e) * (1 / step.h);
  return ratio;
}

}  // namespace plgen::detail
