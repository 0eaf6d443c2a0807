cmake_minimum_required(VERSION 3.20)
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Release or Debug")
endif()
project(fissura VERSION 0.2.0 DESCRIPTION "X-FEM fracture and fatigue" LANGUAGES C CXX)

option(FISSURA_TESTS "Build the tests" OFF)
option(FISSURA_WERROR "Treat warnings in the source as errors" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU") # at -O2 it leaves the loops over a tensor's three components rolled
  string(APPEND CMAKE_CXX_FLAGS_RELEASE " -fpeel-loops")
endif()
set(CMAKE_CXX_FLAGS_DEBUG "-O1 -g1 -D_GLIBCXX_ASSERTIONS")
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(cmake/dependencies.cmake)
include(cmake/folder.cmake)

file(STRINGS cmake/layers.txt layers REGEX "^[a-z]")
list(TRANSFORM layers REPLACE ":.*" "" OUTPUT_VARIABLE folders)
foreach(folder ${folders})
  fissura_folder(${folder})
endforeach()

# The report is one file, so the program holds its page, style and script.
foreach(asset page.html style.css viewer.js)
  string(REPLACE "." "_" variable ${asset})
  file(READ output/report/${asset} ${variable})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS output/report/${asset})
endforeach()
configure_file(output/report/assets.cc.in assets.cc @ONLY)
target_sources(output PRIVATE ${PROJECT_BINARY_DIR}/assets.cc)

# Their loops over small blocks must be unrolled.
set_source_files_properties(solvers/multigrid/multigrid.cc solvers/matrix/sparse_matrix.cc
                            plasticity/plasticity.cc fracture/intensity/domain_integral.cc
                            fracture/intensity/tip_field.cc solvers/condensation/condensation.cc
                            PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
# GCC would copy their Lanes in halves, and the processor then waits to read them whole.
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(on_lanes enrichment/basis.cc enrichment/enriched_values.cc enrichment/tip_functions.cc
               enrichment/cracks/front_vicinity.cc fracture/intensity/domain_integral.cc
               solvers/cholesky/substitution.cc solvers/matrix/sparse_matrix.cc equilibrium/assembly.cc
               equilibrium/element_stiffness.cc output/drawing.cc)
  set_property(SOURCE ${on_lanes} APPEND PROPERTY COMPILE_OPTIONS -mprefer-vector-width=256)
  set_property(SOURCE ${on_lanes} PROPERTY SKIP_PRECOMPILE_HEADERS ON)
endif()

# Users' plugins link against this library, and register themselves as the built-in ones do.
add_library(fissura_library SHARED)
set_target_properties(fissura_library PROPERTIES OUTPUT_NAME fissura EXPORT_NAME fissura)
target_link_libraries(fissura_library PUBLIC fissura_dependencies)
target_link_libraries(fissura_library PRIVATE ${folders} fissura_private_dependencies)
target_link_options(fissura_library PRIVATE -Wl,-Bsymbolic-functions)

add_executable(fissura simulator/main.cc)
target_link_libraries(fissura PRIVATE fissura_library)

include(cmake/install.cmake)

if(FISSURA_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
