# find_package(plgen) gives plgen_add_model and the targets plgen::runtime, plgen::plgen (unless the
# runtime was installed alone) and plgen::sweep (where OpenMP is found).
include("${CMAKE_CURRENT_LIST_DIR}/plgenTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/PlgenAddModel.cmake")

if(EXISTS "${CMAKE_CURRENT_LIST_DIR}/plgenSweepTargets.cmake" AND CMAKE_CXX_COMPILER_LOADED)
  find_package(OpenMP QUIET COMPONENTS CXX)
  if(OpenMP_CXX_FOUND)
    include("${CMAKE_CURRENT_LIST_DIR}/plgenSweepTargets.cmake")
  endif()
endif()
