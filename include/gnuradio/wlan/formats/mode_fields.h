// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/wlan/formats/mode.h>

#include <functional>
#include <optional>
#include <variant>
#include <vector>

/*! \file
 * The fields of a mode by name. Metadata, bindings, options and forms all come from here.
 */

namespace gr::wlan {

using mode_value = std::variant<bool, int, std::string>;

struct WLAN_API mode_field {
    const char* name;
    const char* label;
    const char* help;
    std::vector<ppdu_format> formats; //!< Those that have it.
    //! The values to offer, if they are few and the same in every format.
    std::vector<mode_value> choices;

    //! The field's type is that of the value. Its default is its value in
    //! describe(format).defaults.
    std::function<mode_value(const phy_mode&)> get;
    //! Refuses a value of another type, but does not validate the mode.
    std::function<void(phy_mode&, const mode_value&)> set;

    bool belongs_to(ppdu_format format) const;
    //! Whether metadata and files list it for \p format. The first eight fields are in
    //! all.
    bool listed_for(ppdu_format format) const;
};

//! In the order of phy_mode's members.
WLAN_API const std::vector<mode_field>& mode_fields();

//! \throws std::invalid_argument if there is no such field.
WLAN_API const mode_field& find_mode_field(const std::string& name);

//! The new value of a field, or nothing to leave it alone.
using mode_changes = std::function<std::optional<mode_value>(const mode_field&)>;

/*!
 * \p base with \p changes, not yet validated. If they name a format, the settings of
 * \p base that this format lacks go back to its defaults.
 */
WLAN_API phy_mode override_mode(const phy_mode& base, const mode_changes& changes);

} // namespace gr::wlan
