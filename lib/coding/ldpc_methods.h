// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernels/ldpc_steps.h"

#include <vector>

/*! \file
 * The LDPC encoding methods, each as the steps that it takes for a given prototype.
 */

namespace gr::wlan {

using ldpc_steps = std::vector<kernels::ldpc_step>;

/*!
 * Whether the parity part has the form that the direct methods need: a first column with
 * equal shifts at its ends and one more entry between, and then a double diagonal of
 * unshifted blocks.
 */
bool has_double_diagonal(const kernels::ldpc_prototype& h);

ldpc_steps recursive_steps(const kernels::ldpc_prototype& h);        //!< Method 1a
ldpc_steps parallel_steps(const kernels::ldpc_prototype& h);         //!< Method 1b
ldpc_steps block_triangular_steps(const kernels::ldpc_prototype& h); //!< Method 2

/*!
 * For any parity part: substitution where it is triangular, in whatever order, and the
 * inverse of what remains.
 * \throws std::invalid_argument if it is singular, or too much of it remains.
 */
ldpc_steps elimination_steps(const kernels::ldpc_prototype& h);

} // namespace gr::wlan
