// SPDX-License-Identifier: GPL-3.0-or-later

#include "blocks/pdu.h"

#include "base/checks.h"

#include <limits>

namespace gr::wlan {
namespace {

[[noreturn]] void
refuse_value(std::string_view key, const pmt::pmt_t& value, const char* wanted)
{
    refuse("metadata key ", key, " is ", describe(value), ", but must be ", wanted);
}

} // namespace

std::string describe(const pmt::pmt_t& value)
{
    if (pmt::is_symbol(value)) {
        const std::string text = pmt::symbol_to_string(value);
        return text.size() <= 40 ? "the string \"" + text + "\"" : "a long string";
    }
    if (pmt::is_real(value)) {
        return "the real number " + pmt::write_string(value);
    }
    if (pmt::is_number(value) || pmt::is_bool(value)) {
        return pmt::write_string(value);
    }
    const std::pair<bool, const char*> kinds[] = {
        { pmt::is_null(value), "nil" },
        { pmt::is_dict(value), "a dictionary" },
        { pmt::is_pair(value), "a pair" },
        { pmt::is_tuple(value), "a tuple" },
        { pmt::is_u8vector(value), "a u8vector" },
        { pmt::is_f32vector(value), "an f32vector" },
        { pmt::is_c32vector(value), "a c32vector" },
        { pmt::is_uniform_vector(value), "a vector of another item type" },
        { pmt::is_vector(value), "a vector of PMTs" }
    };
    for (const auto& [matches, name] : kinds) {
        if (matches) {
            return name;
        }
    }
    return "of an unknown type";
}

pdu::pdu() : d_data(pmt::make_u8vector(0, 0)) {}

pdu::pdu(const pmt::pmt_t& message)
{
    if (!pmt::is_pair(message) || pmt::is_dict(message)) {
        refuse("the message is ",
               describe(message),
               ", but must be a PDU: a pair of metadata and a vector");
    }
    d_data = pmt::cdr(message);
    if (!pmt::is_uniform_vector(d_data)) {
        refuse("the message is not a PDU: its data is ",
               describe(d_data),
               ", but must be a uniform vector");
    }
    if (!d_metadata.read(pmt::car(message))) {
        refuse("the message is not a PDU: its metadata is ",
               describe(pmt::car(message)),
               ", but must be a dictionary or nil");
    }
}

pmt::pmt_t pdu::to_message() const
{
    return pmt::cons(d_metadata.to_dictionary(), d_data);
}

span<const std::uint8_t> pdu::octets() const
{
    if (!pmt::is_u8vector(d_data)) {
        refuse("the PDU holds ", describe(d_data), ", but must hold octets (a u8vector)");
    }
    std::size_t size = 0;
    const std::uint8_t* data = pmt::u8vector_elements(d_data, size);
    return { data, size };
}

bit_view pdu::bits() const
{
    const span<const std::uint8_t> held = octets();
    const std::optional<int> n_bits = integer("n_bits");
    if (n_bits && (*n_bits < 0 || octets_for(*n_bits) != held.size())) {
        refuse(
            "n_bits is ", *n_bits, ", but the PDU has ", held.size(), " packed octets");
    }
    return { held.data(), n_bits ? *n_bits : 8 * held.size() };
}

span<const float> pdu::floats() const
{
    if (!pmt::is_f32vector(d_data)) {
        refuse(
            "the PDU holds ", describe(d_data), ", but must hold floats (an f32vector)");
    }
    std::size_t size = 0;
    const float* data = pmt::f32vector_elements(d_data, size);
    return { data, size };
}

span<const std::complex<float>> pdu::points() const
{
    if (!pmt::is_c32vector(d_data)) {
        refuse("the PDU holds ",
               describe(d_data),
               ", but must hold complex points (a c32vector)");
    }
    std::size_t size = 0;
    const std::complex<float>* data = pmt::c32vector_elements(d_data, size);
    return { data, size };
}

void pdu::set_data(pmt::pmt_t vector)
{
    d_data = std::move(vector);
    constexpr std::string_view stale[] = {
        "n_bits",      "frame bytes",        "fcs_ok", "ok", "corrected",
        "codeword_ok", "codeword_iterations"
    };
    for (const std::string_view key : stale) {
        erase(key);
    }
}

void pdu::set_octets(span<const std::uint8_t> octets)
{
    set_data(pmt::init_u8vector(octets.size(), octets.data()));
}

void pdu::set_bits(bit_view bits)
{
    set_octets(bits.octets());
    set_integer("n_bits", static_cast<long>(bits.size));
}

pmt::pmt_t pdu::find(std::string_view key) const
{
    const entry* item = d_metadata.find(key);
    return item != nullptr ? item->value : nullptr;
}

template <typename Type>
std::optional<Type> pdu::plain(std::string_view key, const char* wanted) const
{
    const entry* item = d_metadata.find(key);
    if (item == nullptr) {
        return std::nullopt;
    }
    if (!std::holds_alternative<Type>(item->plain)) {
        refuse_value(key, item->value, wanted);
    }
    return std::get<Type>(item->plain);
}

std::optional<int> pdu::integer(std::string_view key) const
{
    constexpr const char* wanted = "an integer of at most 31 bits";
    constexpr long limit = std::numeric_limits<int>::max();
    const std::optional<long> value = plain<long>(key, wanted);
    if (value && (*value > limit || *value < -limit)) {
        refuse_value(key, find(key), wanted);
    }
    return value;
}

std::optional<double> pdu::real(std::string_view key) const
{
    const pmt::pmt_t value = find(key);
    if (value && !pmt::is_real(value) && !pmt::is_integer(value)) {
        refuse_value(key, value, "a real number");
    }
    return value ? std::optional(pmt::to_double(value)) : std::nullopt;
}

std::optional<bool> pdu::flag(std::string_view key) const
{
    return plain<bool>(key, "a boolean");
}

std::optional<std::string> pdu::text(std::string_view key) const
{
    return plain<std::string>(key, "a string");
}

} // namespace gr::wlan
