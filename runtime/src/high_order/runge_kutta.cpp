// Dormand-Prince on the model with fixed signs. Many kinks are stepped over with the moment
// correction. That needs each switch to be smooth, so many nested ones are left to the error
// control.
#include <cmath>

#include "high_order/moments.hpp"
#include "high_order/schemes.hpp"
#include "high_order/signed_scheme.hpp"
#include "plgen/detail/dormand_prince.hpp"

namespace plgen::detail {
namespace {

class RungeKuttaScheme final : public SignedScheme {
 public:
  explicit RungeKuttaScheme(const Context& context)
      : SignedScheme(context), inner_rates_(5 * n_), stage_(n_), error_(n_) {
    if (!context.allocate_ahead) return;
    if (!system_.traits().nested) moments_.emplace(system_).reserve();
    interpolant_ = reserve_interpolant(n_, &secant_.emplace(system_));
  }

  void follow_parameters() override {
    if (secant_) secant_->matrices.follow_parameters();
  }
  Index bend_capacity() const override { return secant_ ? secant_->deviations.bend_capacity() : 0; }

  Status attempt(const Point& from, double& h, Point& to, Accuracy accuracy) override {
    // Beyond its kink an arm may be undefined, as sqrt(max(x, 0)) is. And where stability holds the
    // step back, it is so small that kinks cost little accuracy, while the correction would
    // diverge.
    const bool can_correct = !system_.traits().nested;
    const bool holds_signs =
        kinks_ > 0 && plain_steps_ == 0 && stiffness_ < 2 && (stops() || can_correct);
    // Looking for the place to stop costs more than the correction, once there are many switches.
    constexpr Index many = 32;
    const bool will_stop = holds_signs && stops() && !(can_correct && kinks_ > many);
    take_step(from, h, to, holds_signs ? from.z.data() : nullptr);
    if (holds_signs && !std::isfinite(ratio_)) {
      plain_steps_ = 8;
      return attempt(from, h, to, accuracy);
    }
    begin_attempt(will_stop, accuracy);
    if (!std::isfinite(ratio_)) return Status::not_finite;
    const bool stands = ratio_ <= 1 || accuracy != Accuracy::tolerance;
    if (stands && accuracy == Accuracy::tolerance && ++steps_ % 8 == 0)
      stiffness_ = larger(measure_stiffness(h, to), 0.9 * stiffness_);
    is_corrected_ = stands && holds_signs && !will_stop;
    if (is_corrected_) {
      if (!moments_) moments_.emplace(system_);
      const double left_out = moments_->apply(from, h, to, scales_);
      if (!std::isfinite(left_out)) return Status::not_finite;
      ratio_ = larger(ratio_, left_out);
    }
    return Status::ok;
  }

  double estimate(const Segment& /*segment*/, double* error) override {
    if (ratio_ > 1) std::copy(error_.begin(), error_.end(), error);
    return ratio_;
  }
  bool has_rough_output() const override { return kinks_ > 0; }
  int error_order() const override { return 5; }
  bool is_held_by_stability(const Segment& segment) override {
    return (is_corrected_ ? stiffness_ : measure_stiffness(segment.h, segment.to)) > 2.6;
  }

  void accept(const Point& from, double& h, Point& to) override {
    if (plain_steps_ > 0) --plain_steps_;
    SignedScheme::accept(from, h, to);
  }

 private:
  std::array<const double*, dormand_prince::stages> rates(const Point& from,
                                                          const Point& to) const {
    const double* inner = inner_rates_.data();
    return {from.f.data(),  inner,          inner + n_, inner + 2 * n_,
            inner + 3 * n_, inner + 4 * n_, to.f.data()};
  }

  void take_step(const Point& from, double h, Point& to, const double* signs) {
    RungeKuttaStep step{from,
                        h,
                        to,
                        signs,
                        rates(from, to),
                        inner_rates_.data(),
                        stage_.data(),
                        scales_.atol(),
                        scales_.rtol(),
                        error_.data()};
    system_.take_step(step);
    ratio_ = step.error_ratio;
  }

  /// h |lambda|, from the two stages at the end of the step. The method is stable up to 3.3.
  double measure_stiffness(double h, const Point& to) const {
    double rise = 0;
    double run = 0;
    for (Index i = 0; i < n_; ++i) {
      const double weight = 1 / larger(scales_.allowed(i, std::fabs(to.x[i])), 1e-140);
      const double rate = weight * (to.f[i] - inner_rates_[4 * n_ + i]);
      const double state = weight * (to.x[i] - stage_[i]);
      rise += rate * rate;
      run += state * state;
    }
    return run > 0 ? std::fabs(h) * std::sqrt(rise / run) : 0.0;
  }

  void list_crossings(const Point& from, const Point& to, Vector<Crossing>& crossings) override {
    if (!is_corrected_ || !moments_) return SignedScheme::list_crossings(from, to, crossings);
    crossings.clear();
    crossings.append(moments_->crossings());
  }

  void interpolate(const Segment& segment, bool went_over_kinks, Interpolant& result) override {
    // The stages then lie on different sides of a kink, or on another trajectory than the end.
    if (went_over_kinks) {
      if (!secant_) secant_.emplace(system_);
      secant_->trace(segment.from, segment.to);
      return interpolate_cubic(segment, &*secant_, result);
    }
    interpolate_cubic(segment, nullptr, result);
    const auto stage_rates = rates(segment.from, segment.to);
    result.bubble.resize(3 * n_);
    for (Index i = 0; i < n_; ++i) {
      double quartic = 0;
      for (std::size_t s = 0; s < stage_rates.size(); ++s)
        quartic += dormand_prince::quartic[s] * stage_rates[s][i];
      result.bubble[n_ + i] += segment.h * quartic;
      result.bubble[2 * n_ + i] = -segment.h * quartic;
    }
  }

  Vector<double> inner_rates_, stage_, error_;
  std::optional<MomentCorrection> moments_;
  std::optional<SecantModel> secant_;  // For the continuous output alone.
  double ratio_ = 0;
  double stiffness_ = 0;
  Index steps_ = 0;
  int plain_steps_ = 0;
  bool is_corrected_ = false;
};

}  // namespace

std::unique_ptr<Scheme> make_runge_kutta_scheme(const Context& context) {
  return std::make_unique<RungeKuttaScheme>(context);
}

}  // namespace plgen::detail
