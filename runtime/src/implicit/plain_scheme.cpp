// One step of one rule, controlled by the sharp estimator.
#include <optional>

#include "implicit/schemes.hpp"
#include "implicit/sharp_estimator.hpp"

namespace plgen::detail {
namespace {

std::unique_ptr<Rule> make_rule(Method method, System& system) {
  if (method == Method::classical) return make_classical_rule(system);
  return method == Method::midpoint ? make_midpoint_rule(system) : make_generalized_rule(system);
}

class PlainScheme final : public ImplicitScheme {
 public:
  PlainScheme(Method method, const Context& context)
      : ImplicitScheme(context, make_rule(method, context.system)), method_(method) {
    if (context.allocate_ahead) {
      estimator();
      system_.reserve_enclosures();
    }
  }

  void follow_parameters() override {
    ImplicitScheme::follow_parameters();
    if (missed_) missed_->matrices.follow_parameters();
  }

  Status attempt(const Point& from, double& h, Point& to, Accuracy accuracy) override {
    return solver_.solve(from, h, to, accuracy);
  }

  void estimate_errors(const Segment& segment, double* error) override {
    SharpEstimator& sharp = estimator();
    if (missed_) missed_->trace(segment.from, segment.to);
    sharp.estimate(segment, interpolant(segment), missed_ ? missed_->deviations.means() : nullptr,
                   solver_, error);
  }

  const Interpolant& interpolant(const Segment& segment) override {
    // The midpoint rule's model does not pass through the rates at the ends.
    if (method_ == Method::midpoint) return ImplicitScheme::interpolant(segment);
    interpolate_quadratic(segment, model(), interpolant_);
    return interpolant_;
  }

 private:
  SharpEstimator& estimator() {
    if (!estimator_) {
      estimator_.emplace(system_, method_ == Method::midpoint ? 1.0 / 24 : -1.0 / 12);
      if (method_ == Method::classical) missed_.emplace(system_);
    }
    return *estimator_;
  }

  Method method_;
  std::optional<SharpEstimator> estimator_;
  std::optional<SecantModel> missed_;  // The kinks that the classical rule leaves out.
};

}  // namespace

std::unique_ptr<Scheme> make_plain_scheme(Method method, const Context& context) {
  return std::make_unique<PlainScheme>(method, context);
}

}  // namespace plgen::detail
