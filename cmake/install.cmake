include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set_target_properties(fissura PROPERTIES INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}")
set_target_properties(fissura fissura_library PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS fissura)
install(TARGETS fissura_library fissura_dependencies EXPORT fissura)
install(EXPORT fissura NAMESPACE fissura:: FILE fissura-targets.cmake DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/fissura)
write_basic_package_version_file(fissura-config-version.cmake COMPATIBILITY SameMajorVersion)
configure_file(cmake/fissura-config.cmake fissura-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/fissura-config.cmake ${PROJECT_BINARY_DIR}/fissura-config-version.cmake
        DESTINATION ${CMAKE_INSTALL_LIBDIR}/cmake/fissura)
install(DIRECTORY base mesh solvers enrichment contact fracture input output simulator DESTINATION include/fissura
        FILES_MATCHING PATTERN "*.h")

install(DIRECTORY parameter_files examples DESTINATION ${CMAKE_INSTALL_DATADIR}/fissura PATTERN "*.results" EXCLUDE)
install(DIRECTORY doc TYPE DOC)
install(FILES README.md CHANGELOG.md LICENSE TYPE DOC)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The Fissura maintainers")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS "openmpi-bin, libopenblas0-serial")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libdeal.ii-dev, libfmt-dev, paraview")
include(CPack)
