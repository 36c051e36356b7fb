// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <volk/volk_alloc.hh>

#include <algorithm>
#include <complex>

namespace gr::wlan {

//! Aligned complex values, such as a spectrum. Small ones need no allocation.
class tone_row
{
public:
    using value_type = std::complex<float>;

    tone_row() = default;
    //! \p size zeros.
    explicit tone_row(int size) { clear(size); }
    tone_row(const tone_row& other) { *this = other; }
    tone_row(tone_row&& other) noexcept { *this = std::move(other); }
    ~tone_row() = default;

    tone_row& operator=(const tone_row& other)
    {
        if (this != &other) {
            std::copy_n(other.data(), other.d_size, resize(other.d_size));
        }
        return *this;
    }
    tone_row& operator=(tone_row&& other) noexcept
    {
        d_large.swap(other.d_large);
        d_size = other.d_size;
        other.d_size = 0;
        std::copy_n(other.d_small, d_size <= small_size ? 2 * d_size : 0, d_small);
        return *this;
    }

    //! Makes room for \p size values, to be overwritten. \returns the first.
    value_type* resize(int size)
    {
        if (size > small_size && size > static_cast<int>(d_large.size())) {
            d_large.resize(size);
        }
        d_size = size;
        return data();
    }
    void clear(int size) { std::fill_n(resize(size), size, value_type()); }

    int size() const { return d_size; }
    value_type* data()
    {
        return d_size > small_size ? d_large.data()
                                   : reinterpret_cast<value_type*>(d_small);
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

    alignas(64) float d_small[2 * small_size];
    volk::vector<value_type> d_large;
    int d_size = 0;
};

} // namespace gr::wlan
