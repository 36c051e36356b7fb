# SPDX-License-Identifier: GPL-3.0-or-later

# A merged folder takes the compiler more memory than a small board has.
cmake_host_system_information(RESULT megabytes QUERY TOTAL_PHYSICAL_MEMORY)
set(roomy OFF)
if(megabytes GREATER 5000)
    set(roomy ON)
endif()
option(WLAN_MERGE_FOLDERS "Compile each folder as one unit, for a quick first build" ${roomy})

# Compiles a target's sources as one unit for each folder, which reads the headers once.
# CMake leaves out the files that have flags of their own, as the kernels do.
function(wlan_merge_folders target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ${WLAN_MERGE_FOLDERS}
                                               UNITY_BUILD_MODE GROUP)
    # GCC takes an included source file for a header.
    target_compile_options(${target} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
        get_filename_component(folder ${source}/.. ABSOLUTE)
        get_filename_component(folder ${folder} NAME)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
endfunction()
