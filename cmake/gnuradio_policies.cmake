# SPDX-License-Identifier: GPL-3.0-or-later

# GNU Radio 3.10 looks for Python and Boost with modules that newer CMakes hide.
foreach(policy CMP0148 CMP0167)
    if(POLICY ${policy})
        cmake_policy(SET ${policy} OLD)
    endif()
endforeach()
