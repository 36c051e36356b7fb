// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "integers.h"

#include <pybind11/pybind11.h>

namespace py = pybind11;

namespace gr::wlan {
class pdu_block;
} // namespace gr::wlan

namespace gr::wlan::python {

//! The order in which bindings are made, so that each finds the types it mentions.
enum class stage { types, algorithms, base_blocks, blocks };

//! Each file adds its part of the module by defining one of these.
struct binding {
    binding(stage when, void (*bind)(py::module_&)) noexcept;
};

template <typename Block, typename Base = pdu_block>
using block_class = py::class_<Block, Base, std::shared_ptr<Block>>;

} // namespace gr::wlan::python
