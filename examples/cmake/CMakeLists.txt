# Programs in C and Fortran. Each is built if what it needs is found:
#     cmake -S . -B build -DCMAKE_BUILD_TYPE=Release -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(dsplit_examples C)

include(CheckLanguage)
check_language(Fortran)
if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
endif()
find_package(dsplit 0.1 QUIET)
find_program(DSPLIT dsplit)
if(NOT dsplit_FOUND AND NOT DSPLIT)
    message(FATAL_ERROR "Install dsplit's library or its command, and put the prefix in CMAKE_PREFIX_PATH.")
endif()

# Two simulations that run through the library.
if(dsplit_FOUND)
    add_executable(cavity cavity.c)
    target_link_libraries(cavity PRIVATE dsplit::static)
    target_compile_features(cavity PRIVATE c_std_99)
endif()
if(TARGET dsplit::fortran)
    add_executable(dam_break dam_break.f90)
    target_link_libraries(dam_break PRIVATE dsplit::fortran)
endif()

# A program with no dependency, whose integrator the command writes again when its coefficient file changes.
if(DSPLIT)
    add_custom_command(
        OUTPUT scheme.h
        COMMAND "${DSPLIT}" expand "${CMAKE_CURRENT_SOURCE_DIR}/scheme.json" --language c --name scheme -o scheme.h
        DEPENDS scheme.json
        VERBATIM)
    add_executable(oscillator main.c "${CMAKE_CURRENT_BINARY_DIR}/scheme.h")
    target_include_directories(oscillator PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
    target_compile_features(oscillator PRIVATE c_std_99)
endif()
