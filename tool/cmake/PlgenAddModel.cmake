# plgen_add_model(<target> SOURCES <file>...
#                 [NAME <name>] [FUNCTION <name>] [STATE <arg>] [RATE <arg>] [TIME <arg>]
#                 [FLAGS <compiler flag>...])
#
# Generates <name>.hpp and <name>.cpp from a right-hand side, adds them to the target, and links the
# runtime. The name defaults to that of the first source with "_pl" added. Call it once for each
# model, in the directory that creates the target.
#
# A cross build sets PLGEN_EXECUTABLE to a plgen that runs on the host.
function(plgen_add_model target)
  cmake_parse_arguments(PARSE_ARGV 1 arg "" "NAME;FUNCTION;STATE;RATE;TIME" "SOURCES;FLAGS")
  if(NOT TARGET ${target})
    message(FATAL_ERROR "plgen_add_model: '${target}' is not a target; create it first.")
  endif()
  if(NOT arg_SOURCES OR arg_UNPARSED_ARGUMENTS OR arg_KEYWORDS_MISSING_VALUES)
    message(FATAL_ERROR "plgen_add_model: expected <target> SOURCES <file>... [NAME <name>] "
            "[FUNCTION <name>] [STATE <arg>] [RATE <arg>] [TIME <arg>] [FLAGS <flag>...]")
  endif()
  if(PLGEN_EXECUTABLE)
    set(tool "${PLGEN_EXECUTABLE}")
  elseif(TARGET plgen::plgen)
    set(tool plgen::plgen)
  else()
    message(FATAL_ERROR "plgen_add_model: this plgen has the runtime alone. Set PLGEN_EXECUTABLE to the "
            "plgen command, or add generated files to the target and link plgen::runtime.")
  endif()

  set(sources)
  foreach(source IN LISTS arg_SOURCES)
    cmake_path(ABSOLUTE_PATH source NORMALIZE)
    list(APPEND sources "${source}")
  endforeach()
  if(NOT arg_NAME)
    list(GET sources 0 first)
    cmake_path(GET first STEM LAST_ONLY stem)
    set(arg_NAME "${stem}_pl")
  endif()
  set(options)
  foreach(option IN ITEMS FUNCTION STATE RATE TIME)
    if(DEFINED arg_${option})
      string(TOLOWER "--${option}" flag)
      list(APPEND options "${flag}" "${arg_${option}}")
    endif()
  endforeach()

  # Generator expressions, so that what the target is given later counts too.
  set(includes "$<TARGET_PROPERTY:${target},INCLUDE_DIRECTORIES>")
  set(definitions "$<TARGET_PROPERTY:${target},COMPILE_DEFINITIONS>")
  set(features "$<TARGET_PROPERTY:${target},COMPILE_FEATURES>")
  set(standard "$<TARGET_PROPERTY:${target},CXX_STANDARD>")
  # The runtime asks for C++17, and the highest request wins.
  set(flags "$<$<BOOL:${standard}>:-std=gnu++17>")
  foreach(level IN ITEMS "20;20" "23;2b")
    list(GET level 0 year)
    list(GET level 1 name)
    list(APPEND flags "$<$<OR:$<STREQUAL:${standard},${year}>,$<IN_LIST:cxx_std_${year},${features}>>:-std=gnu++${name}>")
  endforeach()

  set(directory "${CMAKE_CURRENT_BINARY_DIR}/plgen_models/${target}")
  set(stem "${directory}/${arg_NAME}")
  file(MAKE_DIRECTORY "${directory}")
  cmake_policy(PUSH)
  cmake_policy(SET CMP0116 NEW)
  add_custom_command(
    OUTPUT "${stem}.cpp" "${stem}.hpp"
    COMMAND "${tool}" ${sources} -o "${stem}.cpp" --depfile "${stem}.d" ${options} --
            "$<FILTER:${flags},INCLUDE,.>"
            "$<$<BOOL:${includes}>:-I$<JOIN:${includes},;-I>>"
            "$<$<BOOL:${definitions}>:-D$<JOIN:${definitions},;-D>>"
            ${arg_FLAGS}
    DEPENDS ${sources} "${tool}"
    DEPFILE "${stem}.d"
    COMMENT "Generating model ${arg_NAME}"
    COMMAND_EXPAND_LISTS VERBATIM)
  cmake_policy(POP)

  target_sources(${target} PRIVATE "${stem}.cpp" "${stem}.hpp")
  target_include_directories(${target} PUBLIC "$<BUILD_INTERFACE:${directory}>")
  # These properties are set directly, as target_link_libraries may not mix its two signatures.
  set_property(TARGET ${target} APPEND PROPERTY LINK_LIBRARIES plgen::runtime)
  set_property(TARGET ${target} APPEND PROPERTY INTERFACE_LINK_LIBRARIES plgen::runtime)
endfunction()
