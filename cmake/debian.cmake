# SPDX-License-Identifier: GPL-3.0-or-later

# The target `package` makes a .deb for the system that it is built on.
if(NOT ENABLE_PYTHON OR NOT Gnuradio_DIR MATCHES "^/usr/lib/" OR NOT EXISTS /etc/debian_version)
    return()
endif()

# Sets `result` to the dependency on exactly this release series of a package.
function(wlan_same_series result package series last)
    math(EXPR next "${last} + 1")
    set(${result} "${package} (>= ${series}.${last}~), ${package} (<< ${series}.${next}~)"
        PARENT_SCOPE)
endfunction()
wlan_same_series(python python3 ${PYTHON_VERSION_MAJOR} ${PYTHON_VERSION_MINOR})
wlan_same_series(gnuradio gnuradio ${Gnuradio_VERSION_MAJOR}.${Gnuradio_VERSION_MINOR}
                 ${Gnuradio_VERSION_PATCH})

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_PACKAGE_CONTACT "The gr-wlan maintainers" CACHE STRING "The .deb's Maintainer field")
set(CPACK_PACKAGE_DESCRIPTION
    "Blocks, a numpy API, a C++ library and the gr-wlan command, to encode, send,
receive and analyse 802.11 frames, from 802.11b to 802.11be and at 60 GHz.")
set(CPACK_INSTALL_PREFIX /usr)
set(CPACK_SET_DESTDIR ON)
set(CPACK_STRIP_FILES ON)
# With the component named, the manifest that `uninstall` reads is left as it is.
set(CPACK_INSTALL_CMAKE_PROJECTS "${PROJECT_BINARY_DIR};${PROJECT_NAME};Unspecified;/")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION hamradio)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "${gnuradio}, ${python}, python3-numpy, python3-scipy, python3-matplotlib, python3-tqdm")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS gir1.2-gtk-3.0)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "gnuradio-dev, python3-distributed, soapysdr0.8-module-hackrf")
file(GLOB CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA cmake/debian/*)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)
include(CPack)
