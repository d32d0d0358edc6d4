cmake_minimum_required(VERSION 3.21)
project(plgen VERSION 0.1.0 LANGUAGES CXX
        DESCRIPTION "Piecewise linearization and integration of nonsmooth ODEs, from plain C++")

option(PLGEN_BUILD_TOOL "Build the plgen command, which needs Clang's libraries" ON)
option(PLGEN_BUILD_TESTS "Build the tests" OFF)
option(PLGEN_BUILD_BENCHMARKS "Build the benchmarks, which need their peers" OFF)
option(PLGEN_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)
option(PLGEN_INSTALL "Add the install rules" ${PROJECT_IS_TOP_LEVEL})
set(PLGEN_USE_MPI AUTO CACHE STRING "Let sweeps run under mpirun: ON, OFF or AUTO")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()

include(GNUInstallDirs)
include(tool/cmake/PlgenAddModel.cmake)

# For our own targets only; nothing here reaches a project that embeds this one.
function(plgen_set_warnings target)
  if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
    target_compile_options(${target} PRIVATE -Wall -Wextra ${ARGN}
                           $<$<BOOL:${PLGEN_WARNINGS_AS_ERRORS}>:-Werror>)
  endif()
endfunction()

# Headers take most of a short file's time, so the files of a folder are compiled as one.
function(plgen_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  list(FILTER sources INCLUDE REGEX "\\.cpp$")
  # Generated files and those of other folders stay apart.
  list(FILTER sources EXCLUDE REGEX "^(/|\\.\\./)")
  foreach(source IN LISTS sources)
    get_filename_component(folder ${source} DIRECTORY)
    string(MAKE_C_IDENTIFIER "in/${folder}" group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

add_subdirectory(runtime)
if(PLGEN_BUILD_TOOL)
  # LLVM's package files probe for C libraries.
  enable_language(C)
  add_subdirectory(tool)
endif()
if(PLGEN_INSTALL)
  include(tool/cmake/Install.cmake)
endif()
if(PLGEN_BUILD_TOOL AND (PROJECT_IS_TOP_LEVEL OR PLGEN_BUILD_TESTS))
  add_subdirectory(samples EXCLUDE_FROM_ALL)
endif()
if(PLGEN_BUILD_TOOL AND PLGEN_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
