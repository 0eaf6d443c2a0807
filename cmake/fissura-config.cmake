# find_package(fissura) gives the target fissura::fissura, which a plugin library links.
include(CMakeFindDependencyMacro)
find_dependency(fmt)
find_dependency(deal.II @DEAL_II_VERSION@ EXACT HINTS "@DEAL_II_PATH@")
include(${DEAL_II_TARGET_CONFIG})
include(${CMAKE_CURRENT_LIST_DIR}/fissura-targets.cmake)
