# SPDX-License-Identifier: GPL-3.0-or-later

# The prefix may still change when installing, with `cmake --install build --prefix FOLDER`.
# So files find each other by relative paths, and install_steps.cmake does the rest then.
foreach(folder BINDIR LIBDIR INCLUDEDIR DATADIR DOCDIR)
    if(IS_ABSOLUTE "${CMAKE_INSTALL_${folder}}")
        file(RELATIVE_PATH CMAKE_INSTALL_${folder} ${CMAKE_INSTALL_PREFIX}
             ${CMAKE_INSTALL_${folder}})
    endif()
endforeach()
set(blocks_dir ${CMAKE_INSTALL_DATADIR}/gnuradio/grc/blocks)
configure_file(cmake/install_steps.cmake.in install_steps.cmake @ONLY)
install(SCRIPT ${PROJECT_BINARY_DIR}/install_steps.cmake)

set(config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/gnuradio-wlan)
set_target_properties(gnuradio-wlan PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
target_compile_features(gnuradio-wlan INTERFACE cxx_std_17)
install(TARGETS gnuradio-wlan EXPORT wlan LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(DIRECTORY include/gnuradio DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT wlan FILE gnuradio-wlanTargets.cmake NAMESPACE gnuradio:: DESTINATION ${config_dir})

include(CMakePackageConfigHelpers)
configure_file(cmake/gnuradio-wlanConfig.cmake.in config/gnuradio-wlanConfig.cmake @ONLY)
# Released names keep working, so a project that asks for 0.1 may take any later version.
write_basic_package_version_file(
    config/gnuradio-wlanConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/config/ DESTINATION ${config_dir})
install(FILES cmake/gnuradio_policies.cmake DESTINATION ${config_dir})

install(DIRECTORY examples/ DESTINATION ${CMAKE_INSTALL_DATADIR}/gnuradio/examples/wlan
        REGEX "/(build|__pycache__)$" EXCLUDE)
install(DIRECTORY docs DESTINATION ${CMAKE_INSTALL_DOCDIR})
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR} OPTIONAL)
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)

if(ENABLE_PYTHON)
    # install_steps.cmake sets python_dir, as deep below the prefix as GR_PYTHON_DIR is.
    set(package_dir "\${python_dir}/gnuradio/wlan")
    file(RELATIVE_PATH package_to_library /${GR_PYTHON_DIR}/gnuradio/wlan /${CMAKE_INSTALL_LIBDIR})
    set_target_properties(
        wlan_python PROPERTIES INSTALL_RPATH $ORIGIN/${package_to_library}
                               INSTALL_RPATH_USE_LINK_PATH ON)
    install(TARGETS wlan_python LIBRARY DESTINATION ${package_dir})
    install(DIRECTORY python/wlan/ DESTINATION ${package_dir}
            REGEX "/(bindings|CMakeLists.txt|__pycache__|\\.mypy_cache)$" EXCLUDE)
    install(DIRECTORY grc/ DESTINATION ${blocks_dir})
    file(RELATIVE_PATH package_to_blocks /${GR_PYTHON_DIR}/gnuradio/wlan /${blocks_dir})
    configure_file(cmake/build_info.json.in build_info.json)
    install(FILES ${PROJECT_BINARY_DIR}/build_info.json DESTINATION ${package_dir})
    install(CODE "wlan_install_command()")
endif()
install(CODE "wlan_finish_install()")

add_custom_target(
    uninstall
    COMMAND ${CMAKE_COMMAND} -DMANIFEST=${PROJECT_BINARY_DIR}/install_manifest.txt
            -P ${PROJECT_SOURCE_DIR}/cmake/uninstall.cmake
    VERBATIM)
