// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <cstddef>
#include <iterator>
#include <type_traits>

namespace gr::wlan {

//! A view of contiguous elements: the part of C++20's std::span that this API needs.
template <typename T>
class span
{
public:
    constexpr span() = default;
    constexpr span(T* data, std::size_t size) : d_data(data), d_size(size) {}

    //! Views a vector, an array or another span.
    template <typename Container,
              typename = std::enable_if_t<
                  std::is_convertible_v<decltype(std::data(std::declval<Container&>())),
                                        T*>>>
    constexpr span(Container&& elements) // NOLINT(bugprone-forwarding-reference-overload)
        : d_data(std::data(elements)), d_size(std::size(elements))
    {
    }

    constexpr T* data() const { return d_data; }
    constexpr std::size_t size() const { return d_size; }
    constexpr bool empty() const { return d_size == 0; }
    constexpr T* begin() const { return d_data; }
    constexpr T* end() const { return d_data + d_size; }
    constexpr T& operator[](std::size_t index) const { return d_data[index]; }

    constexpr span first(std::size_t count) const { return { d_data, count }; }
    constexpr span subspan(std::size_t offset) const
    {
        return { d_data + offset, d_size - offset };
    }
    constexpr span subspan(std::size_t offset, std::size_t count) const
    {
        return { d_data + offset, count };
    }

private:
    T* d_data = nullptr;
    std::size_t d_size = 0;
};

} // namespace gr::wlan
