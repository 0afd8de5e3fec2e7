# dsplit::dsplit is the shared library, and dsplit::static the static one. A project that has enabled Fortran also gets
# dsplit::fortran: the module, built by its own compiler, with the shared library.
#
# Each is also a component. The components fortran_mpi and fortran_openmp give those two modules, as targets of the same names.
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

set(dsplit_dsplit_FOUND TRUE)
set(dsplit_static_FOUND TRUE)

# The target that a project links is an imported one, as install(EXPORT) takes no other from outside its own set.
function(_dsplit_module name file)
    if(NOT TARGET dsplit::${name})
        add_library(dsplit_${name} STATIC EXCLUDE_FROM_ALL "${_dsplit_prefix}/include/${file}")
        set_target_properties(dsplit_${name} PROPERTIES
            Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/dsplit_${name}"
            POSITION_INDEPENDENT_CODE ON)
        target_include_directories(dsplit_${name} PUBLIC "${CMAKE_CURRENT_BINARY_DIR}/dsplit_${name}")
        target_link_libraries(dsplit_${name} PUBLIC ${ARGN})
        add_library(dsplit::${name} INTERFACE IMPORTED GLOBAL)
        set_target_properties(dsplit::${name} PROPERTIES INTERFACE_LINK_LIBRARIES dsplit_${name})
    endif()
    set(dsplit_${name}_FOUND TRUE PARENT_SCOPE)
endfunction()

if(CMAKE_Fortran_COMPILER_LOADED)
    _dsplit_module(fortran dsplit.f90 dsplit::dsplit)
    if("fortran_mpi" IN_LIST dsplit_FIND_COMPONENTS)
        find_package(MPI QUIET COMPONENTS Fortran)
        if(TARGET MPI::MPI_Fortran)
            _dsplit_module(fortran_mpi dsplit_mpi.f90 dsplit::fortran MPI::MPI_Fortran)
        endif()
    endif()
    if("fortran_openmp" IN_LIST dsplit_FIND_COMPONENTS)
        find_package(OpenMP QUIET COMPONENTS Fortran)
        if(TARGET OpenMP::OpenMP_Fortran)
            _dsplit_module(fortran_openmp dsplit_openmp.f90 dsplit::fortran OpenMP::OpenMP_Fortran)
        endif()
    endif()
endif()

foreach(_dsplit_component IN LISTS dsplit_FIND_COMPONENTS)
    if(dsplit_FIND_REQUIRED_${_dsplit_component} AND NOT dsplit_${_dsplit_component}_FOUND)
        set(dsplit_FOUND FALSE)
        set(dsplit_NOT_FOUND_MESSAGE "There is no component ${_dsplit_component}. There are dsplit and static; with Fortran \
enabled, fortran; and with MPI or OpenMP too, fortran_mpi and fortran_openmp.")
    endif()
endforeach()
