// SPDX-License-Identifier: GPL-3.0-or-later

#include <gnuradio/wlan/formats/mode_fields.h>

#include "base/checks.h"
#include "formats/format.h"

#include <algorithm>

namespace gr::wlan {
namespace {

using format_set = unsigned;

template <typename... Formats>
constexpr format_set in(Formats... formats)
{
    return ((1U << static_cast<int>(formats)) | ...);
}

/*!
 * The table. A row is a field's name and member, the formats that have it, its label, its
 * help text, and any values to offer. Its type and default are those of the member.
 */
template <typename Row>
void each_field(Row&& row)
{
    using f = ppdu_format;
    using m = phy_mode;
    constexpr format_set all = ~0U;
    // clang-format off
    row("format", &m::format, all, "Format", "The packet format.");
    row("mcs", &m::mcs, all, "MCS", "The modulation and coding scheme.");
    row("bandwidth", &m::bandwidth, all, "Bandwidth (MHz)", "The channel bandwidth in MHz.");
    row("coding", &m::coding, in(f::ht, f::vht, f::he, f::eht), "Coding", "LDPC, or the convolutional code (BCC).", "ldpc", "bcc");
    row("stbc", &m::stbc, in(f::ht, f::vht, f::he), "STBC", "Space-time block coding: N_STS - N_SS.");
    row("short_gi", &m::short_gi, in(f::ht, f::vht), "Short GI", "Use the 400 ns guard interval.");
    row("smoothing", &m::smoothing, in(f::ht, f::vht), "Smoothing", "Let the receiver smooth its channel estimate.");
    row("aggregation", &m::aggregation, in(f::ht, f::dmg, f::vht, f::he, f::eht), "Aggregation", "The PSDU is an A-MPDU.");
    row("streams", &m::streams, in(f::vht, f::he, f::eht), "Streams", "The number of spatial streams.");
    row("group_id", &m::group_id, in(f::vht), "Group ID", "The group ID: 0 for a packet to an access point, otherwise 63.");
    row("partial_aid", &m::partial_aid, in(f::vht), "Partial AID", "The receiver's partial association ID, 0 to 511.");
    row("guard_ns", &m::guard_ns, in(f::he, f::eht), "Guard (ns)", "The guard interval: 800, 1600 with the 2x LTF, or 3200 with the 4x LTF.", 800, 1600, 3200);
    row("ltf", &m::ltf, in(f::he, f::eht), "LTF Size", "1, 2 or 4, for the 1x, 2x and 4x LTF. Only HE SU has 1x.", 1, 2, 4);
    row("dcm", &m::dcm, in(f::he), "DCM", "Dual carrier modulation: send each symbol on two tones.");
    row("extended_range", &m::extended_range, in(f::he), "Extended Range", "Send an extended-range (ER SU) packet on 242 or 106 tones; 0 for a normal one.", 0, 242, 106);
    row("midamble", &m::midamble, in(f::he), "Midamble Period", "The data symbols between midambles, 10 or 20; 0 for none.", 0, 10, 20);
    row("padding_us", &m::padding_us, in(f::he, f::eht), "Nominal Padding (us)", "Sets the packet extension: 0, 8 or 16, and in EHT also 20.");
    row("bss_color", &m::bss_color, in(f::he, f::eht), "BSS Color", "The BSS color, 0 to 63.");
    row("uplink", &m::uplink, in(f::he, f::eht), "Uplink", "The packet goes to an access point.");
    row("guard", &m::guard, in(f::edmg), "Guard", "The guard interval: 32, 64 or 128 chips.", "short", "normal", "long");
    row("long_ldpc", &m::long_ldpc, in(f::edmg), "Long LDPC", "Use codewords of 1344 bits, not 672.");
    row("extended_mcs", &m::extended_mcs, in(f::dmg), "Extended MCS", "The digit after the point of MCS 9.1 and 12.1 to 12.6, or 0.");
    row("txop_ps_not_allowed", &m::txop_ps_not_allowed, in(f::vht), "No TXOP Power Save", "Set the TXOP_PS_NOT_ALLOWED bit of VHT-SIG-A.");
    row("eof_padding", &m::eof_padding, in(f::vht), "EOF Padding Given", "If the A-MPDU already ends in EOF padding, its length in octets.");
    row("ru_size", &m::ru_size, in(f::he), "RU Size", "The size in tones of the user's OFDMA resource unit; 0 for a single-user packet.");
    row("ru_index", &m::ru_index, in(f::he), "RU Index", "The resource unit's index; 1 is the lowest in frequency.");
    row("sta_id", &m::sta_id, in(f::he, f::eht), "STA-ID", "The station ID in an OFDMA or EHT packet.");
    row("short_preamble", &m::short_preamble, in(f::dsss), "Short Preamble", "Use the short preamble (96 us with the header). Not allowed at 1 Mb/s.");
    // clang-format on
}

constexpr std::ptrdiff_t fields_always_listed = 8;

mode_value as_value(bool value) { return value; }
mode_value as_value(int value) { return value; }
mode_value as_value(const char* value) { return std::string(value); }
template <typename Enum>
mode_value as_value(Enum value)
{
    return to_string(value);
}

template <typename Type>
const Type& typed(const char* name, const mode_value& value, const char* kind)
{
    if (!std::holds_alternative<Type>(value)) {
        refuse(name, " must be ", kind);
    }
    return std::get<Type>(value);
}

void assign(bool& member, const char* name, const mode_value& value)
{
    member = typed<bool>(name, value, "true or false");
}

void assign(int& member, const char* name, const mode_value& value)
{
    member = typed<int>(name, value, "a whole number");
}

void assign(ppdu_format& member, const char* name, const mode_value& value)
{
    member = parse_format(typed<std::string>(name, value, "text"));
}

void assign(fec_coding& member, const char* name, const mode_value& value)
{
    member = parse_coding(typed<std::string>(name, value, "text"));
}

void assign(guard_type& member, const char* name, const mode_value& value)
{
    member = parse_guard(typed<std::string>(name, value, "text"));
}

[[noreturn]] void refuse_foreign(const char* name, const phy_mode& mode)
{
    const format_info& format = describe(mode.format);
    const mode_value value = find_mode_field(name).get(mode);
    const mode_value usual = find_mode_field(name).get(format.defaults);
    const std::string which = "format \"" + std::string(format.name) + "\"";
    if (const auto* text = std::get_if<std::string>(&value)) {
        const auto& only = std::get<std::string>(usual);
        refuse(name, " is \"", *text, "\", but ", which, " has only \"", only, "\"");
    }
    if (const auto* number = std::get_if<int>(&value)) {
        refuse(name,
               " is ",
               *number,
               ", but must be ",
               std::get<int>(usual),
               " with ",
               which);
    }
    const char* state = std::get<bool>(value) ? " is set" : " is cleared";
    refuse(name, state, ", but ", which, " does not have it");
}

std::vector<mode_field> make_fields()
{
    std::vector<mode_field> fields;
    each_field([&](const char* name,
                   auto member,
                   format_set formats,
                   const char* label,
                   const char* help,
                   auto... choices) {
        mode_field field{ name,
                          label,
                          help,
                          {},
                          { as_value(choices)... },
                          [=](const phy_mode& mode) { return as_value(mode.*member); },
                          [=](phy_mode& mode, const mode_value& value) {
                              assign(mode.*member, name, value);
                          } };
        for (const ppdu_format format : ppdu_formats()) {
            if ((formats & in(format)) != 0) {
                field.formats.push_back(format);
            }
        }
        fields.push_back(std::move(field));
    });
    return fields;
}

} // namespace

bool mode_field::belongs_to(ppdu_format format) const
{
    return std::find(formats.begin(), formats.end(), format) != formats.end();
}

bool mode_field::listed_for(ppdu_format format) const
{
    return this - mode_fields().data() < fields_always_listed || belongs_to(format);
}

const std::vector<mode_field>& mode_fields()
{
    static const std::vector<mode_field> fields = make_fields();
    return fields;
}

const mode_field& find_mode_field(const std::string& name)
{
    for (const mode_field& field : mode_fields()) {
        if (name == field.name) {
            return field;
        }
    }
    refuse("a mode has no field \"", name, "\"");
}

phy_mode override_mode(const phy_mode& base, const mode_changes& changes)
{
    const span<const mode_field> fields = mode_fields();
    phy_mode mode = base;
    if (const auto name = changes(fields[0])) {
        fields[0].set(mode, *name);
        const format_info& format = describe(mode.format);
        each_field([&](const char*, auto member, format_set formats, auto...) {
            if ((formats & in(mode.format)) == 0) {
                mode.*member = format.defaults.*member;
            }
        });
        // A bandwidth that is the only one of either format was never a choice.
        if (format.bandwidths.size() == 1 ||
            describe(base.format).bandwidths.size() == 1) {
            mode.bandwidth = format.defaults.bandwidth;
        }
    }
    for (const mode_field& field : fields.subspan(1)) {
        if (const auto value = changes(field)) {
            field.set(mode, *value);
        }
    }
    return mode;
}

void check_foreign_fields(const phy_mode& mode, const phy_mode& defaults)
{
    each_field([&](const char* name, auto member, format_set formats, auto...) {
        if (mode.*member != defaults.*member && (formats & in(mode.format)) == 0) {
            refuse_foreign(name, mode);
        }
    });
}

bool operator==(const phy_mode& a, const phy_mode& b)
{
    bool same = true;
    each_field(
        [&](const char*, auto member, auto...) { same &= a.*member == b.*member; });
    return same;
}

} // namespace gr::wlan
