# SPDX-License-Identifier: GPL-3.0-or-later
# conda env create -f environment.yml && conda activate gr-dsc && ./run demo
name: gr-dsc
channels: [conda-forge, nodefaults]
dependencies:
  # To build
  - c-compiler
  - cxx-compiler
  - cmake
  - ninja
  - pkg-config
  - pybind11
  - libboost-devel
  - liblzma-devel
  - nettle
  # To run
  - gnuradio-core 3.10.12.*
  - gnuradio-grc
  - gnuradio-qtgui
  - gnuradio-soapy
  - gnuradio-uhd
  - gnuradio-zeromq
  - qwt 6.3.0.* *_0  # later builds are for Qt 6, and break gnuradio-qtgui
  - charset-normalizer
  - matplotlib-base
  - numpy >=2
  - pillow
  - pypng
  - pysoundfile
  - pyzmq
  - scipy
  - tqdm
  # To test
  - hypothesis
  - mpi4py
  - openmpi
  - pytest
  - pytest-xdist
