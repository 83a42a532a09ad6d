pkg_check_modules(ROCKSDB REQUIRED IMPORTED_TARGET GLOBAL rocksdb)
pkg_check_modules(XXHASH REQUIRED IMPORTED_TARGET libxxhash)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(tarski_storage STATIC ${sources})
target_link_libraries(tarski_storage PUBLIC tarski_algebra tarski_proto PRIVATE PkgConfig::ROCKSDB PkgConfig::XXHASH)
