add_library(tarski_client STATIC remote.cc results.cc)
target_link_libraries(tarski_client PUBLIC tarski_proto)

add_library(tarski_embedded STATIC embedded.cc)
target_link_libraries(tarski_embedded PUBLIC tarski_client PRIVATE tarski_server)
