// Five generalized trapezoid steps whose errors of third order cancel. Each keeps the energy of a
// piecewise linear Hamiltonian system, so the whole does. One runs backwards: not for stiff models.
#include <array>
#include <cmath>

#include "implicit/schemes.hpp"

namespace plgen::detail {
namespace {

constexpr double outer = 0.41449077179437573714;  // 1 / (4 - 4^(1/3))
constexpr std::array parts = {outer, outer, 1 - 4 * outer, outer, outer};

class CompositionScheme final : public ImplicitScheme {
 public:
  explicit CompositionScheme(const Context& context)
      : ImplicitScheme(context, make_generalized_rule(context.system)) {
    for (Point& point : inner_) point.resize(system_.sizes());
  }

  Status attempt(const Point& from, double& h, Point& to, Accuracy accuracy) override {
    // The energy is kept only as well as the equations are solved.
    if (accuracy == Accuracy::tolerance) accuracy = Accuracy::rounding;
    const Point* start = &from;
    double reached = 0;
    for (std::size_t k = 0; k < parts.size(); ++k) {
      const bool last = k + 1 == parts.size();
      Point& end = last ? to : inner_[k % 2];
      reached += parts[k];
      if (!last) end.t = from.t + reached * h;
      const Status status = solver_.solve(*start, parts[k] * h, end, accuracy);
      if (status != Status::ok) return status;
      start = &end;
    }
    model()->trace(from, to);
    return Status::ok;
  }

  // How far the result is from solving a single trapezoid step, scaled like Richardson's estimate.
  void estimate_errors(const Segment& segment, double* error) override {
    const auto& [from, h, to] = segment;
    const double* deviation = model()->deviations.means();
    for (Index i = 0; i < from.x.size(); ++i) {
      error[i] =
          std::fabs(to.x[i] - from.x[i] - h * (0.5 * (from.f[i] + to.f[i]) + deviation[i])) / 4;
    }
  }

  Span<Crossing> crossings(const Segment& segment) override {
    return sharpen(segment, ImplicitScheme::crossings(segment));
  }

 private:
  std::array<Point, 2> inner_;
};

}  // namespace

std::unique_ptr<Scheme> make_composition_scheme(const Context& context) {
  return std::make_unique<CompositionScheme>(context);
}

}  // namespace plgen::detail
