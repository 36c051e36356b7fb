// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/wlan/receive/stream_receiver.h>
