#include "high_order/first_dip.hpp"

#include <array>
#include <cmath>

#include "plgen/detail/interval.hpp"

namespace plgen::detail {
namespace {

class Search {
 public:
  Search(Span<double> coefficients, double curvature, double noise) : c_(coefficients), curvature_(curvature), noise_(noise) {}

  std::optional<double> in_cell(double a, double value_a, double b, double value_b) const {
    const double sag = curvature_ * (b - a) * (b - a);
    const bool monotone = std::fabs(value_b - value_a) >= sag || sag <= noise_;
    if (value_b < -noise_ && monotone) return root(a, value_a, b, value_b);
    if (value_b >= -noise_ && (monotone || smaller(value_a, value_b) >= sag / 8)) return std::nullopt;
    const double middle = 0.5 * (a + b);
    const double value = evaluate_polynomial(c_, middle);
    const auto first = in_cell(a, value_a, middle, value);
    return first ? first : in_cell(middle, value, b, value_b);
  }

 private:
  // A kink that is placed to 1e-9 of a step leaves an error of the square of that.
  double root(double a, double value_a, double b, double value_b) const {
    if (value_a <= 0) return a;
    double x = a + (b - a) * value_a / (value_a - value_b);
    for (int round = 0; round < 60; ++round) {
      double value = 0;
      double slope = 0;
      for (Index k = c_.size() - 1; k >= 0; --k) {
        slope = slope * x + value;
        value = value * x + c_[k];
      }
      (value < 0 ? b : a) = x;
      const double next = x - value / slope;
      const bool inside = next >= a && next <= b;
      if (inside && std::fabs(next - x) <= 1e-6 * next) return next;
      x = inside ? next : 0.5 * (a + b);
    }
    return x;
  }

  Span<double> c_;
  double curvature_, noise_;
};

}  // namespace

double evaluate_polynomial(Span<double> coefficients, double x) {
  double value = 0;
  for (Index k = coefficients.size() - 1; k >= 0; --k) value = value * x + coefficients[k];
  return value;
}

std::optional<Dip> first_dip(Span<double> c, double end) {
  double lowest = c[0];
  double size = c[0];
  double curvature = 0;
  double power = 1;
  double degree = 0;
  for (Index k = 1; k < c.size(); ++k) {
    power *= end;
    degree += 1;
    const double term = c[k] * power;
    lowest += smaller(term, 0.0);
    size += std::fabs(term);
    curvature += degree * (degree - 1) * std::fabs(term);
  }
  if (lowest >= 0 || !std::isfinite(size)) return std::nullopt;

  constexpr std::size_t cells = 8;
  std::array<double, cells> points{};
  std::array<double, cells> values{};
  for (std::size_t i = 0; i < cells; ++i) points[i] = end * static_cast<double>(i + 1) / cells;
  for (Index k = c.size() - 1; k >= 0; --k) {
    for (std::size_t i = 0; i < cells; ++i) values[i] = values[i] * points[i] + c[k];
  }
  const Search search(c, curvature / (end * end), 16 * epsilon * size);
  for (std::size_t i = 0; i < cells; ++i) {
    const auto root = search.in_cell(i > 0 ? points[i - 1] : 0.0, i > 0 ? values[i - 1] : c[0], points[i], values[i]);
    if (!root) continue;
    std::size_t deepest = i;
    for (std::size_t later = i; later < cells; ++later) deepest = values[later] < values[deepest] ? later : deepest;
    return Dip{*root, values[deepest] < 0 ? points[deepest] : not_a_number};
  }
  return std::nullopt;
}

}  // namespace plgen::detail
