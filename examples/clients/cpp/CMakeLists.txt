cmake_minimum_required(VERSION 3.25)
project(ancestors LANGUAGES CXX)
set(CMAKE_CXX_STANDARD 20)

find_package(Tarski REQUIRED)
add_executable(ancestors ancestors.cc)
target_link_libraries(ancestors PRIVATE Tarski::client)
