// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wlan/transmit/ppdu_modulator.h>
