# SPDX-License-Identifier: GPL-3.0-or-later
# rattler-build build --recipe conda --channel conda-forge
schema_version: 1

package:
  name: gnuradio-wlan
  version: 0.2.0

source:
  path: ..

build:
  number: 0
  skip: not linux
  script: |
    cmake -S . -B build-recipe -G Ninja ${CMAKE_ARGS} -DCMAKE_PREFIX_PATH="$PREFIX"
    cmake --build build-recipe --parallel "$CPU_COUNT"
    cmake --install build-recipe

requirements:
  build:
    - ${{ compiler('c') }}
    - ${{ compiler('cxx') }}
    - ${{ stdlib('c') }}
    - cmake
    - ninja
    - pkg-config
  host:
    - fftw
    - gnuradio-core 3.10.12.*
    - libboost-devel
    - libhwy
    - libpcap
    - numpy
    - pybind11
    - pybind11-abi
    - python
    - volk
    - zlib
  run:
    - matplotlib-base
    - numpy
    - python
    - scipy
    - tqdm

tests:
  - python:
      imports:
        - gnuradio.wlan
      pip_check: false
  - script:
      - gr-wlan doctor
      - gr-wlan tx --beacon conda -o air
      - gr-wlan rx air | grep conda
  - package_contents:
      files:
        - include/gnuradio/wlan/api.h
        - lib/cmake/gnuradio-wlan/gnuradio-wlanConfig.cmake
        - share/gnuradio/grc/blocks/wlan_transmitter.block.yml

about:
  summary: IEEE 802.11 channel coding and waveforms for GNU Radio
  license: GPL-3.0-or-later
  license_file: LICENSE
