// SPDX-License-Identifier: GPL-3.0-or-later
#include "formats/checked_psdu.h"
