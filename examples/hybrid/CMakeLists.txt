# A Fortran solver with MPI and OpenMP, before and after its port:
#     cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
#     mpirun -n 4 build/after pressure.txt
cmake_minimum_required(VERSION 3.18)
project(dsplit_hybrid Fortran)

find_package(MPI REQUIRED COMPONENTS Fortran)
find_package(OpenMP REQUIRED COMPONENTS Fortran)
add_executable(before before.f90)
target_link_libraries(before PRIVATE MPI::MPI_Fortran OpenMP::OpenMP_Fortran)

find_package(dsplit 0.1 REQUIRED COMPONENTS fortran_mpi fortran_openmp)
add_executable(after after.f90)
target_link_libraries(after PRIVATE dsplit::fortran_mpi dsplit::fortran_openmp)

# Both have a module of one name.
foreach(program before after)
    set_target_properties(${program} PROPERTIES Fortran_MODULE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${program}_modules")
endforeach()
