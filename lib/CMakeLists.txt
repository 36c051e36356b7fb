# SPDX-License-Identifier: GPL-3.0-or-later

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)

# The tests link these objects, to reach what the shared library hides.
add_library(wlan-objects OBJECT ${sources})
target_include_directories(wlan-objects PUBLIC ${PROJECT_SOURCE_DIR}/include .)
target_link_libraries(
    wlan-objects
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec gnuradio::gnuradio-fft
           PkgConfig::fftw Volk::volk hwy::hwy PkgConfig::pcap ZLIB::ZLIB)
# The library's calls of its own functions are direct, and can be inlined.
target_compile_options(wlan-objects PRIVATE -fno-semantic-interposition)

include(${PROJECT_SOURCE_DIR}/cmake/kernel_flags.cmake)
wlan_set_kernel_flags(${CMAKE_CURRENT_SOURCE_DIR}/kernels)

add_library(gnuradio-wlan SHARED)
target_link_libraries(
    gnuradio-wlan
    PUBLIC gnuradio::gnuradio-runtime gnuradio::gnuradio-fec
    PRIVATE $<BUILD_INTERFACE:wlan-objects>)
target_link_options(gnuradio-wlan PRIVATE LINKER:-Bsymbolic-functions)
target_sources(gnuradio-wlan PRIVATE $<TARGET_OBJECTS:wlan-objects>)
target_include_directories(
    gnuradio-wlan PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
                         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(
    gnuradio-wlan PROPERTIES VERSION ${PROJECT_VERSION}
                             SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

wlan_merge_folders(wlan-objects)
if(WLAN_SANITIZE)
    # Its unrolled steps have constant shifts and no branches. Checking them doubles its cost.
    set_property(SOURCE kernels/ldpc_encode.cc APPEND
                 PROPERTY COMPILE_OPTIONS -fno-sanitize=undefined,fuzzer-no-link)
endif()
if(WLAN_SANITIZE MATCHES fuzzer)
    # Tracing comparisons finds magic numbers. In loops over samples it only halves the speed.
    target_compile_options(wlan-objects PRIVATE -fno-sanitize-coverage=trace-cmp)
    list(FILTER sources INCLUDE REGEX "/lib/(capture|mac)/[^/]*$")
    set_property(SOURCE ${sources} APPEND PROPERTY COMPILE_OPTIONS -fsanitize-coverage=trace-cmp)
endif()
