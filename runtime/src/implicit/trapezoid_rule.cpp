#include <optional>

#include "implicit/rule.hpp"

namespace plgen::detail {
namespace {

class TrapezoidRule final : public Rule {
 public:
  TrapezoidRule(System& system, bool generalized) : system_(system) {
    if (generalized) secant_.emplace(system);
  }

  void follow_parameters() override {
    if (secant_) secant_->matrices.follow_parameters();
  }
  SecantModel* model() override { return secant_ ? &*secant_ : nullptr; }

  void mean_rate(const Point& from, Point& to, double* rate) override {
    system_.evaluate(to);
    for (Index i = 0; i < to.f.size(); ++i) rate[i] = 0.5 * (from.f[i] + to.f[i]);
    if (!secant_) return;
    secant_->trace(from, to);
    for (Index i = 0; i < to.f.size(); ++i) rate[i] += secant_->deviations.means()[i];
  }

  Convergence iterate(const Point& from, double h, Point& to, IterationTolerance tolerance,
                      double* change) override {
    return system_.iterate({from, h, to, model(), tolerance, change});
  }

  Slopes slopes(const Point& from, const Point& to) const override {
    if (!secant_) return {to, to.z.data(), {}};
    return {to, from.z.data(), secant_->deviations.crossings()};
  }

  void complete(Point& to) override {
    if (!secant_) system_.evaluate(to);
  }

 private:
  System& system_;
  std::optional<SecantModel> secant_;
};

}  // namespace

std::unique_ptr<Rule> make_classical_rule(System& system) {
  return std::make_unique<TrapezoidRule>(system, false);
}

std::unique_ptr<Rule> make_generalized_rule(System& system) {
  return std::make_unique<TrapezoidRule>(system, true);
}

}  // namespace plgen::detail
