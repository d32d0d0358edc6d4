add_library(test_support INTERFACE)
target_include_directories(test_support INTERFACE . ${PROJECT_SOURCE_DIR}/samples)
target_compile_definitions(test_support INTERFACE PLGEN_SAMPLES="${PROJECT_SOURCE_DIR}/samples")
target_link_libraries(test_support INTERFACE plgen::runtime)

if(PLGEN_BUILD_BENCHMARKS)
  add_subdirectory(benchmarks EXCLUDE_FROM_ALL)
endif()
