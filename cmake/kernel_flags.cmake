# SPDX-License-Identifier: GPL-3.0-or-later

function(wlan_set_kernel_flags folder)
    # Highway compiles each kernel for the compiler's baseline and every better target. All
    # that we do not dispatch to are turned off, or a baseline above them would displace ours.
    # The bit above HWY_NEON is HWY_NEON_WITHOUT_AES, a name that older versions lack.
    set(kept HWY_SCALAR HWY_EMU128 HWY_SSE4 HWY_AVX2 HWY_AVX3 HWY_NEON HWY_NEON*2)
    list(JOIN kept | kept)
    set(skipped "~(${kept})" ${WLAN_SKIPPED_TARGETS})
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
