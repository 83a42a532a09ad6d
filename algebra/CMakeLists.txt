file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(tarski_algebra STATIC ${sources})
target_link_libraries(tarski_algebra PUBLIC fmt::fmt absl::flat_hash_map absl::flat_hash_set Threads::Threads
                      PRIVATE PkgConfig::RE2)
find_package(ICU REQUIRED COMPONENTS uc)
target_link_libraries(tarski_algebra PRIVATE ICU::uc)
