# One object library per source folder. Only what the public headers declare is exported.
function(fissura_folder name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/${name}/*.cc)
  list(FILTER sources EXCLUDE REGEX "/main\\.cc$")
  add_library(${name} OBJECT ${sources})
  target_link_libraries(${name} PUBLIC fissura_dependencies fissura_private_dependencies)
  set_target_properties(${name} PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_compile_definitions(${name} PRIVATE FISSURA_VERSION="${PROJECT_VERSION}")
  target_compile_options(${name} PRIVATE -Wall -Wextra -fno-semantic-interposition -fno-math-errno
                                         $<$<BOOL:${FISSURA_WERROR}>:-Werror>)
  # A plugin or a table spells out only the members of a plain struct that differ from their defaults.
  target_compile_options(${name} PRIVATE -Wno-missing-field-initializers)
  if(name STREQUAL "base")
    target_precompile_headers(${name} PRIVATE ${PROJECT_SOURCE_DIR}/cmake/precompiled.h)
  else()
    target_precompile_headers(${name} REUSE_FROM base)
  endif()
endfunction()
