// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/metadata_list.h"

#include <algorithm>
#include <limits>

namespace gr::wlan {
namespace {

using shared_entry = std::shared_ptr<const metadata_entry>;

//! Enough for the keys that the blocks add.
constexpr std::size_t usual_entries = 32;

decltype(metadata_entry::plain) plain_form(const pmt::pmt_t& value)
{
    if (value->is_integer()) {
        return pmt::to_long(value);
    }
    if (value->is_bool()) {
        return pmt::to_bool(value);
    }
    if (value->is_symbol()) {
        return pmt::symbol_to_string(value);
    }
    if (value->is_uint64() && pmt::to_uint64(value) <= std::numeric_limits<long>::max()) {
        return static_cast<long>(pmt::to_uint64(value));
    }
    return {};
}

shared_entry entry_of(pmt::pmt_t pair)
{
    auto entry = std::make_shared<metadata_entry>();
    entry->key = pmt::car(pair);
    entry->value = pmt::cdr(pair);
    entry->pair = std::move(pair);
    entry->name = entry->key->is_symbol() ? pmt::symbol_to_string(entry->key) : "";
    entry->plain = plain_form(entry->value);
    return entry;
}

pmt::pmt_t as_pmt(bool value) { return pmt::from_bool(value); }
pmt::pmt_t as_pmt(long value) { return pmt::from_long(value); }
pmt::pmt_t as_pmt(const std::string& value) { return pmt::intern(value); }
pmt::pmt_t as_pmt(const pmt::pmt_t& value) { return value; }

bool has_value(const metadata_entry& entry, const pmt::pmt_t& value)
{
    return entry.value == value;
}

template <typename Plain>
bool has_value(const metadata_entry& entry, const Plain& value)
{
    const Plain* held = std::get_if<Plain>(&entry.plain);
    return held != nullptr && *held == value && !entry.value->is_uint64();
}

} // namespace

bool metadata_list::read(const pmt::pmt_t& dictionary)
{
    thread_local metadata_list last;
    if (dictionary != last.d_dictionary) {
        const std::size_t known = last.d_slots.size();
        const auto entries = std::make_shared<std::vector<shared_entry>>();
        entries->reserve(known);
        metadata_list list;
        list.d_slots.reserve(known);
        for (pmt::pmt_t rest = dictionary; !rest->is_null(); rest = pmt::cdr(rest)) {
            pmt::pmt_t pair = rest->is_pair() ? pmt::car(rest) : nullptr;
            if (!pair || !pair->is_pair()) {
                return false;
            }
            const std::size_t i = entries->size();
            const bool is_known = i < known && last.d_slots[i].entry->pair == pair;
            entries->push_back(is_known ? (*last.d_read)[i] : entry_of(std::move(pair)));
            list.append(*entries->back());
        }
        list.d_read = entries;
        list.d_dictionary = dictionary;
        last = std::move(list);
    }
    d_slots.reserve(usual_entries);
    *this = last;
    return true;
}

pmt::pmt_t metadata_list::to_dictionary() const
{
    struct tail {
        const pmt::pmt_base* first_pair;
        pmt::pmt_t dictionary;
    };
    thread_local std::vector<tail> last; // The shortest first.
    std::size_t size = 0;
    auto next = d_slots.rbegin();
    for (; next != d_slots.rend() && size < last.size() &&
           last[size].first_pair == next->entry->pair.get();
         ++next) {
        ++size;
    }
    last.resize(size);
    static const pmt::pmt_t empty = pmt::make_dict();
    for (; next != d_slots.rend(); ++next) {
        const pmt::pmt_t& pair = next->entry->pair;
        last.push_back(
            { pair.get(),
              pmt::dcons(pair, last.empty() ? empty : last.back().dictionary) });
    }
    return last.empty() ? empty : last.back().dictionary;
}

std::vector<metadata_entry> metadata_list::entries() const
{
    std::vector<metadata_entry> all;
    all.reserve(d_slots.size());
    for (const slot& place : d_slots) {
        all.push_back(*place.entry);
    }
    return all;
}

template <typename Value>
void metadata_list::set(std::string_view name, const Value& value)
{
    // The latest entry of each name, with the name's hash.
    thread_local std::vector<std::pair<std::uint8_t, shared_entry>> last;
    const std::uint8_t hash = hash_of(name);
    auto place = std::find_if(last.begin(), last.end(), [&](const auto& other) {
        return other.first == hash && other.second->name == name;
    });
    if (place == last.end()) {
        place = last.emplace(
            place,
            hash,
            entry_of(pmt::cons(pmt::intern(std::string(name)), as_pmt(value))));
    } else if (!has_value(*place->second, value)) {
        auto entry = std::make_shared<metadata_entry>();
        entry->name = name;
        entry->key = place->second->key;
        entry->value = as_pmt(value);
        entry->pair = pmt::cons(entry->key, entry->value);
        entry->plain = plain_form(entry->value);
        place->second = std::move(entry);
    }
    erase(name);
    d_added.reserve(usual_entries);
    append(*d_added.emplace_back(place->second));
}

template void metadata_list::set(std::string_view, const bool&);
template void metadata_list::set(std::string_view, const long&);
template void metadata_list::set(std::string_view, const std::string&);
template void metadata_list::set(std::string_view, const pmt::pmt_t&);

const metadata_entry* metadata_list::search(std::string_view name) const
{
    const std::uint8_t hash = hash_of(name);
    for (const slot& place : d_slots) {
        if (place.is(hash, name)) {
            return place.entry;
        }
    }
    return nullptr;
}

void metadata_list::remove(std::string_view name)
{
    const std::uint8_t hash = hash_of(name);
    const auto matches = [&](const slot& place) { return place.is(hash, name); };
    const auto kept = std::remove_if(d_slots.begin(), d_slots.end(), matches);
    if (kept != d_slots.end()) {
        d_slots.erase(kept, d_slots.end());
        d_dictionary = nullptr;
    }
}

void metadata_list::append(const metadata_entry& entry)
{
    const std::uint8_t hash = hash_of(entry.name);
    d_hashes[hash] = true;
    d_slots.push_back({ hash, &entry });
    d_dictionary = nullptr;
}

} // namespace gr::wlan
