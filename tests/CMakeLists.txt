find_package(doctest REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(Boost REQUIRED)

add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE . ${PROJECT_SOURCE_DIR}/samples)
target_compile_definitions(test_support INTERFACE PLGEN_SAMPLES="${PROJECT_SOURCE_DIR}/samples")
target_link_libraries(test_support INTERFACE plgen::runtime)

add_library(test_main STATIC support/main.cpp)
target_link_libraries(test_main PUBLIC doctest::doctest test_support)
target_compile_options(test_main PRIVATE $<$<CONFIG:Release>:-O0>)

add_library(comparison STATIC language/compare.cpp)
target_link_libraries(comparison PUBLIC test_support)
plgen_set_warnings(comparison)

plgen_problem_library(problems)
add_library(test_models STATIC)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS models/small.cpp)
file(STRINGS models/small.cpp headings REGEX "^namespace ")
foreach(heading IN LISTS headings)
  string(REGEX MATCH "^namespace ([a-z_]+)" ignored "${heading}")
  plgen_add_model(test_models SOURCES models/small.cpp NAME ${CMAKE_MATCH_1}_pl FUNCTION ${CMAKE_MATCH_1}::rhs)
endforeach()
plgen_set_warnings(test_models -Wconversion -Wshadow)
set_target_properties(problems test_models PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

function(plgen_test name)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
  add_executable(${name}_tests ${arg_SOURCES})
  target_link_libraries(${name}_tests PRIVATE test_main ${arg_LIBRARIES})
  plgen_set_warnings(${name}_tests -Wno-missing-field-initializers)
  target_compile_options(${name}_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

plgen_test(elementals SOURCES runtime/elementals_test.cpp LIBRARIES Boost::headers)
plgen_test(allocation SOURCES runtime/allocation_test.cpp LIBRARIES problems test_models)
plgen_test(runtime
  SOURCES runtime/estimator_test.cpp runtime/hard_runs_test.cpp runtime/jumps_test.cpp runtime/linear_test.cpp
          runtime/methods_test.cpp runtime/trapezoid_test.cpp
  LIBRARIES problems test_models Boost::headers)
target_include_directories(runtime_tests PRIVATE ${PROJECT_SOURCE_DIR}/runtime/src)
target_compile_definitions(runtime_tests PRIVATE PLGEN_HAS_KLU=$<BOOL:${PLGEN_HAS_KLU}>)

add_subdirectory(language)
if(PLGEN_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks EXCLUDE_FROM_ALL)
endif()
