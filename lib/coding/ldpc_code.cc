// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/coding/ldpc_code.h>

#include "base/checks.h"
#include "coding/ldpc_methods.h"
#include "kernels/bits.h"
#include "kernels/ldpc_encode.h"
#include "kernels/ldpc_encode_word.h"

#include <algorithm>
#include <array>
#include <numeric>

namespace gr::wlan {
namespace {

constexpr std::array<const char*, 4> method_names = { "auto", "1a", "1b", "2" };

std::vector<int> checked_shifts(const std::vector<std::vector<int>>& matrix, int z)
{
    check_range("Z", z, 1, ldpc_code::max_z);
    const auto columns = static_cast<std::int64_t>(matrix.empty() ? 0 : matrix[0].size());
    check_range("the prototype's column count", columns, 2, ldpc_code::max_block_columns);
    check_range("the prototype's row count", matrix.size(), 1, columns - 1);
    check_range("the code's length, Z times columns,", columns * z, 2, ldpc_code::max_n);
    std::vector<int> shifts;
    for (std::size_t row = 0; row < matrix.size(); ++row) {
        if (matrix[row].size() != matrix[0].size()) {
            refuse("prototype row ",
                   row,
                   " has ",
                   matrix[row].size(),
                   " entries, but row 0 has ",
                   columns);
        }
        for (std::int64_t column = 0; column < columns; ++column) {
            const std::string name = "the shift in row " + std::to_string(row) +
                                     ", column " + std::to_string(column);
            check_range(name.c_str(), matrix[row][column], -1, z - 1);
            shifts.push_back(matrix[row][column]);
        }
    }
    return shifts;
}

std::size_t
count_words(std::size_t in, std::size_t in_each, std::size_t out, std::size_t out_each)
{
    if (in % in_each != 0) {
        refuse("the input has ", in, " values, but must have a multiple of ", in_each);
    }
    const std::size_t count = in / in_each;
    check_size("the output", out, count * out_each, "values");
    return count;
}

} // namespace

ldpc_method parse_ldpc_method(const std::string& text)
{
    const auto* found = std::find(method_names.begin(), method_names.end(), text);
    if (found == method_names.end()) {
        refuse("method is \"", text, "\", but must be \"auto\", \"1a\", \"1b\" or \"2\"");
    }
    return static_cast<ldpc_method>(found - method_names.begin());
}

std::string to_string(ldpc_method method)
{
    return method_names.at(static_cast<int>(method));
}

struct ldpc_code::definition {
    std::vector<int> shifts;
    kernels::ldpc_prototype h;
    int standard_index = -1; //!< Among kernels::standard_prototypes, if it is one.
    bool direct;             //!< Whether the numbered methods apply.
    std::array<ldpc_steps, 4> steps; //!< By method.

    definition(std::vector<int> entries, int rows, int z)
        : shifts(std::move(entries)),
          h{ shifts.data(), rows, static_cast<int>(shifts.size()) / rows, z },
          direct(has_double_diagonal(h))
    {
        for (int i = 0; i < kernels::n_standard_codes; ++i) {
            standard_index =
                matches(kernels::standard_prototypes[i]) ? i : standard_index;
        }
        if (direct) {
            const ldpc_steps recursive = recursive_steps(h);
            steps = {
                recursive, recursive, parallel_steps(h), block_triangular_steps(h)
            };
        } else {
            steps[0] = elimination_steps(h);
        }
    }

    bool matches(const kernels::ldpc_prototype& other) const
    {
        return other.z == h.z && other.rows == h.rows && other.columns == h.columns &&
               std::equal(shifts.begin(), shifts.end(), other.shifts);
    }

    void check(ldpc_method method) const
    {
        if (method != ldpc_method::automatic && !direct) {
            refuse("method \"",
                   to_string(method),
                   "\" needs a parity part with a double diagonal, which this code does "
                   "not have; use \"auto\"");
        }
    }

    void encode(const std::uint8_t* in,
                std::uint8_t* out,
                std::size_t count,
                ldpc_method method) const
    {
        const bool unrolled =
            method == ldpc_method::automatic || method == ldpc_method::recursive;
        const bool is_ht = standard_index >= 0 && standard_index < kernels::n_ht_codes;
        if (unrolled && is_ht && count < 4) {
            for (std::size_t i = 0; i < count; ++i) {
                kernels::ldpc_encode_word(standard_index,
                                          in + i * octets_for(h.k()),
                                          out + i * octets_for(h.n()));
            }
        } else if (unrolled && standard_index >= 0) {
            kernels::ldpc_encode(standard_index, in, out, count);
        } else {
            kernels::ldpc_run_steps(
                h, steps.at(static_cast<int>(method)), in, out, count);
        }
    }
};

ldpc_code::ldpc_code(std::shared_ptr<const definition> code) : d_code(std::move(code)) {}

const ldpc_code& ldpc_code::standard(int index)
{
    static const std::vector<ldpc_code> codes = [] {
        std::vector<ldpc_code> all;
        for (const kernels::ldpc_prototype& h : kernels::standard_prototypes) {
            all.push_back(ldpc_code(std::make_shared<definition>(
                std::vector<int>(h.shifts, h.shifts + h.rows * h.columns), h.rows, h.z)));
        }
        return all;
    }();
    return codes[index];
}

ldpc_code ldpc_code::ht(int n, code_rate rate)
{
    if (n != 648 && n != 1296 && n != 1944) {
        refuse("codeword length is ", n, ", but for HT must be 648, 1296 or 1944");
    }
    return standard(4 * (n / 648 - 1) + rate_index(rate, ht_code_rates));
}

ldpc_code ldpc_code::dmg(int n, code_rate rate)
{
    if (n != 672 && n != 1344) {
        refuse("codeword length is ", n, ", but for DMG must be 672 or 1344");
    }
    return standard(kernels::n_ht_codes + 4 * (n / 672 - 1) +
                    rate_index(rate, dmg_code_rates));
}

ldpc_code ldpc_code::from_prototype(const std::vector<std::vector<int>>& matrix, int z)
{
    return ldpc_code(std::make_shared<definition>(
        checked_shifts(matrix, z), static_cast<int>(matrix.size()), z));
}

int ldpc_code::n() const { return d_code->h.n(); }
int ldpc_code::k() const { return d_code->h.k(); }
int ldpc_code::z() const { return d_code->h.z; }
int ldpc_code::block_rows() const { return d_code->h.rows; }
int ldpc_code::block_columns() const { return d_code->h.columns; }

code_rate ldpc_code::rate() const
{
    const int common = std::gcd(k(), n());
    return { k() / common, n() / common };
}

int ldpc_code::shift(int row, int column) const
{
    check_range("row", row, 0, block_rows() - 1);
    check_range("column", column, 0, block_columns() - 1);
    return d_code->h.at(row, column);
}

bool ldpc_code::operator==(const ldpc_code& other) const
{
    return d_code == other.d_code || d_code->matches(other.d_code->h);
}

void ldpc_code::encode_packed(span<const std::uint8_t> octets,
                              span<std::uint8_t> codewords,
                              ldpc_method method) const
{
    d_code->check(method);
    const std::size_t count =
        count_words(octets.size(), octets_for(k()), codewords.size(), octets_for(n()));
    d_code->encode(octets.data(), codewords.data(), count, method);
}

void ldpc_code::encode(span<const std::uint8_t> bits,
                       span<std::uint8_t> codewords,
                       ldpc_method method) const
{
    d_code->check(method);
    const std::size_t k = this->k();
    const std::size_t n = this->n();
    const std::size_t count = count_words(bits.size(), k, codewords.size(), n);

    // A few words at a time, so that each is still in the cache when it is copied.
    std::uint8_t packed_in[max_n / 8];
    std::uint8_t packed_out[max_n / 8];
    const std::size_t batch =
        std::min<std::size_t>(8, sizeof(packed_out) / octets_for(n));
    const std::size_t copied = k / 8 * 8;
    for (std::size_t first = 0; first < count; first += batch) {
        const std::size_t size = std::min(batch, count - first);
        const std::uint8_t* in = &bits[first * k];
        std::uint8_t* out = &codewords[first * n];
        for (std::size_t i = 0; i < size; ++i) {
            if (!kernels::pack_bits(in + i * k, packed_in + i * octets_for(k), k)) {
                check_bits(bits);
            }
        }
        d_code->encode(packed_in, packed_out, size, method);
        for (std::size_t i = 0; i < size; ++i) {
            std::copy_n(in + i * k, copied, out + i * n);
            kernels::unpack_bits(
                packed_out + i * octets_for(n) + k / 8, out + i * n + copied, n - copied);
        }
    }
}

std::vector<std::uint8_t> ldpc_code::syndrome(span<const std::uint8_t> word) const
{
    check_size("the word", word.size(), n(), "bits");
    check_bits(word);
    const kernels::ldpc_prototype& h = d_code->h;
    std::vector<std::uint8_t> checks(n() - k());
    for (int row = 0; row < h.rows; ++row) {
        for (int column = 0; column < h.columns; ++column) {
            for (int r = 0; h.at(row, column) >= 0 && r < h.z; ++r) {
                checks[row * h.z + r] ^=
                    word[column * h.z + (r + h.at(row, column)) % h.z];
            }
        }
    }
    return checks;
}

} // namespace gr::wlan
