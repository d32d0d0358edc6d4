// The right-hand side of the variational equation, S' = F_x S + F_p, from one event to the next.
//
// Each kink is held on a side. One that the trajectory rests on takes the side to which the first
// direction that moves its switch takes it, which gives the lexicographic derivative (Khan and
// Barton, 2014).
//
// Along surfaces the rate is F(x, p, u), with the weights u that make r = c F + d zero (see
// sliding/blend.hpp). So its tangent is that at fixed weights, plus F_u du with G du = -dr. In dr
// the gradients c and d vary too, which takes second derivatives of the switches and of the resets.
#pragma once

#include "plgen/detail/system/tangents.hpp"
#include "readout/regime.hpp"

namespace plgen::detail {

/// Gives each bundle of `count` duals in all these values.
inline void set_values(Span<double> values, Dual* x, Index count) {
  for (Index first = 0; first < count; first += values.size()) {
    for (Index i = 0; i < values.size(); ++i) x[first + i].value = values[i];
  }
}

/// Arrays of duals have one bundle after another, each with the same values.
class TangentField {
 public:
  explicit TangentField(System& system);

  Index states() const { return n_; }
  Index bundles() const { return bundles_; }
  Index directions() const { return system_.sizes().directions; }
  Tangents& tangents() const { return tangents_; }

  /// The model has this regime, which is set up near the point. Null stands for no surfaces.
  void enter(Regime* regime, double t, const double* x);
  bool is_constrained() const { return field_ != nullptr; }

  /// Of the kinks, unless there are surfaces; and the kinks that the trajectory rests on.
  Vector<double> signs;
  Vector<Index> resting;
  Vector<Dual> memory;
  /// Gives that the values which the model has.
  void load_memory();
  const Dual* memory_of(Index bundle) const {
    return memory.data() + bundle * system_.sizes().memory;
  }

  /// Surfaces and resting kinks are settled for all bundles at once.
  bool couples_bundles() const { return is_constrained() || !resting.empty(); }
  /// Unless it does. `x` and `f` are that bundle's own.
  void evaluate_bundle(Index bundle, const Dual& t, const Dual* x, Dual* f) {
    tangents_.rates(bundle, {t, x, memory_of(bundle), signs.data()}, f, z_.data());
  }
  void evaluate(const Dual& t, const Dual* x, Dual* f);
  /// After that: the tangent of a surface's weight.
  const Octet& weight_slope(Index bundle, Index surface) const {
    return weights_[bundle * active_->size() + surface].slope;
  }

  /// For each jump, how far its switch is from the nearest value at which it changes sides. For one
  /// that stands for a surface it is the same of the weight.
  void measure_switches(const Dual& t, const Dual* x, Dual* offsets);
  /// One call of the resets, on `x` and the memory. It has a time for each bundle.
  void reset(const Dual* times, const double* kink_signs, Dual* x);
  /// Makes the tangents keep to the surfaces, by moving them as the weights would.
  void project(const Dual& t, Dual* x);

 private:
  void evaluate_side(const Dual& t, const Dual* x, const double* held, Dual* f);
  void evaluate_field(const Dual& t, const Dual* x);
  void blend_all_corners(const Dual& t, const Dual* x, Dual* f);
  void blend_additively(const Dual& t, const Dual* x, Dual* f);
  void add_pushes(Index bundle, const Dual& t, const Dual* x, Dual* f);
  void measure_rates_of_leaving(Index bundle, const Dual& t, const Dual* x, const Dual* f);
  void close_distances(Index bundle, const Dual& t, Dual* x);
  /// Takes `offsets_` to zero, and leaves there how far each weight has fallen for that.
  void move_back(Dual* x);
  /// Each with the resets of `surface` acting, if that is a contact, and none for -1.
  void call_events(Index bundle, const Dual& t, const Dual* x, const double* held,
                   Index surface = -1);
  void call_jets(Index bundle, const Jet& t, Index surface);

  System& system_;
  Tangents& tangents_;
  Index n_, bundles_, kinks_, jumps_;
  Field* field_ = nullptr;
  const ActiveSet* active_ = nullptr;
  const Surfaces* surfaces_ = nullptr;
  Vector<double> own_signs_, x_, f_, shares_, lane_;
  Vector<Dual> z_, corner_, base_, rates_, weights_, switches_, next_x_, next_memory_;
  Vector<Octet> offsets_;
  Vector<Jet> jet_x_, jet_memory_, jet_switches_, jet_next_x_, jet_next_memory_;
};

}  // namespace plgen::detail
