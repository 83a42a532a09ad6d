# What `cmake --install` installs, and the Debian package that CPack makes of it.
include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

install(TARGETS tarski tarskid)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(DIRECTORY ${PROJECT_SOURCE_DIR}/examples ${PROJECT_SOURCE_DIR}/proto
        DESTINATION ${CMAKE_INSTALL_DATADIR}/tarski
        REGEX "/(node_modules|__pycache__|proto/CMakeLists.txt)$" EXCLUDE)
install(FILES tarskid.service DESTINATION lib/systemd/system)

# The client library, for find_package(Tarski). Its headers keep the paths that they have in the source tree.
set(headers ${CMAKE_INSTALL_INCLUDEDIR}/tarski)
set(package ${CMAKE_INSTALL_LIBDIR}/cmake/Tarski)
set_target_properties(tarski_client PROPERTIES EXPORT_NAME client)
set_target_properties(tarski_proto PROPERTIES EXPORT_NAME proto)
install(TARGETS tarski_client tarski_proto EXPORT TarskiTargets INCLUDES DESTINATION ${headers})
foreach(header client.h client_error.h results.h)
  install(FILES ${PROJECT_SOURCE_DIR}/client/library/${header} DESTINATION ${headers}/client/library)
endforeach()
install(DIRECTORY ${PROJECT_BINARY_DIR}/proto/tarski DESTINATION ${headers} FILES_MATCHING PATTERN *.pb.h)
install(EXPORT TarskiTargets NAMESPACE Tarski:: DESTINATION ${package})
write_basic_package_version_file(TarskiConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES TarskiConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/TarskiConfigVersion.cmake DESTINATION ${package})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The Tarski project")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION database)
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "The server tarskid, the tool tarski and the C++ client library.")
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "libgrpc++-dev, libprotobuf-dev")
include(CPack)
