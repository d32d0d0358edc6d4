// One whole step and two half steps, combined so that the error of second order cancels.
#include <cmath>
#include <utility>

#include "implicit/schemes.hpp"

namespace plgen::detail {
namespace {

class RichardsonScheme final : public ImplicitScheme {
 public:
  RichardsonScheme(const Context& context, std::unique_ptr<Rule> rule)
      : ImplicitScheme(context, std::move(rule)), correction_(system_.sizes().states) {
    middle_.resize(system_.sizes());
    coarse_.resize(system_.sizes());
  }

  Status attempt(const Point& from, double& h, Point& to, Accuracy accuracy) override {
    middle_.t = 0.5 * (from.t + to.t);
    coarse_.t = to.t;
    Status status = solver_.solve(from, 0.5 * h, middle_, accuracy);
    if (status == Status::ok) status = solver_.solve(middle_, 0.5 * h, to, accuracy);
    if (status != Status::ok) return status;
    coarse_.x = to.x;
    status = solver_.solve(from, h, coarse_, accuracy, true);
    if (status != Status::ok) return status;

    for (Index i = 0; i < correction_.size(); ++i) {
      correction_[i] = (to.x[i] - coarse_.x[i]) / 3;
      to.x[i] += correction_[i];
    }
    system_.evaluate(to);
    if (!std::isfinite(largest_magnitude(to.f))) return Status::not_finite;
    if (model() != nullptr) model()->trace(from, to);
    return Status::ok;
  }

  // The error of the two half steps. The extrapolated result is better, by an order or two.
  void estimate_errors(const Segment& /*segment*/, double* error) override {
    for (Index i = 0; i < correction_.size(); ++i) error[i] = std::fabs(correction_[i]);
  }

  Span<Crossing> crossings(const Segment& segment) override {
    return sharpen(segment, ImplicitScheme::crossings(segment));
  }

 private:
  Point middle_, coarse_;
  Vector<double> correction_;
};

}  // namespace

std::unique_ptr<Scheme> make_richardson_scheme(const Context& context, std::unique_ptr<Rule> rule) {
  return std::make_unique<RichardsonScheme>(context, std::move(rule));
}

}  // namespace plgen::detail
