// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "blocks/metadata_list.h"

#include <gnuradio/wlan/coding/bits.h>
#include <pmt/pmt.h>

#include <optional>
#include <string>
#include <string_view>

namespace gr::wlan {

/*!
 * A PDU, taken apart. Whatever reads it throws std::invalid_argument, naming the key,
 * where it finds the wrong type.
 */
class pdu
{
public:
    using entry = metadata_entry;

    //! With no metadata and no octets.
    pdu();
    explicit pdu(const pmt::pmt_t& message);

    pmt::pmt_t to_message() const;

    const pmt::pmt_t& data() const { return d_data; }
    span<const std::uint8_t> octets() const;
    //! The octets as packed bits: `n_bits` of them, or all where that key is absent.
    bit_view bits() const;
    span<const float> floats() const;
    span<const std::complex<float>> points() const;

    /*!
     * Replaces the contents with a uniform vector, and drops the keys that gave the old
     * contents' size or a verdict on them, such as `n_bits` and `fcs_ok`.
     */
    void set_data(pmt::pmt_t vector);
    void set_octets(span<const std::uint8_t> octets);
    void set_bits(bit_view bits);

    std::vector<entry> metadata() const { return d_metadata.entries(); }
    //! The metadata as it came, or null once a key has been set or erased.
    const pmt::pmt_t& unchanged_metadata() const
    {
        return d_metadata.unchanged_dictionary();
    }
    //! Null if the key is absent.
    pmt::pmt_t find(std::string_view key) const;
    std::optional<int> integer(std::string_view key) const;
    std::optional<double> real(std::string_view key) const;
    std::optional<bool> flag(std::string_view key) const;
    std::optional<std::string> text(std::string_view key) const;

    void set(std::string_view key, const pmt::pmt_t& value)
    {
        d_metadata.set(key, value);
    }
    void set_integer(std::string_view key, long value) { d_metadata.set(key, value); }
    void set_real(std::string_view key, double value)
    {
        set(key, pmt::from_double(value));
    }
    void set_flag(std::string_view key, bool value) { d_metadata.set(key, value); }
    void set_text(std::string_view key, const std::string& value)
    {
        d_metadata.set(key, value);
    }
    void erase(std::string_view key) { d_metadata.erase(key); }

private:
    //! The value under \p key, if any. One of another type is refused as not \p wanted.
    template <typename Type>
    std::optional<Type> plain(std::string_view key, const char* wanted) const;

    metadata_list d_metadata;
    pmt::pmt_t d_data;
};

//! Names a value in a few words, for an error message.
std::string describe(const pmt::pmt_t& value);

} // namespace gr::wlan
