find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(EXPAT REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(SERD REQUIRED IMPORTED_TARGET GLOBAL serd-0)
pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)

add_subdirectory(library)

# The readers and writers of files. They use the API's messages, but make no calls.
file(GLOB_RECURSE file_sources CONFIGURE_DEPENDS files/*.cc)
add_library(tarski_files STATIC ${file_sources})
target_link_libraries(tarski_files PUBLIC tarski_proto fmt::fmt
                      PRIVATE absl::flat_hash_map absl::flat_hash_set ICU::uc ICU::i18n EXPAT::EXPAT ZLIB::ZLIB
                              PkgConfig::SERD)

file(GLOB_RECURSE tool_sources CONFIGURE_DEPENDS tool/*.cc output/*.cc shell/*.cc iugql/*.cc)
add_executable(tarski ${tool_sources})
target_compile_definitions(tarski PRIVATE TARSKI_VERSION="${PROJECT_VERSION}")
target_link_libraries(tarski PRIVATE tarski_files tarski_client tarski_embedded PkgConfig::EDIT
                                     Threads::Threads)

add_subdirectory(web)
