# SPDX-License-Identifier: GPL-3.0-or-later

# The kernels and the codecs on top of them, for scripts/test-arm. This is a project of its own,
# since there is no GNU Radio for the target. It uses the host's headers of Highway and Boost.
cmake_minimum_required(VERSION 3.22)
project(gr-wlan-arm LANGUAGES CXX C)

get_filename_component(root ../.. ABSOLUTE)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)
set(BUILD_GMOCK OFF CACHE BOOL "")
add_subdirectory(/usr/src/googletest googletest EXCLUDE_FROM_ALL)
add_compile_options(-Wall -Wextra -Wno-subobject-linkage -ffunction-sections)
include(${root}/cmake/kernel_flags.cmake)
include(${root}/cmake/merge_folders.cmake)

# What needs GNU Radio, VOLK or FFTW is compiled too, but stays unresolved: no test here calls it.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${root}/lib/*.cc)
list(FILTER sources INCLUDE REGEX "/lib/(base|kernels|coding|mac|ofdm|formats)/")
list(FILTER sources EXCLUDE REGEX "/(mac_fec|dft).cc$")
add_library(codecs OBJECT ${sources})
target_include_directories(codecs PUBLIC ${root}/include ${root}/lib)
target_compile_options(codecs PRIVATE -O3)
wlan_set_kernel_flags(${root}/lib/kernels)
wlan_merge_folders(codecs)

file(GLOB sources CONFIGURE_DEPENDS ${root}/tests/kernels/*.cc ${root}/tests/coding/*.cc
     ${root}/tests/formats/data_*.cc ${root}/tests/formats/dmg/edmg_header_test.cc)
list(FILTER sources EXCLUDE REGEX "/mac_fec_test.cc$")
add_executable(wlan-tests ${sources} ${root}/tests/support/data.cc
                          ${root}/tests/support/testing.cc stand_ins.cc)
target_include_directories(wlan-tests PRIVATE ${root}/tests)
target_compile_definitions(wlan-tests PRIVATE WLAN_SOURCE_DIR="${root}"
                                              BOOST_BIND_GLOBAL_PLACEHOLDERS)
target_compile_options(wlan-tests PRIVATE -O1)
target_link_libraries(wlan-tests PRIVATE codecs gtest_main)
target_link_options(wlan-tests PRIVATE -static LINKER:--gc-sections,--unresolved-symbols=ignore-all)
wlan_merge_folders(wlan-tests)

enable_testing()
include(GoogleTest)
gtest_discover_tests(wlan-tests DISCOVERY_MODE PRE_TEST TEST_FILTER -*GrFec*)
