# SPDX-License-Identifier: GPL-3.0-or-later

# Stand-ins for the radios. Where a header is absent, the tests that need it skip.
pkg_check_modules(uhd QUIET IMPORTED_TARGET uhd)
if(uhd_FOUND)
    add_library(usrp-stand-in MODULE usrp.cc)
    target_link_libraries(usrp-stand-in PRIVATE PkgConfig::uhd)
    set_target_properties(usrp-stand-in PROPERTIES LIBRARY_OUTPUT_DIRECTORY usrp)
    target_compile_options(usrp-stand-in PRIVATE -O0)
endif()

pkg_check_modules(soapy QUIET IMPORTED_TARGET SoapySDR)
if(soapy_FOUND)
    add_library(soapy-stand-in MODULE soapy.cc)
    target_link_libraries(soapy-stand-in PRIVATE PkgConfig::soapy)
    set_target_properties(soapy-stand-in PROPERTIES LIBRARY_OUTPUT_DIRECTORY soapy)
    target_compile_options(soapy-stand-in PRIVATE -O1)
endif()

find_path(hackrf_headers libhackrf/hackrf.h)
if(hackrf_headers)
    find_package(Threads REQUIRED)
    add_library(hackrf-stand-in SHARED hackrf.cc)
    target_include_directories(hackrf-stand-in SYSTEM PRIVATE ${hackrf_headers})
    target_link_libraries(hackrf-stand-in PRIVATE Threads::Threads)
    set_target_properties(
        hackrf-stand-in PROPERTIES OUTPUT_NAME hackrf SOVERSION 0 CXX_VISIBILITY_PRESET default
                                   LIBRARY_OUTPUT_DIRECTORY hackrf)
endif()
