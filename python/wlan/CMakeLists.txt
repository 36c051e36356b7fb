# SPDX-License-Identifier: GPL-3.0-or-later

# It must be the pybind11 that GNU Radio was built with, so it is never vendored.
find_package(pybind11 CONFIG REQUIRED)

set(package ${PROJECT_BINARY_DIR}/python/gnuradio/wlan)

file(GLOB sources CONFIGURE_DEPENDS bindings/*.cc)
pybind11_add_module(wlan_python MODULE NO_EXTRAS ${sources})
target_link_libraries(wlan_python PRIVATE gnuradio-wlan)
target_include_directories(wlan_python PRIVATE ${PROJECT_SOURCE_DIR}/lib)
target_compile_definitions(wlan_python PRIVATE WLAN_VERSION="${PROJECT_VERSION}")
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

# bin/gr-wlan is the command, and `run` starts any program with this build in reach.
foreach(script bin/gr-wlan run)
    get_filename_component(name ${script} NAME)
    configure_file(${PROJECT_SOURCE_DIR}/cmake/${name}.in ${PROJECT_BINARY_DIR}/${script} @ONLY)
endforeach()
