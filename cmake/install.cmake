# SPDX-License-Identifier: GPL-3.0-or-later

install(TARGETS gnuradio-wlan LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR})
install(DIRECTORY include/gnuradio DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(ENABLE_PYTHON)
    install(TARGETS wlan_python LIBRARY DESTINATION ${GR_PYTHON_DIR}/gnuradio/wlan)
    install(
        DIRECTORY python/wlan
        DESTINATION ${GR_PYTHON_DIR}/gnuradio
        REGEX "/(bindings|CMakeLists.txt|__pycache__)$" EXCLUDE)
    install(PROGRAMS ${PROJECT_BINARY_DIR}/bin/gr-wlan DESTINATION ${CMAKE_INSTALL_BINDIR})
    install(DIRECTORY grc/ DESTINATION ${GRC_BLOCKS_DIR})
endif()
