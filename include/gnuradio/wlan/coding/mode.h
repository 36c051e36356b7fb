// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wlan/formats/mode.h>
