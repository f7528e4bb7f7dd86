# The library, its header, a CMake package and a pkg-config file. The tree can be moved.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS pcflight EXPORT pcflight INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/ TYPE INCLUDE)

set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/pcflight)
install(EXPORT pcflight NAMESPACE pcflight:: FILE pcflightConfig.cmake DESTINATION ${package_dir})
write_basic_package_version_file(pcflightConfigVersion.cmake COMPATIBILITY SameMajorVersion)
install(FILES ${PROJECT_BINARY_DIR}/pcflightConfigVersion.cmake DESTINATION ${package_dir})

file(RELATIVE_PATH include_from_pc
  ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
if(UNIX)
  set(math_library " -lm")
endif()
configure_file(cmake/pcflight.pc.in pcflight.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/pcflight.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)
