add_library(tarski_client STATIC remote.cc results.cc)
target_link_libraries(tarski_client PUBLIC tarski_proto)
