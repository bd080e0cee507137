# Installation, the package that find_package(starflame) reads, and the Debian package.

install(TARGETS starflame libstarflame)
install(DIRECTORY include/starflame TYPE INCLUDE)
install(DIRECTORY cases mechanisms examples DESTINATION ${CMAKE_INSTALL_DATADIR}/starflame
        USE_SOURCE_PERMISSIONS OPTIONAL
        PATTERN "output*" EXCLUDE PATTERN build EXCLUDE PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE TYPE DOC OPTIONAL)
install(DIRECTORY docs TYPE DOC OPTIONAL)

set(installed_dependencies ${dependencies})
if(STARFLAME_STARPU)
  set(archives ${dependencies})
  list(FILTER archives INCLUDE REGEX "/libstarpu[^/]*\\.a$")
  install(FILES ${archives} DESTINATION ${CMAKE_INSTALL_LIBDIR}/starflame)
  install(PROGRAMS ${starpu_prefix}/bin/starpu_fxt_tool ${starpu_prefix}/bin/starpu_paje_sort
          DESTINATION ${CMAKE_INSTALL_LIBEXECDIR}/starflame)
  install(FILES ${starpu_prefix}/COPYING.LGPL TYPE DOC RENAME StarPU-COPYING.LGPL)
  list(TRANSFORM installed_dependencies REPLACE "^.*/(libstarpu[^/]*\\.a)$"
       "\${starflame_LIBRARY_DIR}/starflame/\\1")
endif()

include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/starflame)
configure_package_config_file(cmake/starflame-config.cmake.in starflame-config.cmake
                              INSTALL_DESTINATION ${package_folder}
                              PATH_VARS CMAKE_INSTALL_LIBDIR CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(starflame-config-version.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${PROJECT_BINARY_DIR}/starflame-config.cmake
              ${PROJECT_BINARY_DIR}/starflame-config-version.cmake DESTINATION ${package_folder})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The starflame authors")
set(CPACK_PACKAGE_DESCRIPTION "Solves multi-species flow with detailed chemistry on CPUs and GPUs.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Kernels are compiled when a run starts.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "gcc | c-compiler, libc6-dev")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
include(CPack)
