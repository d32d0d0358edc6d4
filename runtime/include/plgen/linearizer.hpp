#pragma once

#include "plgen/abs_normal_form.hpp"
#include "plgen/detail/assembly.hpp"
#include "plgen/detail/instance.hpp"

namespace plgen {

/// Makes piecewise linearizations of a model. It refers to the model, and follows its parameters.
/// After the first call, none allocates unless a parameter changes the model's structure.
template <class Model>
class Linearizer {
 public:
  explicit Linearizer(const Model& model) : instance_(model) {}
  explicit Linearizer(const Model&& model) = delete;

  /// The form that equals F at both points.
  Outcome secant(double t0, Span<double> x0, double t1, Span<double> x1) {
    if (const detail::Change change = instance_.refresh(); change != detail::Change::none) {
      if (instance_.valid()) follow(change);
    }
    if (!instance_.valid()) return instance_.outcome();
    if (x0.size() != form().n() || x1.size() != form().n()) {
      return {Status::invalid_input, t0, "a point's length is not the model's size", nullptr, {}};
    }
    if constexpr (!Model::Kernel::piecewise_linear) {
      instance_.kernel().slopes_and_offsets(t0, x0.data(), t1, x1.data(), coefficients_.data());
      assembly_.fill_varying(coefficients_.data());
    }
    return {};
  }

  Outcome tangent(double t, Span<double> x) { return secant(t, x, t, x); }

  /// The form from the last call that succeeded.
  const AbsNormalForm& form() const { return assembly_.form(); }

 private:
  void follow(detail::Change change) {
    auto& kernel = instance_.kernel();
    if (change == detail::Change::structure) {
      detail::Pattern pattern(kernel.sizes);
      kernel.describe(pattern);
      assembly_ = detail::Assembly(pattern, detail::Columns::all);
      coefficients_.assign(kernel.sizes.coefficients, 0.0);
    }
    kernel.fixed_coefficients(coefficients_.data());
    assembly_.fill_fixed(coefficients_.data());
  }

  detail::Instance<Model> instance_;
  detail::Assembly assembly_;
  detail::Vector<double> coefficients_;
};

}  // namespace plgen
