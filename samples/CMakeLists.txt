# A library of the models of all problems with known answers.
function(plgen_problem_library name)
  add_library(${name} STATIC)
  foreach(problem IN ITEMS rolling_stone diode chua bouc_wen servo lorenz contact_chain minmod_burgers diode_ladder)
    plgen_add_model(${name} SOURCES ${PROJECT_SOURCE_DIR}/samples/problems/${problem}.cpp)
  endforeach()
  plgen_set_warnings(${name} -Wconversion -Wshadow)
endfunction()
