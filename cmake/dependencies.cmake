find_package(deal.II 9.4 QUIET HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
if(NOT deal.II_FOUND)
  message(FATAL_ERROR "deal.II 9.4 or later was not found: run ./bootstrap build, or set DEAL_II_DIR.")
endif()
if(NOT (DEAL_II_WITH_MPI AND DEAL_II_WITH_P4EST AND DEAL_II_WITH_TRILINOS))
  message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} must be built with MPI, p4est and Trilinos.")
endif()
find_package(MPI REQUIRED COMPONENTS C)
find_package(BLAS REQUIRED)
find_package(fmt REQUIRED)
find_package(CLI11 REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(TIFF REQUIRED)
find_package(ZLIB REQUIRED)
find_package(LibLZMA REQUIRED)
find_package(pugixml REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc)
find_package(Threads REQUIRED)
set(HDF5_PREFER_PARALLEL ON) # the one that deal.II and MED use
find_package(HDF5 REQUIRED COMPONENTS C)

# deal_ii_setup_target is not used: it forces -g, which doubles the time of a build.
if(CMAKE_BUILD_TYPE STREQUAL "Debug")
  set(deal_ii_build DEBUG)
else()
  set(deal_ii_build RELEASE)
endif()
include(${DEAL_II_TARGET_CONFIG})
get_target_property(deal_ii_library ${DEAL_II_TARGET_${deal_ii_build}} LOCATION)

# What a plugin needs to compile and link.
add_library(fissura_dependencies INTERFACE)
target_include_directories(fissura_dependencies INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>
                                                          $<INSTALL_INTERFACE:include/fissura>)
target_include_directories(fissura_dependencies SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(fissura_dependencies INTERFACE ${DEAL_II_USER_DEFINITIONS}
                                                          ${DEAL_II_USER_DEFINITIONS_${deal_ii_build}})
target_compile_features(fissura_dependencies INTERFACE cxx_std_17)
target_link_libraries(fissura_dependencies INTERFACE ${deal_ii_library} ${MPI_C_LIBRARIES} fmt::fmt)
# From 9.5 on, only deal.II's target knows the folders of MPI and of Kokkos, which its tensors need.
if(DEAL_II_VERSION VERSION_GREATER_EQUAL 9.5)
  target_link_libraries(fissura_dependencies INTERFACE ${DEAL_II_TARGET_${deal_ii_build}})
endif()

add_library(fissura_private_dependencies INTERFACE)
target_link_libraries(fissura_private_dependencies INTERFACE ${DEAL_II_TARGET_${deal_ii_build}} ${BLAS_LIBRARIES}
                      CLI11::CLI11 nlohmann_json::nlohmann_json PNG::PNG TIFF::TIFF ZLIB::ZLIB LibLZMA::LibLZMA
                      pugixml::pugixml ICU::uc Threads::Threads ${HDF5_C_LIBRARIES} ${CMAKE_DL_LIBS})

# Debian prefixes the Trilinos libraries; other installations do not.
foreach(name nox noxepetra belos belosepetra anasazi anasaziepetra ml zoltan epetra dmumps metis muparser gmsh medC lz4)
  find_library(FISSURA_LIBRARY_${name} NAMES trilinos_${name} ${name} HINTS ${DEAL_II_PATH}/lib
               $ENV{TRILINOS_DIR}/lib REQUIRED)
  target_link_libraries(fissura_private_dependencies INTERFACE ${FISSURA_LIBRARY_${name}})
endforeach()

# A library's package may be there without that of its headers.
foreach(header NOX_Solver_Factory.H BelosLinearProblem.hpp AnasaziBasicEigenproblem.hpp ml_MultiLevelPreconditioner.h
               Epetra_CrsMatrix.h zoltan_cpp.h dmumps_c.h metis.h muParser.h gmsh.h med.h lz4.h
               CGAL/Surface_mesh.h)
  find_path(FISSURA_HEADER_${header} ${header} PATH_SUFFIXES trilinos HINTS ${DEAL_II_INCLUDE_DIRS}
            ${DEAL_II_PATH}/include $ENV{TRILINOS_DIR}/include)
  if(NOT FISSURA_HEADER_${header})
    message(FATAL_ERROR "${header} was not found: run ./bootstrap build, or add its prefix to CMAKE_PREFIX_PATH.")
  endif()
  target_include_directories(fissura_private_dependencies SYSTEM INTERFACE ${FISSURA_HEADER_${header}})
endforeach()

# Open CASCADE says which unit a CAD file has, and what it calls its faces. Its libraries were renamed in 7.8.
find_path(FISSURA_OCC_INCLUDE STEPControl_Reader.hxx PATH_SUFFIXES opencascade HINTS ${DEAL_II_INCLUDE_DIRS} REQUIRED)
target_include_directories(fissura_private_dependencies SYSTEM INTERFACE ${FISSURA_OCC_INCLUDE})
foreach(name TKernel TKMath TKG3d TKBRep TKTopAlgo TKXSBase TKSTEPBase TKSTEP TKIGES)
  string(REGEX REPLACE "TK(STEP|IGES).*" "TKDE\\1" renamed ${name})
  find_library(FISSURA_LIBRARY_${name} NAMES ${name} ${renamed} HINTS ${FISSURA_OCC_INCLUDE}/../../lib REQUIRED)
  target_link_libraries(fissura_private_dependencies INTERFACE ${FISSURA_LIBRARY_${name}})
endforeach()
