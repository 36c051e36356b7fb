# SPDX-License-Identifier: GPL-3.0-or-later

function(wlan_set_kernel_flags folder)
    # Highway compiles each kernel once for every target. Spare it those never dispatched to.
    set(skipped HWY_SSSE3 HWY_SVE HWY_SVE2 HWY_SVE_256 HWY_SVE2_128 ${WLAN_SKIPPED_TARGETS})
    list(JOIN skipped | skipped)
    # Fused multiply-adds would round otherwise than the plain twins do.
    file(GLOB kernels CONFIGURE_DEPENDS ${folder}/*.cc)
    set_source_files_properties(
        ${kernels} PROPERTIES COMPILE_OPTIONS -ffp-contract=off
                              COMPILE_DEFINITIONS "HWY_DISABLED_TARGETS=(${skipped})")
    # GCC would put off each long sum to its end, and spill all of its terms meanwhile.
    set_property(SOURCE ${folder}/ldpc_encode.cc APPEND
                 PROPERTY COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-tree-ter>)
endfunction()
