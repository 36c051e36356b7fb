# SPDX-License-Identifier: GPL-3.0-or-later

# Each release's names.cc must compile against the public headers, and link as a user's does.
file(GLOB sources CONFIGURE_DEPENDS */names.cc)
add_library(wlan-released MODULE ${sources})
target_link_libraries(wlan-released PRIVATE gnuradio-wlan)
target_compile_options(wlan-released PRIVATE -O0 -Wno-missing-field-initializers)
if(NOT WLAN_SANITIZE)
    target_link_options(wlan-released PRIVATE LINKER:--no-undefined)
endif()
