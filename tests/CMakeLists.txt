# SPDX-License-Identifier: GPL-3.0-or-later

find_package(GTest REQUIRED)

# One program holds the C++ tests. Their folders mirror lib/.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cc)
list(FILTER sources EXCLUDE REGEX "/tests/(arm|benchmarks|fuzz/libfuzzer|radios|released)/")
add_executable(wlan-tests ${sources})
target_link_libraries(wlan-tests PRIVATE wlan-objects gnuradio::gnuradio-blocks
                                         GTest::gtest_main ${CMAKE_DL_LIBS})
target_include_directories(wlan-tests PRIVATE .)
set_source_files_properties(
    support/data.cc PROPERTIES COMPILE_DEFINITIONS WLAN_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_compile_options(wlan-tests PRIVATE -O1)
wlan_merge_folders(wlan-tests)
if(WLAN_SANITIZE)
    target_compile_options(wlan-tests PRIVATE -O0)
endif()
if(WLAN_SANITIZE MATCHES "address|thread")
    add_compile_definitions(WLAN_SANITIZER_HEAP)
endif()
include(GoogleTest)
gtest_discover_tests(wlan-tests DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 300)

if(WLAN_SANITIZE MATCHES fuzzer)
    file(GLOB sources CONFIGURE_DEPENDS fuzz/*.cc fuzz/libfuzzer/*.cc
         support/blocks.cc support/testing.cc)
    list(FILTER sources EXCLUDE REGEX "_test.cc$")
    add_executable(wlan-fuzz ${sources})
    target_link_libraries(wlan-fuzz PRIVATE wlan-objects GTest::gtest -fsanitize=fuzzer)
    target_include_directories(wlan-fuzz PRIVATE .)
    # Only the library's coverage guides the search.
    target_compile_options(wlan-fuzz PRIVATE -fno-sanitize=fuzzer-no-link)
    wlan_merge_folders(wlan-fuzz)
endif()

add_subdirectory(released)

find_package(benchmark QUIET)
if(benchmark_FOUND AND NOT WLAN_SANITIZE)
    find_package(gnuradio-filter REQUIRED PATHS ${Gnuradio_DIR} NO_DEFAULT_PATH)
    find_package(gnuradio-analog REQUIRED PATHS ${Gnuradio_DIR} NO_DEFAULT_PATH)
    find_package(gnuradio-digital REQUIRED PATHS ${Gnuradio_DIR} NO_DEFAULT_PATH)
    find_package(gnuradio-pdu REQUIRED PATHS ${Gnuradio_DIR} NO_DEFAULT_PATH)
    file(GLOB sources CONFIGURE_DEPENDS benchmarks/*.cc)
    add_executable(wlan-benchmark ${sources})
    target_link_libraries(
        wlan-benchmark PRIVATE gnuradio-wlan gnuradio::gnuradio-blocks gnuradio::gnuradio-digital
                               gnuradio::gnuradio-pdu benchmark::benchmark_main)
    wlan_merge_folders(wlan-benchmark)
endif()

if(ENABLE_PYTHON)
    add_subdirectory(radios)
    file(GLOB scripts CONFIGURE_DEPENDS python/qa_*.py radios/qa_*.py released/qa_*.py)
    foreach(script IN LISTS scripts)
        get_filename_component(name ${script} NAME_WE)
        add_test(NAME ${name} COMMAND ${PROJECT_BINARY_DIR}/run python3 ${script})
        set_tests_properties(
            ${name} PROPERTIES TIMEOUT 600 LABELS python
                               ENVIRONMENT "WLAN_BUILD_DIR=${PROJECT_BINARY_DIR}")
    endforeach()
endif()
