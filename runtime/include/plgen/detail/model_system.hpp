#pragma once

#include "plgen/detail/fixed_point.hpp"
#include "plgen/detail/system.hpp"

namespace plgen::detail {

template <class Model>
class ModelSystem : public System {
 public:
  using Kernel = typename Model::Kernel;

  explicit ModelSystem(const Model& model) : instance_(model) {}

  Change refresh() override { return instance_.refresh(); }
  Outcome validity() const override { return instance_.outcome(); }

  const Sizes& sizes() const override { return kernel().sizes; }
  const Site& site(Index index) const override { return Kernel::info().sites[kernel().sites[index]]; }
  Span<Index> families() const override { return kernel().families; }

  void evaluate(Point& point) override {
    ++statistics.evaluations;
    instance_.at_time(point.t).template evaluate<true>(point.t, point.x.data(), point.f.data(),
                                                       point.z.data());
  }
  void describe(Pattern& pattern) override { kernel().describe(pattern); }
  void fixed_coefficients(double* coefficients) override { kernel().fixed_coefficients(coefficients); }
  void slopes(const Point& a, const Point& b, double* coefficients) override {
    ++statistics.evaluations;
    kernel().slopes(a.t, a.x.data(), b.t, b.x.data(), coefficients);
  }
  void slopes_and_offsets(const Point& a, const Point& b, double* coefficients) override {
    ++statistics.evaluations;
    kernel().slopes_and_offsets(a.t, a.x.data(), b.t, b.x.data(), coefficients);
  }
  void reserve_enclosures() override { kernel().reserve_enclosures(); }
  void enclose(const Enclosure& t, const Enclosure* x, Enclosure* f) override {
    ++statistics.evaluations;
    kernel().reserve_enclosures();
    kernel().enclose(t, x, f);
  }
  Convergence iterate(const Iteration& iteration) override {
    return iterate_trapezoid(instance_.at_time(iteration.to.t), iteration, statistics.evaluations);
  }

 private:
  Kernel& kernel() { return instance_.kernel(); }
  const Kernel& kernel() const { return instance_.kernel(); }

  Instance<Model> instance_;
};

}  // namespace plgen::detail
