# find_package(Tarski) gives the target Tarski::client.
include(CMakeFindDependencyMacro)
find_dependency(Protobuf)
find_dependency(PkgConfig)
if(NOT TARGET PkgConfig::GRPC)
  pkg_check_modules(GRPC REQUIRED IMPORTED_TARGET grpc++)
endif()
include(${CMAKE_CURRENT_LIST_DIR}/TarskiTargets.cmake)
