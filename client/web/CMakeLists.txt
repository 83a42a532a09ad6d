enable_language(ASM)
option(TARSKI_WORKBENCH "Build the workbench's page, which needs npm" ON)
find_program(NPM npm)
find_program(NODE node)

# An object library, so that each program keeps the initialiser that supplies the server.
add_library(tarski_workbench OBJECT bundle.S supplies.cc)
target_link_libraries(tarski_workbench PUBLIC tarski_files)
target_link_libraries(tarski PRIVATE tarski_workbench)
target_link_libraries(tarskid PRIVATE tarski_workbench)

if(NOT TARSKI_WORKBENCH OR NOT NPM OR NOT NODE)
  message(NOTICE "The workbench is missing from this build: it needs npm and TARSKI_WORKBENCH=ON.")
  return()
endif()

# npm writes this file last. No package needs its install script.
set(installed ${CMAKE_CURRENT_SOURCE_DIR}/node_modules/.package-lock.json)
add_custom_command(
  OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/packages.stamp
  COMMAND test ${installed} -nt package-lock.json || ${NPM} ci --prefer-offline --ignore-scripts --no-audit --no-fund
          --loglevel=error
  COMMAND ${CMAKE_COMMAND} -E touch ${CMAKE_CURRENT_BINARY_DIR}/packages.stamp
  DEPENDS package-lock.json
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Installing the workbench's packages")

file(GLOB_RECURSE page_sources CONFIGURE_DEPENDS src/* ${PROJECT_SOURCE_DIR}/examples/*.tql)
set(bundle ${CMAKE_CURRENT_BINARY_DIR}/workbench.bundle)
add_custom_command(
  OUTPUT ${bundle}
  COMMAND ${NODE} build.js ${bundle}
  DEPENDS build.js ${page_sources} ${CMAKE_CURRENT_BINARY_DIR}/packages.stamp
  WORKING_DIRECTORY ${CMAKE_CURRENT_SOURCE_DIR}
  COMMENT "Bundling the workbench")
set_source_files_properties(bundle.S PROPERTIES COMPILE_DEFINITIONS BUNDLE="${bundle}" OBJECT_DEPENDS ${bundle})
