# The folders are layers, from the bottom up: each includes only those before it.
add_library(plgen_runtime STATIC
  src/contract/bound.cpp
  src/contract/buffer.cpp
  src/contract/pattern.cpp
  src/base/point.cpp
  src/base/polynomial.cpp
  src/base/vectors.cpp
  src/form/abs_normal_form.cpp
  src/form/assembly.cpp
  src/form/by_column.cpp
  src/form/deviations.cpp
  src/form/jacobian.cpp
  src/linear/elimination.cpp
  src/linear/envelope.cpp
  src/linear/lu.cpp
  src/linear/ordering.cpp
  src/system/newton_matrix.cpp
  src/system/secant_model.cpp
  src/step/candidate.cpp
  src/step/clearance.cpp
  src/step/interpolant.cpp
  src/step/stagnation.cpp
  src/step/step_shape.cpp
  src/step/switch_noise.cpp
  src/step/tangent_track.cpp
  src/step/tolerances.cpp
  src/methods/rules/composition.cpp
  src/methods/rules/implicit_solver.cpp
  src/methods/rules/midpoint_rule.cpp
  src/methods/rules/newton.cpp
  src/methods/rules/paper_bound.cpp
  src/methods/rules/plain_scheme.cpp
  src/methods/rules/richardson.cpp
  src/methods/rules/rule_scheme.cpp
  src/methods/rules/sharp_estimator.cpp
  src/methods/rules/trapezoid_rule.cpp
  src/methods/runge_kutta/affine_step.cpp
  src/methods/runge_kutta/dormand_prince.cpp
  src/methods/runge_kutta/eighth_order.cpp
  src/methods/runge_kutta/kink_moments.cpp
  src/methods/runge_kutta/moment_correction.cpp
  src/methods/runge_kutta/power_method.cpp
  src/methods/runge_kutta/stabilized.cpp
  src/methods/runge_kutta/stiffness_gauge.cpp
  src/methods/runge_kutta/tangents.cpp
  src/methods/stiff/bdf.cpp
  src/methods/stiff/collocation.cpp
  src/methods/stiff/decays.cpp
  src/methods/stiff/differences.cpp
  src/methods/stiff/newton_test.cpp
  src/methods/stiff/radau.cpp
  src/methods/stiff/radau_tableau.cpp
  src/methods/taylor/series.cpp
  src/methods/taylor/taylor.cpp
  src/sliding/blend.cpp
  src/sliding/complementarity.cpp
  src/sliding/corners.cpp
  src/sliding/difference_jacobian.cpp
  src/sliding/field.cpp
  src/sliding/sliding_system.cpp
  src/sliding/surfaces.cpp
  src/events/coincidence.cpp
  src/events/constraints.cpp
  src/events/placement.cpp
  src/events/projection.cpp
  src/events/slides.cpp
  src/events/transitions.cpp
  src/events/edges.cpp
  src/events/event_stage.cpp
  src/events/held_kinks.cpp
  src/events/hovering.cpp
  src/events/jumps.cpp
  src/events/locator.cpp
  src/guards/gap_search.cpp
  src/guards/kink_guard.cpp
  src/guards/kink_spacing.cpp
  src/guards/pieces.cpp
  src/guards/sign_guard.cpp
  src/guards/term_guard.cpp
  src/guards/time_guard.cpp
  src/guards/time_kinks.cpp
  src/control/clocks.cpp
  src/control/error_control.cpp
  src/control/fixed_control.cpp
  src/control/kink_policy.cpp
  src/control/method_selector.cpp
  src/control/order_choice.cpp
  src/control/pi_controller.cpp
  src/control/rounding_noise.cpp
  src/control/stiffness_switch.cpp
  src/readout/outputs.cpp
  src/readout/readout.cpp
  src/readout/regime.cpp
  src/readout/sensitivity/event_causes.cpp
  src/readout/sensitivity/explicit_tangents.cpp
  src/readout/sensitivity/implicit_tangents.cpp
  src/readout/sensitivity/saltation.cpp
  src/readout/sensitivity/sensitivities.cpp
  src/readout/sensitivity/tangent_field.cpp
  src/readout/sensitivity/tangent_stages.cpp
  src/readout/sensitivity/tangent_tolerance.cpp
  src/readout/sensitivity/variation.cpp
  src/integrator/integrator.cpp
  src/integrator/stepping.cpp
  src/integrator/validation.cpp
  src/api/comparison.cpp
  src/api/estimate.cpp
  src/api/integrate.cpp
  src/api/options.cpp
  src/api/outcome.cpp
  src/api/second_solution.cpp
  src/api/solution.cpp
  src/api/step.cpp
  src/api/stepper.cpp
  src/api/verify.cpp
)
add_library(plgen::runtime ALIAS plgen_runtime)
set_target_properties(plgen_runtime PROPERTIES EXPORT_NAME runtime POSITION_INDEPENDENT_CODE ON)
target_compile_features(plgen_runtime PUBLIC cxx_std_17)
target_include_directories(plgen_runtime
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
plgen_set_warnings(plgen_runtime -Wconversion -Wshadow -Wpedantic)
plgen_compile_by_folder(plgen_runtime)
# Every step passes through these. They are compiled as one, since the calls between them would be a
# tenth of a small model's step.
set_source_files_properties(src/control/error_control.cpp src/control/fixed_control.cpp src/control/method_selector.cpp
                            src/control/stiffness_switch.cpp src/events/event_stage.cpp src/events/jumps.cpp
                            src/guards/time_guard.cpp src/integrator/stepping.cpp
                            PROPERTIES UNITY_GROUP stepping)
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # Neither changes a result. They let loops with a choice in them vectorize, and calls inline.
  target_compile_options(plgen_runtime PRIVATE -fno-trapping-math -fno-math-errno -fno-semantic-interposition)
  # Its loops run over a few states, where setting up a vector loop costs more than the loop.
  set_source_files_properties(src/methods/taylor/taylor.cpp PROPERTIES COMPILE_OPTIONS -fno-tree-vectorize)
endif()

# Sweeps need OpenMP, and use xsimd's headers where those are found. The command needs sweeps.
if(PLGEN_BUILD_TOOL)
  find_package(OpenMP REQUIRED COMPONENTS CXX)
else()
  find_package(OpenMP QUIET COMPONENTS CXX)
endif()
if(OpenMP_CXX_FOUND)
  add_library(plgen_sweep STATIC src/sweep/in_order.cpp src/sweep/sweep.cpp)
  add_library(plgen::sweep ALIAS plgen_sweep)
  set_target_properties(plgen_sweep PROPERTIES EXPORT_NAME sweep POSITION_INDEPENDENT_CODE ON)
  target_include_directories(plgen_sweep PRIVATE src)
  target_link_libraries(plgen_sweep PUBLIC plgen_runtime PRIVATE OpenMP::OpenMP_CXX)
  plgen_set_warnings(plgen_sweep -Wconversion -Wshadow -Wpedantic)
endif()
