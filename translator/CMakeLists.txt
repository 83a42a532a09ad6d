file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
add_library(tarski_translator STATIC ${sources})
target_link_libraries(tarski_translator PUBLIC tarski_algebra)
