# Plugins as they were written against version 0.1. They must keep compiling, so never edit them.
cmake_minimum_required(VERSION 3.20)
project(frozen CXX)
find_package(fissura REQUIRED)
add_library(frozen MODULE forman.cc headers.cc linear_hardening.cc norms.cc probe.cc)
target_link_libraries(frozen PRIVATE fissura::fissura)
