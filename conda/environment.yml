# SPDX-License-Identifier: GPL-3.0-or-later
# What building and testing against conda-forge's GNU Radio needs.
name: gr-wlan
channels:
  - conda-forge
dependencies:
  - fftw
  - gnuradio-core=3.10.12
  - python=3.12
  - gcc_linux-64=14
  - gxx_linux-64=14
  - cmake
  - ninja
  - pkg-config
  - pybind11
  - libboost-devel=1.90
  - libhwy
  - libpcap
  - zlib
  - scipy
  - matplotlib-base
  - tqdm
  - gtest
  - hypothesis
  - distributed
