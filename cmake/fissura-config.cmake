# find_package(fissura) gives the target fissura::fissura, which a plugin library links.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
include(${CMAKE_CURRENT_LIST_DIR}/fissura-targets.cmake)
