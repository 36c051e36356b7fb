// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <complex>
#include <cstring>
#include <utility>

namespace gr::wlan {

//! Aligned complex values, such as a spectrum. Small ones need no allocation, and each
//! thread reuses the memory of large ones.
class tone_row
{
public:
    using value_type = std::complex<float>;

    tone_row() = default;
    //! \p size zeros.
    explicit tone_row(int size) { clear(size); }
    tone_row(const tone_row& other) { *this = other; }
    tone_row(tone_row&& other) noexcept { *this = std::move(other); }
    ~tone_row()
    {
        if (d_large != nullptr) {
            release();
        }
    }

    tone_row& operator=(const tone_row& other)
    {
        if (this != &other) {
            std::memcpy(
                resize(other.d_size), other.data(), other.d_size * sizeof(value_type));
        }
        return *this;
    }
    tone_row& operator=(tone_row&& other) noexcept
    {
        std::swap(d_large, other.d_large);
        std::swap(d_capacity, other.d_capacity);
        d_size = other.d_size;
        other.d_size = 0;
        std::copy_n(other.d_small, d_size <= small_size ? 2 * d_size : 0, d_small);
        return *this;
    }

    //! Makes room for \p size values, to be overwritten. \returns the first.
    value_type* resize(int size)
    {
        if (size > d_capacity) {
            grow(size);
        }
        d_size = size;
        return data();
    }
    void clear(int size)
    {
        std::fill_n(reinterpret_cast<float*>(resize(size)), 2 * size, 0.0F);
    }

    int size() const { return d_size; }
    value_type* data()
    {
        return d_size > small_size ? d_large : reinterpret_cast<value_type*>(d_small);
    }
    const value_type* data() const { return const_cast<tone_row*>(this)->data(); }
    value_type& operator[](int index) { return data()[index]; }
    const value_type& operator[](int index) const { return data()[index]; }
    value_type* begin() { return data(); }
    value_type* end() { return data() + d_size; }
    const value_type* begin() const { return data(); }
    const value_type* end() const { return data() + d_size; }

private:
    static constexpr int small_size = 128;

    void grow(int size);
    void release() noexcept;

    alignas(64) float d_small[2 * small_size];
    value_type* d_large = nullptr;
    int d_capacity = small_size;
    int d_size = 0;
};

} // namespace gr::wlan
