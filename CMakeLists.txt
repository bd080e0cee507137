cmake_minimum_required(VERSION 3.20)
project(starflame VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "Discontinuous Galerkin solver for compressible reacting flow")

option(STARFLAME_WERROR "Treat compiler warnings as errors" OFF)
option(STARFLAME_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(STARFLAME_FUZZ "Build the libFuzzer targets; needs Clang and STARFLAME_SANITIZE" OFF)

set(CMAKE_C_STANDARD 11)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
add_compile_options(-Wall -Wextra -Wshadow -Wstrict-prototypes -Wno-missing-field-initializers)
add_compile_definitions(_GNU_SOURCE)
if(STARFLAME_WERROR)
  add_compile_options(-Werror)
endif()
if(STARFLAME_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=address,undefined)
endif()

include(GNUInstallDirs)
include(cmake/dependencies.cmake)

file(GLOB embedded CONFIGURE_DEPENDS src/kernels/*.h mechanisms/*.yaml)
string(REPLACE ";" "|" embedded_argument "${embedded}")
add_custom_command(
  OUTPUT embedded_files.c
  COMMAND ${CMAKE_COMMAND} "-DFILES=${embedded_argument}" -DOUTPUT=embedded_files.c
          -P ${PROJECT_SOURCE_DIR}/cmake/embed.cmake
  DEPENDS ${embedded} cmake/embed.cmake
  VERBATIM)
file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/starflame)
file(RELATIVE_PATH libexec_from_bin ${CMAKE_INSTALL_FULL_BINDIR}
     ${CMAKE_INSTALL_FULL_LIBEXECDIR}/starflame)
configure_file(cmake/config.h.in include/base/config.h)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/base/*.c src/chem/*.c src/mesh/*.c src/codelets/*.c
     src/tasks/*.c src/io/*.c src/run/*.c)
add_library(libstarflame STATIC ${sources} embedded_files.c)
set_target_properties(libstarflame PROPERTIES OUTPUT_NAME starflame)
target_include_directories(libstarflame PUBLIC include src ${PROJECT_BINARY_DIR}/include)
target_link_libraries(libstarflame PUBLIC ${dependencies})

file(GLOB cli_sources CONFIGURE_DEPENDS src/cli/*.c)
add_executable(starflame ${cli_sources})
target_link_libraries(starflame PRIVATE libstarflame)

include(cmake/install.cmake)
include(cmake/bench.cmake)

include(CTest)
if(BUILD_TESTING)
  include(cmake/fixed-kernels.cmake)
  include(cmake/tests.cmake)
endif()
