find_package(Catch2 2.13 REQUIRED)
find_library(RAPIDCHECK rapidcheck REQUIRED)

add_library(catch_runner OBJECT catch_runner.cc)
target_link_libraries(catch_runner PUBLIC Catch2::Catch2)
target_compile_options(catch_runner PUBLIC -O0)

# Unit tests call the library. System tests run the program as a user would, so they must not start MPI themselves.
file(GLOB_RECURSE unit_sources CONFIGURE_DEPENDS base/*.cc mesh/*.cc solvers/*.cc enrichment/*.cc contact/*.cc
     fracture/*.cc simulator/*.cc plugins/*.cc)
add_executable(unit_tests ${unit_sources})
target_link_libraries(unit_tests PRIVATE catch_runner fissura_library fissura_private_dependencies ${RAPIDCHECK})
target_precompile_headers(unit_tests PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.h <catch2/catch.hpp>)
add_test(NAME unit COMMAND unit_tests)
set_tests_properties(unit PROPERTIES ENVIRONMENT RC_PARAMS=seed=1)
add_test(NAME unit_on_3_ranks COMMAND ${MPIEXEC_EXECUTABLE} --oversubscribe -np 3 $<TARGET_FILE:unit_tests> [parallel])
set_tests_properties(unit_on_3_ranks PROPERTIES ENVIRONMENT "OMPI_ALLOW_RUN_AS_ROOT=1;OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1")

file(GLOB system_sources CONFIGURE_DEPENDS system/*.cc)
add_executable(system_tests ${system_sources})
target_include_directories(system_tests PRIVATE ${PROJECT_SOURCE_DIR})
target_link_libraries(system_tests PRIVATE catch_runner fmt::fmt PNG::PNG TIFF::TIFF ${FISSURA_LIBRARY_medC} MPI::MPI_C)
target_include_directories(system_tests SYSTEM PRIVATE ${DEAL_II_INCLUDE_DIRS})
target_compile_definitions(system_tests PRIVATE OMPI_SKIP_MPICXX)
target_precompile_headers(system_tests PRIVATE system/run.h)
target_compile_definitions(system_tests PRIVATE FISSURA_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           FISSURA_BUILD_DIR="${PROJECT_BINARY_DIR}" FISSURA_MPIEXEC="${MPIEXEC_EXECUTABLE}")
add_dependencies(system_tests fissura)
foreach(source ${system_sources})
  get_filename_component(name ${source} NAME_WE)
  if(NOT name STREQUAL "run")
    add_test(NAME ${name} COMMAND system_tests --filenames-as-tags --warn NoTests "[#${name}]")
    set_tests_properties(${name} PROPERTIES TIMEOUT 1500)
  endif()
endforeach()

# The quick studies of spectra, and a few models of the survey. `./bootstrap survey` runs as many as are wanted.
find_program(PYTHON python3 REQUIRED)
set(survey ${CMAKE_COMMAND} -E env PYTHONPATH=${PROJECT_SOURCE_DIR}/benchmarks ${PYTHON} -B
           ${PROJECT_SOURCE_DIR}/benchmarks/survey/survey.py $<TARGET_FILE:fissura> --seed 1)
add_test(NAME spectra COMMAND ${PYTHON} -B ${PROJECT_SOURCE_DIR}/benchmarks/spectra.py $<TARGET_FILE:fissura> table willenborg)
add_test(NAME survey_2d COMMAND ${survey} --dimension 2 --count 40)
add_test(NAME survey_grown COMMAND ${survey} --dimension 2 --count 8 --grow)
add_test(NAME survey_sliver_at_notch COMMAND ${survey} --seed 5001 --dimension 2 --only 9)
add_test(NAME survey_closure COMMAND ${survey} --seed 7001 --closure --only 6)
add_test(NAME survey_3d COMMAND ${survey} --dimension 3 --only 5 7)
add_test(NAME survey_tip_next_to_hole COMMAND ${survey} --seed 5001 --dimension 2 --grow --only 38)
add_test(NAME survey_lengthened_arc COMMAND ${survey} --seed 5007 --dimension 2 --grow --only 141)
add_test(NAME survey_arc_from_notch COMMAND ${survey} --seed 5003 --dimension 3 --only 0)
