#include "language/compare.hpp"

#include <algorithm>
#include <cmath>
#include <random>
#include <sstream>

namespace {

struct Input {
  double t = 0;
  std::vector<double> x;
};
using Values = std::vector<double>;

Input along(const Input& a, const Input& b, double tau) {
  Input between = a;
  between.t += tau * (b.t - a.t);
  for (std::size_t i = 0; i < a.x.size(); ++i) between.x[i] += tau * (b.x[i] - a.x[i]);
  return between;
}

double size_of(const Values& values) {
  double size = 1;
  for (const double value : values)
    size = std::isnan(value) ? INFINITY : std::max(size, std::fabs(value));
  return size;
}

double distance(const Values& a, const Values& b) {
  double largest = 0;
  for (std::size_t i = 0; i < a.size(); ++i) {
    const double difference = std::fabs(a[i] - b[i]);
    largest = std::isnan(difference) ? INFINITY : std::max(largest, difference);
  }
  return largest;
}

class Comparison {
 public:
  Comparison(const Generated& generated, const NativeFunction& native)
      : generated_(generated), native_(native) {}

  Findings run(int points) {
    for (int k = 0; k < points && findings_.problem.empty(); ++k) {
      const Input a = draw(k % 2 == 0);
      if (!std::isfinite(size_of(native(a)))) continue;
      Values f(a.x.size(), NAN);
      generated_.evaluate(a.t, a.x.data(), f.data());
      expect(distance(f, native(a)) <= 1e-12 * size_of(f), "the values differ", a);
      const Input b = draw(k % 4 == 0);
      check_secant(a, b);
      check_secant(a, along(a, b, 0.05));
      if (k % 2 == 1) check_second_order(a, b);
    }
    return findings_;
  }

 private:
  Input draw(bool on_grid) {
    const auto number = [&] {
      const double value =
          static_cast<double>(random_()) / static_cast<double>(std::mt19937::max()) * 5 - 2.5;
      return on_grid ? std::round(2 * value) / 2 + 0.0 : value;
    };
    Input input{number(), Values(static_cast<std::size_t>(generated_.n))};
    std::generate(input.x.begin(), input.x.end(), number);
    return input;
  }

  Values native(const Input& at) const {
    Values f(at.x.size(), NAN);
    native_(at.t, at.x.data(), f.data());
    return f;
  }

  Values modelled(const Input& at) const {
    Values f(at.x.size());
    Values z(static_cast<std::size_t>(generated_.form->s()));
    generated_.form->evaluate(at.t, at.x.data(), f.data(), z.data());
    return f;
  }

  /// Rounding in a form goes with its coefficients, which can be far larger than F.
  double size_of_form() const {
    const plgen::AbsNormalForm& form = *generated_.form;
    double size = 1;
    for (const plgen::SparseMatrix& matrix : {form.Z(), form.L(), form.J(), form.Y()}) {
      size *= size_of({matrix.values, matrix.values + matrix.entries()});
    }
    return size * size_of({form.c().begin(), form.c().end()}) +
           size_of({form.b().begin(), form.b().end()});
  }

  void expect(bool holds, const char* problem, const Input& at) {
    if (holds || !findings_.problem.empty()) return;
    std::ostringstream text;
    text.precision(17);
    text << problem << " at t = " << at.t << ", x =";
    for (const double value : at.x) text << " " << value;
    findings_.problem = text.str();
  }

  bool linearize(const Input& a, const Input& b) {
    // A line through a huge value has no digits left for the other.
    if (!(size_of(native(a)) + size_of(native(b)) < 1e8)) return false;
    const plgen::Outcome outcome = generated_.linearize(a.t, a.x, b.t, b.x);
    expect(outcome || outcome.status == plgen::Status::discontinuous, outcome.cause, a);
    ++(outcome ? findings_.forms : findings_.refusals);
    return static_cast<bool>(outcome);
  }

  void check_secant(const Input& a, const Input& b) {
    if (!linearize(a, b)) return;
    const plgen::SparseMatrix nesting = generated_.form->L();
    for (plgen::Index row = 0; row < nesting.rows; ++row) {
      for (int e = nesting.starts[row]; e < nesting.starts[row + 1]; ++e)
        expect(nesting.indices[e] < row, "L is not strictly lower triangular", a);
    }
    for (const Input* end : {&a, &b}) {
      const Values f = native(*end);
      expect(distance(modelled(*end), f) <= 1e-12 * (size_of(f) + std::min(size_of_form(), 1e8)),
             "a secant form misses one of its points", *end);
    }
  }

  // Off the segment, a missing or wrong entry is an error of first order.
  void check_second_order(const Input& a, const Input& b) {
    const Input aside = draw(false);
    const auto error_at = [&](double reach) {
      const Input off = along(a, aside, reach);
      if (!linearize(a, off) || !linearize(a, along(a, b, reach))) return 0.0;
      return distance(modelled(off), native(off));
    };
    const double coarse = error_at(1e-5);
    const double fine = error_at(1e-7);
    const double noise = 1e-13 * (size_of(native(a)) + std::min(size_of_form(), 1e8));
    // A function that winds fast shows its order only closer in.
    expect(coarse == 0 || fine <= 1e-3 * coarse + noise || error_at(1e-9) <= 1e-3 * fine,
           "the form's error is not of second order", a);
  }

  const Generated& generated_;
  const NativeFunction& native_;
  std::mt19937 random_{20240607};
  Findings findings_;
};

}  // namespace

Findings compare(const Generated& generated, const NativeFunction& native, int points) {
  return Comparison(generated, native).run(points);
}
