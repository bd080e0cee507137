# The programs of tools/bench, which asks for each by name.

option(STARFLAME_BENCH_CVODE "Offer the target bench-cvode, which needs SUNDIALS" OFF)

function(add_bench_program name)
  add_executable(bench-${name} EXCLUDE_FROM_ALL tools/benchmark/${name}.c)
  target_link_libraries(bench-${name} PRIVATE libstarflame ${ARGN})
  target_compile_definitions(bench-${name} PRIVATE SF_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
endfunction()

add_bench_program(gas)
add_bench_program(machine)
if(STARFLAME_BENCH_CVODE)
  find_library(CVODE_LIBRARY sundials_cvode REQUIRED)
  # Since version 7, SUNDIALS keeps its core apart.
  find_library(SUNDIALS_CORE_LIBRARY sundials_core)
  add_bench_program(cvode ${CVODE_LIBRARY} $<$<BOOL:${SUNDIALS_CORE_LIBRARY}>:${SUNDIALS_CORE_LIBRARY}>)
endif()
