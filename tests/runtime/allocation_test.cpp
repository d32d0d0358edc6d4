// This replaces the global allocator, so it is a program of its own.
#include <cstdlib>
#include <new>
#include <plgen/linearizer.hpp>

#include "ball_pl.hpp"
#include "dosing_pl.hpp"
#include "heated_plate_pl.hpp"
#include "pulses_pl.hpp"
#include "pump_pl.hpp"
#include "relay_pl.hpp"
#include "spring_pl.hpp"
#include "support/runtime.hpp"

namespace {

long allocations = 0;

void* allocate(std::size_t size, std::size_t alignment) {
  ++allocations;
  return std::aligned_alloc(alignment, (size / alignment + 1) * alignment);
}

template <class Model>
long allocations_in_steps(const Model& model, const State& start, double end,
                          const plgen::Options& options) {
  const long at_first = allocations;
  plgen::Stepper stepper(model, start, 0, options);
  State x = start;
  const long set_up = allocations;
  REQUIRE(set_up > at_first);
  const long before = allocations;
  bool succeeded = true;
  for (int k = 0; k < 400 && stepper.time() < end; ++k) {
    succeeded = succeeded && stepper.step_towards(end);
    stepper.last_step().at(stepper.time(), x.data());
  }
  const long made = allocations - before;
  CHECK(succeeded);
  return made;
}

}  // namespace

void* operator new(std::size_t size) { return allocate(size, alignof(std::max_align_t)); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, static_cast<std::size_t>(alignment));
}
[[gnu::noinline]] void operator delete(void* memory) noexcept { std::free(memory); }
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}
[[gnu::noinline]] void operator delete(void* memory, std::size_t /*size*/,
                                       std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

TEST_CASE("a step does not allocate") {
  for (const Method method : all_methods) {
    CAPTURE(method);
    for_all_problems([&](const std::string& name, const auto& model) {
      CAPTURE(name);
      const Reference reference(name);
      CHECK(allocations_in_steps(model, reference.states[1], reference.end(),
                                 adaptive(method, 1e-4)) == 0);
      if (method == Method::nonstiff) {
        CHECK(allocations_in_steps(model, reference.states[1], reference.end(),
                                   adaptive(method, 1e-10)) == 0);
      }
      if (method != Method::trapezoid && method != Method::classical) return;
      CHECK(allocations_in_steps(model, reference.start(), reference.end(),
                                 fixed(method, reference.end() / 250)) == 0);
    });
    CHECK(allocations_in_steps(relay_pl::Model(), {1.0, 0.0}, 10, adaptive(method, 1e-4)) == 0);
    CHECK(allocations_in_steps(pump_pl::Model(), {1.0, 0.0}, 6, adaptive(method, 1e-4)) == 0);
    CHECK(allocations_in_steps(ball_pl::Model(), {1.0, 0.0}, 6, adaptive(method, 1e-4)) == 0);
    CHECK(allocations_in_steps(dosing_pl::Model(), {0.0, 0.0}, 50, adaptive(method, 1e-2)) == 0);
    // Here the guards reject steps.
    CHECK(allocations_in_steps(pulses_pl::Model(), State(4), 1000, adaptive(method, 1e-4)) == 0);
  }
  // This one is solved by BDF, and by the stabilized method.
  for (const Method method : {Method::stiff, Method::nonstiff, Method::automatic})
    CHECK(allocations_in_steps(heated_plate_pl::Model(), State(1601), 3, adaptive(method)) == 0);
}

TEST_CASE("nor does a change of parameters, a further linearization, or a run that streams") {
  spring_pl::Model model;
  plgen::Stepper stepper(model, {1.0, 0.0}, 0, adaptive(Method::trapezoid));
  plgen::Linearizer linearizer(model);
  linearizer.tangent(0, stepper.state());
  const long before = allocations;
  bool succeeded = true;
  for (int k = 0; k < 100; ++k) {
    model.parameters.stiffness += 1;
    succeeded = succeeded && stepper.step(0.1) && linearizer.tangent(0, stepper.state());
  }
  const long made = allocations - before;
  CHECK(succeeded);
  CHECK(made == 0);

  const auto in_run_to = [&](double end) {
    const long start = allocations;
    const auto solution =
        plgen::integrate(model, {1.0, 0.0}, 0, end, fixed(Method::trapezoid, 0.01),
                         [](const plgen::Step& /*step*/) {});
    const long in_run = allocations - start;
    CHECK(solution);
    return in_run;
  };
  CHECK(in_run_to(10) == in_run_to(1000));
}
