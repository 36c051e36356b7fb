# SPDX-License-Identifier: GPL-3.0-or-later

# Compiles a target's sources as one unit for each folder, which reads the headers once.
# CMake leaves out the files that have flags of their own, as the kernels do.
function(wlan_merge_folders target)
    set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
    get_target_property(sources ${target} SOURCES)
    foreach(source IN LISTS sources)
        get_filename_component(folder ${source}/.. ABSOLUTE)
        get_filename_component(folder ${folder} NAME)
        set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endforeach()
endfunction()
