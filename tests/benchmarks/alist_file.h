// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/coding/ldpc_code.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <unistd.h>

namespace gr::wlan::bench {

//! A code's parity check matrix in a temporary file of the kind that gr-fec reads.
class alist_file
{
public:
    explicit alist_file(const ldpc_code& code)
        : d_path(std::filesystem::temp_directory_path() /
                 ("gr-wlan-" + std::to_string(getpid()) + ".alist"))
    {
        lists columns(code.n());
        lists rows(code.n() - code.k());
        for (int row = 0; row < code.n() - code.k(); ++row) {
            for (int block = 0; block < code.block_columns(); ++block) {
                if (const int shift = code.shift(row / code.z(), block); shift >= 0) {
                    const int column = block * code.z() + (row + shift) % code.z();
                    rows[row].push_back(column + 1);
                    columns[column].push_back(row + 1);
                }
            }
        }
        std::ofstream file(d_path);
        file << columns.size() << ' ' << rows.size() << '\n'
             << longest(columns) << ' ' << longest(rows) << '\n';
        for (const lists* side : { &columns, &rows }) {
            for (const auto& list : *side) {
                file << list.size() << ' ';
            }
            file << '\n';
        }
        for (const lists* side : { &columns, &rows }) {
            for (const auto& list : *side) {
                for (const int entry : list) {
                    file << entry << ' ';
                }
                file << '\n';
            }
        }
    }
    alist_file(const alist_file&) = delete;
    alist_file& operator=(const alist_file&) = delete;
    ~alist_file() { unlink(d_path.c_str()); }

    const std::string& path() const { return d_path; }

private:
    using lists = std::vector<std::vector<int>>;

    static std::size_t longest(const lists& all)
    {
        std::size_t size = 0;
        for (const auto& list : all) {
            size = std::max(size, list.size());
        }
        return size;
    }

    std::string d_path;
};

} // namespace gr::wlan::bench
