// SPDX-License-Identifier: GPL-3.0-or-later

#include "ofdm/tone_row.h"

#include <new>

namespace gr::wlan {
namespace {

constexpr std::align_val_t row_alignment{ 64 };

//! Memory that rows have given back, by capacity: 256, 512 and so on up to 8192 values.
struct spare_rows {
    static constexpr int smallest = 256;
    static constexpr int n_shelves = 6;
    static constexpr int depth = 16;

    void* blocks[n_shelves][depth];
    int counts[n_shelves];
    bool closed; //!< The thread is ending. Its other objects may still give up rows.
};

// It has no destructor, so it outlasts those objects.
thread_local spare_rows spares;

struct spare_rows_closer {
    ~spare_rows_closer()
    {
        spares.closed = true;
        for (int shelf = 0; shelf < spare_rows::n_shelves; ++shelf) {
            while (spares.counts[shelf] > 0) {
                ::operator delete(spares.blocks[shelf][--spares.counts[shelf]],
                                  row_alignment);
            }
        }
    }
};

int shelf_for(int size)
{
    int shelf = 0;
    while (shelf < spare_rows::n_shelves && spare_rows::smallest << shelf < size) {
        ++shelf;
    }
    return shelf;
}

} // namespace

void tone_row::grow(int size)
{
    const int shelf = shelf_for(size);
    const bool is_kept = shelf < spare_rows::n_shelves;
    const int capacity = is_kept ? spare_rows::smallest << shelf : size;
    void* block = is_kept && spares.counts[shelf] > 0
                      ? spares.blocks[shelf][--spares.counts[shelf]]
                      : ::operator new(capacity * sizeof(value_type), row_alignment);
    if (d_large != nullptr) {
        release();
    }
    d_large = static_cast<value_type*>(block);
    d_capacity = capacity;
}

void tone_row::release() noexcept
{
    const int shelf = shelf_for(d_capacity);
    if (shelf == spare_rows::n_shelves || spares.closed ||
        spares.counts[shelf] == spare_rows::depth) {
        ::operator delete(d_large, row_alignment);
        return;
    }
    thread_local const spare_rows_closer closer;
    spares.blocks[shelf][spares.counts[shelf]++] = d_large;
}

} // namespace gr::wlan
