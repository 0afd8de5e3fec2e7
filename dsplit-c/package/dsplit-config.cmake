# dsplit::dsplit is the shared library, and dsplit::static the static one. A project that has enabled Fortran also gets
# dsplit::fortran: the module, built by its own compiler, with the shared library.
get_filename_component(_dsplit_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
set(dsplit_FORTRAN_MODULE "${_dsplit_prefix}/include/dsplit.f90")

if(NOT TARGET dsplit::dsplit)
    add_library(dsplit::dsplit SHARED IMPORTED)
    set_target_properties(dsplit::dsplit PROPERTIES
        IMPORTED_LOCATION "${_dsplit_prefix}/lib/@SHARED@"
        INTERFACE_INCLUDE_DIRECTORIES "${_dsplit_prefix}/include")
    string(REPLACE " " ";" _dsplit_system "@SYSTEM@")
    add_library(dsplit::static STATIC IMPORTED)
    set_target_properties(dsplit::static PROPERTIES
        IMPORTED_LOCATION "${_dsplit_prefix}/lib/libdsplit.a"
        INTERFACE_INCLUDE_DIRECTORIES "${_dsplit_prefix}/include"
        INTERFACE_LINK_LIBRARIES "${_dsplit_system}")
endif()

if(CMAKE_Fortran_COMPILER_LOADED AND NOT TARGET dsplit::fortran)
    add_library(dsplit_fortran STATIC EXCLUDE_FROM_ALL "${dsplit_FORTRAN_MODULE}")
    set_target_properties(dsplit_fortran PROPERTIES
        Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/dsplit_fortran"
        POSITION_INDEPENDENT_CODE ON)
    target_include_directories(dsplit_fortran PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/dsplit_fortran")
    target_link_libraries(dsplit_fortran PUBLIC dsplit::dsplit)
    add_library(dsplit::fortran ALIAS dsplit_fortran)
endif()
