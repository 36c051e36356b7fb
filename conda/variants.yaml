# SPDX-License-Identifier: GPL-3.0-or-later
# These agree with environment.yml, and with conda-forge's build of GNU Radio.
c_compiler_version: ["14"]
cxx_compiler_version: ["14"]
c_stdlib: [sysroot]
c_stdlib_version: ["2.28"]
libboost_devel: ["1.90"]
python: ["3.12"]
