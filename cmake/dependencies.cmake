# Sets `dependencies` to the libraries that starflame links.

find_package(PkgConfig REQUIRED)
find_package(MPI REQUIRED COMPONENTS C)
find_package(OpenMP REQUIRED COMPONENTS C)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
include_directories(SYSTEM ${METIS_INCLUDE_DIR})
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-mpi hdf5-openmpi hdf5-mpich hdf5)
pkg_check_modules(LIBS REQUIRED IMPORTED_TARGET hwloc yaml-0.1 lapacke libxxhash libpng zlib)

# Looked up afresh each time, so that one build tree can change to another StarPU.
set(STARFLAME_STARPU "" CACHE PATH "Where StarPU is installed, if not among the system's packages")
get_cmake_property(cached CACHE_VARIABLES)
list(FILTER cached INCLUDE REGEX "^(STARPU_|pkgcfg_lib_STARPU_|__pkg_config_.*_STARPU$)")
foreach(name ${cached})
  unset(${name} CACHE)
endforeach()
if(STARFLAME_STARPU)
  set(ENV{PKG_CONFIG_PATH} "${STARFLAME_STARPU}/lib/pkgconfig:$ENV{PKG_CONFIG_PATH}")
endif()
pkg_search_module(STARPU REQUIRED IMPORTED_TARGET starpumpi-1.4 starpumpi-1.3)
if(STARFLAME_STARPU AND NOT STARPU_PREFIX STREQUAL STARFLAME_STARPU)
  # A packaged 1.4 must not win over the 1.3 that was asked for.
  pkg_check_modules(STARPU_CHOSEN REQUIRED IMPORTED_TARGET starpumpi-1.3)
  set(starpu PkgConfig::STARPU_CHOSEN)
  set(STARPU_PREFIX ${STARPU_CHOSEN_PREFIX})
  set(STARPU_INCLUDE_DIRS ${STARPU_CHOSEN_INCLUDE_DIRS})
else()
  set(starpu PkgConfig::STARPU)
endif()

set(dependencies ${starpu} PkgConfig::LIBS PkgConfig::HDF5 MPI::MPI_C OpenMP::OpenMP_C
    ${METIS_LIBRARY} m ${CMAKE_DL_LIBS})

find_file(STARPU_CONFIG starpu_config.h PATHS ${STARPU_INCLUDE_DIRS} NO_DEFAULT_PATH REQUIRED)
file(STRINGS ${STARPU_CONFIG} starpu_features REGEX "^#define STARPU_USE_(OPENCL|CUDA) ")
if(starpu_features MATCHES OPENCL)
  find_package(OpenCL REQUIRED)
  list(APPEND dependencies OpenCL::OpenCL)
  add_compile_definitions(CL_TARGET_OPENCL_VERSION=120)
endif()
