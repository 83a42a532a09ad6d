find_package(Boost 1.74 REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(OpenSSL REQUIRED)
find_package(spdlog REQUIRED)
find_library(GRPC_REFLECTION grpc++_reflection REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS *.cc web/*.cc)
add_library(tarski_server STATIC ${sources})
target_link_libraries(
  tarski_server
  PUBLIC tarski_storage tarski_translator tarski_proto
  PRIVATE Boost::headers nlohmann_json::nlohmann_json OpenSSL::SSL spdlog::spdlog)

add_executable(tarskid tarskid/flags.cc tarskid/main.cc)
target_link_libraries(tarskid PRIVATE tarski_server absl::synchronization absl::time CLI11::CLI11 ${GRPC_REFLECTION})

set_source_files_properties(service.cc tarskid/flags.cc tarskid/main.cc
                            PROPERTIES COMPILE_DEFINITIONS TARSKI_RELEASE="${PROJECT_VERSION}")
# These are nearly all templates of other libraries, and far from any query's path.
set_source_files_properties(http_server.cc log.cc tarskid/flags.cc web/json_requests.cc PROPERTIES COMPILE_OPTIONS -Og)
