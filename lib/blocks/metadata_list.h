// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <pmt/pmt.h>

#include <bitset>
#include <memory>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace gr::wlan {

struct metadata_entry {
    std::string name; //!< Empty where the key is no symbol.
    pmt::pmt_t key;
    pmt::pmt_t value;
    pmt::pmt_t pair; //!< Of the two.
    //! The value, if it is a boolean, an integer that fits, or a symbol.
    std::variant<std::monostate, bool, long, std::string> plain;
};

/*!
 * The entries of a PMT dictionary, in order.
 *
 * Making or reading a PMT pair costs about as much as encoding a codeword, and a frame's
 * metadata is mostly that of the frame before. So each thread, which is each block, keeps
 * what it last read and wrote. It sends the same PMTs again where nothing has changed,
 * and knows them again by their addresses. As everywhere in GNU Radio, a PMT must not be
 * altered once it is sent.
 */
class metadata_list
{
public:
    //! Replaces the entries. \returns false if \p dictionary is none, nor nil.
    bool read(const pmt::pmt_t& dictionary);
    pmt::pmt_t to_dictionary() const;
    std::vector<metadata_entry> entries() const;

    //! The dictionary that was read, or null once an entry has been set or erased.
    const pmt::pmt_t& unchanged_dictionary() const { return d_dictionary; }

    //! The first entry of that name, or null.
    const metadata_entry* find(std::string_view name) const
    {
        return may_have(name) ? search(name) : nullptr;
    }

    //! Erases \p name and appends it, with a bool, a long, a std::string or a PMT.
    template <typename Value>
    void set(std::string_view name, const Value& value);

    void erase(std::string_view name)
    {
        if (may_have(name)) {
            remove(name);
        }
    }

private:
    //! Tells most names apart at a glance.
    static constexpr std::uint8_t hash_of(std::string_view name)
    {
        const std::size_t size = name.size();
        return size == 0 ? 0
                         : 29 * size + 5 * name[0] + 11 * name[size / 2] + name.back();
    }

    struct slot {
        std::uint8_t hash;
        const metadata_entry* entry;

        bool is(std::uint8_t name_hash, std::string_view name) const
        {
            return hash == name_hash && entry->name == name;
        }
    };

    bool may_have(std::string_view name) const { return d_hashes[hash_of(name)]; }
    const metadata_entry* search(std::string_view name) const;
    void remove(std::string_view name);
    void append(const metadata_entry& entry);

    pmt::pmt_t d_dictionary;
    std::vector<slot> d_slots;
    // These own the entries. Those that were read share one count of references.
    std::shared_ptr<const std::vector<std::shared_ptr<const metadata_entry>>> d_read;
    std::vector<std::shared_ptr<const metadata_entry>> d_added;
    std::bitset<256> d_hashes; //!< Of every name that is or was here.
};

} // namespace gr::wlan
