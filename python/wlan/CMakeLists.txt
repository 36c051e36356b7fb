# SPDX-License-Identifier: GPL-3.0-or-later

# It must be the pybind11 that GNU Radio was built with, so it is never vendored.
find_package(pybind11 CONFIG REQUIRED)
set(pybind11_VERSION ${pybind11_VERSION} PARENT_SCOPE)

set(package ${PROJECT_BINARY_DIR}/python/gnuradio/wlan)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(wlan_python MODULE NO_EXTRAS ${sources})
wlan_merge_folders(wlan_python)
target_link_libraries(wlan_python PRIVATE gnuradio-wlan)
target_include_directories(wlan_python PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(wlan_python PRIVATE WLAN_VERSION="${PROJECT_VERSION}")
# conda-forge's GNU Radio blanks the compiler's part of pybind11's interface name. A module
# that does not do the same cannot see its classes.
file(READ ${Gnuradio_DIR}/GrPybind.cmake gnuradio_rules)
string(REGEX MATCHALL "PYBIND11_[A-Z_]+=\"\"" blanked "${gnuradio_rules}")
target_compile_definitions(wlan_python PRIVATE ${blanked})
# The bindings only pass calls on, and build in half the time this way.
target_compile_options(wlan_python PRIVATE -O1)
set_target_properties(wlan_python PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${package})

# The package in the build folder links to the sources, so that an edit needs no build.
file(GLOB entries CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *)
list(REMOVE_ITEM entries bindings CMakeLists.txt __pycache__)
file(MAKE_DIRECTORY ${package})
foreach(entry IN LISTS entries)
    file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR}/${entry} ${package}/${entry} SYMBOLIC)
endforeach()

# What `gr-wlan doctor` compares the system with.
set(package_to_blocks ${PROJECT_SOURCE_DIR}/grc)
configure_file(${PROJECT_SOURCE_DIR}/cmake/build_info.json.in ${package}/build_info.json)

# bin/gr-wlan is the command, and `run` starts any program with this build in reach.
set(bin_to_python ../python)
configure_file(${PROJECT_SOURCE_DIR}/cmake/gr-wlan.in ${PROJECT_BINARY_DIR}/bin/gr-wlan @ONLY)
configure_file(${PROJECT_SOURCE_DIR}/cmake/run.in ${PROJECT_BINARY_DIR}/run @ONLY)
configure_file(${PROJECT_SOURCE_DIR}/cmake/python3.in ${PROJECT_BINARY_DIR}/bin/python3 @ONLY)
