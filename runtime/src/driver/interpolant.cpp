#include "driver/interpolant.hpp"

#include <algorithm>

namespace plgen::detail {
namespace {

void collect_bends(double h, const SecantModel* model, Vector<Bend>& bends) {
  bends.clear();
  if (model == nullptr) return;
  model->deviations.for_each_hat(model->matrices.form(), [&](Index state, Hat hat) {
    bends.push_back({state, hat.at, 0.5 * h * hat.weight});
  });
}

}  // namespace

// The coefficient of tau^(k+2) is q_(k+1) - q_k. Lower powers follow from the two ends.
void Interpolant::shorten(double part, Index n) {
  double power = part;
  for (Index first = 0; first < bubble.size(); first += n) {
    power *= part;
    for (Index i = first; i < first + n; ++i)
      bubble[i] = power * (bubble[i] - (i + n < bubble.size() ? bubble[i + n] : 0.0));
  }
  for (Index i = bubble.size() - n - 1; i >= 0; --i) bubble[i] += bubble[i + n];
  bends.resize(std::remove_if(bends.begin(), bends.end(),
                              [part](const Bend& bend) { return bend.at >= part; }) -
               bends.begin());
  for (Bend& bend : bends) bend = {bend.state, bend.at / part, bend.weight * part * part};
}

Interpolant reserve_interpolant(Index states, const SecantModel* model) {
  Interpolant result;
  result.bubble.reserve(3 * states);
  if (model != nullptr) result.bends.reserve(model->deviations.bend_capacity());
  return result;
}

void interpolate_quadratic(const Segment& segment, const SecantModel* model, Interpolant& result) {
  const auto& [from, h, to] = segment;
  collect_bends(h, model, result.bends);
  result.bubble.resize(from.x.size());
  for (Index i = 0; i < from.x.size(); ++i) result.bubble[i] = 0.5 * h * (from.f[i] - to.f[i]);
  for (const Bend& bend : result.bends) result.bubble[bend.state] += bend.weight * (1 - bend.at);
}

void interpolate_cubic(const Segment& segment, const SecantModel* model, Interpolant& result) {
  const auto& [from, h, to] = segment;
  const Index n = from.x.size();
  collect_bends(h, model, result.bends);
  result.bubble.resize(2 * n);
  for (Index i = 0; i < n; ++i) {
    const double chord = to.x[i] - from.x[i];
    result.bubble[i] = h * from.f[i] - chord;
    result.bubble[n + i] = 2 * chord - h * (from.f[i] + to.f[i]);
  }
  for (const Bend& bend : result.bends) {
    const double rest = 1 - bend.at;
    result.bubble[bend.state] += bend.weight * rest * rest;
    result.bubble[n + bend.state] += 2 * bend.weight * rest * bend.at;
  }
}

}  // namespace plgen::detail
