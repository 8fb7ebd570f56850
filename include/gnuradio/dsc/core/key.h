/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The secret that the two ends of a link share. As text it is nine groups of four hexadecimal
 * digits: 128 bits, and 16 more that catch a typing mistake. Case, dashes and spaces do not matter.
 */
#ifndef DSC_CORE_KEY_H
#define DSC_CORE_KEY_H

#include <gnuradio/dsc/core/status.h>

#define DSC_KEY_TEXT_BYTES 45 /* with its closing zero */
/* In place of a key: a link that anyone can read and join. */
#define DSC_NO_KEY "none"

/* This user's key, from gr-dsc/key in $XDG_CONFIG_HOME or ~/.config. The first call makes a random
 * one there, which only the user can read. */
DSC_FUNCTION dsc_status dsc_user_key(char text[DSC_KEY_TEXT_BYTES]);
DSC_FUNCTION dsc_status dsc_set_user_key(const char *text);

/* Fails unless the text is a key or DSC_NO_KEY. */
DSC_FUNCTION dsc_status dsc_check_key(const char *text);

#endif
