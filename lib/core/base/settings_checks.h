/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Whether an object would take new settings, for a thread that may not touch the object itself. */
#ifndef DSC_BASE_SETTINGS_CHECKS_H
#define DSC_BASE_SETTINGS_CHECKS_H

#include <gnuradio/dsc/core/channel.h>
#include <gnuradio/dsc/core/decoder.h>

#include "base/internal.h"

DSC_INTERNAL dsc_status dsc_check_decoder_settings(const dsc_decoder_settings *settings);
DSC_INTERNAL dsc_status dsc_check_channel_settings(const dsc_channel_settings *settings);
DSC_INTERNAL dsc_status dsc_check_margin(double margin_db);

#endif
