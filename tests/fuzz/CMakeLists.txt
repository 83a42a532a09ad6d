# A project of its own, which deploy/fuzz builds with Clang. It compiles the parsers and nothing that they do not need.
cmake_minimum_required(VERSION 3.25)
if(NOT CMAKE_SOURCE_DIR STREQUAL CMAKE_CURRENT_SOURCE_DIR)
  return()
endif()
project(tarski_fuzz LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
get_filename_component(root ${PROJECT_SOURCE_DIR}/../.. ABSOLUTE)
find_program(CCACHE ccache)
if(CCACHE)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${CMAKE_COMMAND} -E env CCACHE_BASEDIR=${root} CCACHE_NOHASHDIR=1 ${CCACHE})
endif()

find_package(absl REQUIRED)
find_package(EXPAT REQUIRED)
find_package(fmt REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(PkgConfig REQUIRED)
find_package(Protobuf REQUIRED)
find_package(ZLIB REQUIRED)
pkg_check_modules(SERD REQUIRED IMPORTED_TARGET serd-0)

include_directories(${root} ${PROJECT_BINARY_DIR})
add_link_options(-fsanitize=fuzzer,address,undefined -fuse-ld=mold)

foreach(stem tarski/v1/graph tarski/v1/value)
  add_custom_command(OUTPUT ${stem}.pb.cc ${stem}.pb.h DEPENDS ${root}/proto/${stem}.proto
                     COMMAND protobuf::protoc -I ${root}/proto --cpp_out=${PROJECT_BINARY_DIR} ${stem}.proto)
  list(APPEND generated ${stem}.pb.cc)
endforeach()
add_library(messages STATIC ${generated})
target_link_libraries(messages PUBLIC protobuf::libprotobuf)

# From here on everything is instrumented. The assertions catch an index past the end of a view, which ASan may not.
add_compile_options(-O1 -gline-tables-only -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all)
add_compile_definitions(_GLIBCXX_ASSERTIONS)

file(GLOB language_sources CONFIGURE_DEPENDS ${root}/translator/parser/*.cc)
foreach(source algebra/budget algebra/error algebra/spelling algebra/value translator/drawing
        translator/algebra_script/algebra_script translator/algebra_script/session_bytes translator/algebra_script/syntax)
  list(APPEND language_sources ${root}/${source}.cc)
endforeach()
add_library(languages STATIC ${language_sources})
target_link_libraries(languages PUBLIC fmt::fmt)

file(GLOB_RECURSE reader_sources CONFIGURE_DEPENDS ${root}/client/files/*.cc ${root}/client/iugql/*.cc)
list(FILTER reader_sources EXCLUDE REGEX "_(writer|command)\\.cc$")
add_library(readers STATIC ${reader_sources})
target_link_libraries(readers PUBLIC messages fmt::fmt absl::flat_hash_map absl::flat_hash_set ICU::uc ICU::i18n
                                     EXPAT::EXPAT ZLIB::ZLIB PkgConfig::SERD)

function(fuzzer name)
  add_executable(${name} ${name}_fuzzer.cc)
  target_link_libraries(${name} PRIVATE ${ARGN})
endfunction()

foreach(name tql algebra session)
  fuzzer(${name} languages)
endforeach()
foreach(name table dump graphml rdf)
  fuzzer(${name} readers)
endforeach()
fuzzer(iugql readers languages)
