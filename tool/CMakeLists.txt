set(PLGEN_LLVM_VERSION "19;22;16" CACHE STRING "Major versions of LLVM to look for, in this order")
list(TRANSFORM PLGEN_LLVM_VERSION PREPEND /usr/lib/llvm- OUTPUT_VARIABLE llvm_prefixes)
find_package(LLVM CONFIG HINTS ${llvm_prefixes})
find_library(PLGEN_CLANG_LIBRARY clang-cpp HINTS ${LLVM_LIBRARY_DIRS} NO_DEFAULT_PATH)
if(NOT LLVM_FOUND OR NOT PLGEN_CLANG_LIBRARY)
  message(FATAL_ERROR "The plgen command needs Clang's libraries. On Debian: apt install "
          "libclang-19-dev libclang-cpp19-dev llvm-19-dev. For the runtime alone, pass -DPLGEN_BUILD_TOOL=OFF.")
endif()
find_path(PLGEN_CLANG_RESOURCE_DIR include/stddef.h REQUIRED NO_DEFAULT_PATH
          HINTS ${LLVM_LIBRARY_DIRS}/clang/${LLVM_VERSION_MAJOR} ${LLVM_LIBRARY_DIRS}/clang/${LLVM_PACKAGE_VERSION})
find_package(fmt 9 REQUIRED)
set(PLGEN_LLVM_MAJOR ${LLVM_VERSION_MAJOR} PARENT_SCOPE)

# Designated initializers leave out the fields that keep their defaults. GCC 12 sees overlaps in
# std::string, and null pointers in Clang's headers, where there are none. The tool's time goes into
# Clang's parser, so optimizing it harder only slows the build.
set(tool_options -Wno-missing-field-initializers "$<$<CXX_COMPILER_ID:GNU>:-Wno-restrict;-Wno-nonnull>"
                 $<$<CONFIG:Release>:-O1>)

function(plgen_tool_library name)
  add_library(${name} STATIC ${ARGN})
  target_compile_features(${name} PUBLIC cxx_std_20)
  target_include_directories(${name} PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC fmt::fmt plgen::runtime)
  plgen_set_warnings(${name} ${tool_options})
endfunction()

plgen_tool_library(plgen_compiler
  ir/activity.cpp
  ir/affine.cpp
  ir/elementals.cpp
  ir/error.cpp
  ir/fold.cpp
  ir/graph.cpp
  ir/interpreter.cpp
  ir/kernel_table.cpp
  ir/printer.cpp
  ir/program.cpp
  ir/rewriter.cpp
  ir/scalar.cpp
  ir/schedule.cpp
  ir/special.cpp
  ir/statement.cpp
  ir/verifier.cpp
  passes/count_iterations.cpp
  passes/count_work.cpp
  passes/dead_code.cpp
  passes/demand.cpp
  passes/enclosures.cpp
  passes/evaluation.cpp
  passes/fixed_signs.cpp
  passes/guards.cpp
  passes/hoist.cpp
  passes/infer_size.cpp
  passes/kinks/find_kinks.cpp
  passes/kinks/identity.cpp
  passes/kinks/polynomial.cpp
  passes/kinks/resolver.cpp
  passes/kinks/thresholds.cpp
  passes/lanes.cpp
  passes/link.cpp
  passes/marks.cpp
  passes/pass_manager.cpp
  passes/peel.cpp
  passes/pipeline.cpp
  passes/removable.cpp
  passes/resets.cpp
  passes/secant_rules.cpp
  passes/set_up.cpp
  passes/share_mirrored.cpp
  passes/sparsity.cpp
  passes/split_angle_sums.cpp
  passes/split_scatter.cpp
  passes/stages.cpp
  passes/switches.cpp
  passes/tables.cpp
  passes/tangents.cpp
  passes/taylor.cpp
  passes/ties.cpp
  passes/time_dependence.cpp
  passes/time_switches.cpp
  emit/expressions.cpp
  emit/function.cpp
  emit/kernel_functions.cpp
  emit/model_files.cpp
  emit/parameters.cpp
  emit/storage.cpp
  emit/tables.cpp
  emit/text.cpp
  frontend/machine/initialization.cpp
  frontend/machine/inputs.cpp
  frontend/machine/integers.cpp
  frontend/machine/kept_loops.cpp
  frontend/machine/logic.cpp
  frontend/machine/loops.cpp
  frontend/machine/memory.cpp
  frontend/machine/outputs.cpp
  frontend/machine/parameters.cpp
  frontend/machine/paths.cpp
  frontend/machine/run_memory.cpp
  frontend/machine/search_recognition.cpp
  frontend/machine/searches.cpp
  frontend/machine/stores.cpp
  frontend/machine/trip_count.cpp
)

plgen_tool_library(plgen_frontend
  frontend/arguments.cpp
  frontend/arithmetic.cpp
  frontend/build_flags.cpp
  frontend/calls.cpp
  frontend/carriers.cpp
  frontend/doubts.cpp
  frontend/effects.cpp
  frontend/entry.cpp
  frontend/expressions.cpp
  frontend/flags.cpp
  frontend/frontend.cpp
  frontend/harness.cpp
  frontend/layout.cpp
  frontend/names.cpp
  frontend/nonlocals.cpp
  frontend/places.cpp
  frontend/roles.cpp
  frontend/sources.cpp
  frontend/statements.cpp
  frontend/static_initializers.cpp
  frontend/unused_initializers.cpp
  frontend/library/complex.cpp
  frontend/library/eigen/construction.cpp
  frontend/library/eigen/expressions.cpp
  frontend/library/eigen/matrix.cpp
  frontend/library/eigen/operands.cpp
  frontend/library/eigen/signatures.cpp
  frontend/library/eigen/updates.cpp
  frontend/library/library.cpp
  frontend/library/math.cpp
  frontend/library/printing.cpp
  frontend/library/smart_pointer.cpp
  frontend/library/vector.cpp
  frontend/native/carriers.cpp
  frontend/native/objects.cpp
  frontend/native/scope.cpp
  frontend/native/spelling.cpp
  frontend/native/wrapper.cpp
)
# Clang's headers take ten times as long as a file's own code, so the files share them.
set_target_properties(plgen_frontend PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 19)
target_include_directories(plgen_frontend SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
target_compile_definitions(plgen_frontend PRIVATE PLGEN_CLANG_RESOURCE_DIR="${PLGEN_CLANG_RESOURCE_DIR}")
target_link_libraries(plgen_frontend PUBLIC plgen_compiler plgen_io ${PLGEN_CLANG_LIBRARY} LLVM)

plgen_tool_library(plgen_io
  io/cache.cpp
  io/decimal_marks.cpp
  io/numbers.cpp
  io/output.cpp
  io/plot.cpp
  io/process.cpp
  io/progress.cpp
  io/table.cpp
  io/text_reader.cpp
)
target_include_directories(plgen_io SYSTEM PUBLIC ${LLVM_INCLUDE_DIRS})
target_link_libraries(plgen_io PUBLIC LLVM)

# The command compiles these headers together with a model, so it carries their text.
set(plugin_texts "#include \"plugin/text.hpp\"\n")
foreach(name IN ITEMS plugin sweep_plugin)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS plugin/${name}.hpp)
  file(READ plugin/${name}.hpp text)
  string(REGEX REPLACE "#pragma once|#include \"[^\"]*\"" "" text "${text}")
  string(APPEND plugin_texts "const char* const plgen::plugin::${name}_text = R\"text(${text})text\";\n")
endforeach()
file(CONFIGURE OUTPUT plugin_texts.cpp CONTENT "@plugin_texts@" @ONLY)

find_package(Threads REQUIRED)
plgen_tool_library(plgen_check
  check/comparison.cpp
  check/driver.cpp
  check/executable.cpp
  check/parameters.cpp
  check/points.cpp
  check/rounding.cpp
)
target_link_libraries(plgen_check PUBLIC plgen_compiler plgen_io Threads::Threads)

plgen_tool_library(plgen_loader cli/plugin_source.cpp cli/plugins.cpp ${CMAKE_CURRENT_BINARY_DIR}/plugin_texts.cpp)
file(RELATIVE_PATH include_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_INCLUDEDIR})
target_compile_definitions(plgen_loader PRIVATE PLGEN_INCLUDE_FROM_BIN="${include_from_bin}")
target_link_libraries(plgen_loader PUBLIC plgen_compiler plgen_io ${CMAKE_DL_LIBS})

# The models that it loads call into the runtime, so it holds all of that and exports it.
add_executable(plgen
  cli/arguments.cpp
  cli/cases.cpp
  cli/check.cpp
  cli/commands.cpp
  cli/directions.cpp
  cli/explain.cpp
  cli/generate.cpp
  cli/inputs.cpp
  cli/integration.cpp
  cli/linearize.cpp
  cli/main.cpp
  cli/model.cpp
  cli/names.cpp
  cli/native_check.cpp
  cli/needed_kernels.cpp
  cli/parameter_file.cpp
  cli/parameter_warnings.cpp
  cli/ranks.cpp
  cli/resume.cpp
  cli/run.cpp
  cli/settings.cpp
  cli/sheet.cpp
  cli/spot_checks.cpp
  cli/start.cpp
  cli/sweep.cpp
  cli/translation_cache.cpp
  cli/verification.cpp
  $<TARGET_OBJECTS:plgen_runtime>
  $<TARGET_OBJECTS:plgen_sweep>
)
add_executable(plgen::plgen ALIAS plgen)
set_target_properties(plgen PROPERTIES ENABLE_EXPORTS ON INSTALL_RPATH_USE_LINK_PATH ON
                      RUNTIME_OUTPUT_DIRECTORY $<1:${PROJECT_BINARY_DIR}/bin>)
target_compile_definitions(plgen PRIVATE PLGEN_VERSION="${PROJECT_VERSION}")
target_link_libraries(plgen PRIVATE plgen_frontend plgen_check plgen_loader plgen::sweep)
if(PLGEN_USE_MPI)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET COMPONENTS CXX)
  if(MPI_CXX_FOUND)
    target_link_libraries(plgen PRIVATE MPI::MPI_CXX)
    set_source_files_properties(cli/ranks.cpp PROPERTIES COMPILE_DEFINITIONS PLGEN_HAS_MPI)
    set(PLGEN_HAS_MPI ON PARENT_SCOPE)
  elseif(NOT PLGEN_USE_MPI STREQUAL "AUTO")
    message(FATAL_ERROR "PLGEN_USE_MPI is on, but MPI was not found. On Debian it is in libopenmpi-dev.")
  endif()
endif()
plgen_set_warnings(plgen ${tool_options})
foreach(target IN ITEMS plgen plgen_check plgen_compiler plgen_io)
  plgen_compile_by_folder(${target})
endforeach()
# The build tree has the headers where an installed prefix has them.
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/runtime/include ${PROJECT_BINARY_DIR}/include SYMBOLIC)
