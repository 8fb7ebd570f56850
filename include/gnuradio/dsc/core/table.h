/* SPDX-License-Identifier: GPL-3.0-or-later */
/* CSV and its relatives as content for the signals model. The columns of measurements become
 * signals. All the rest becomes a compressed preface, so the text comes back byte for byte. */
#ifndef DSC_CORE_TABLE_H
#define DSC_CORE_TABLE_H

#include <gnuradio/dsc/core/offer.h>

#define DSC_MAX_TABLE_BYTES (1L << 23)

typedef struct dsc_table dsc_table;

/* True if the start of the file is text that is mostly numbers. */
DSC_FUNCTION bool dsc_looks_like_a_table(dsc_reader file);

/* Reads text in UTF-8 or any 8-bit code page. If it is no table, the error says why. */
DSC_FUNCTION dsc_status dsc_table_read(const void *text, size_t size, dsc_table **table);
DSC_FUNCTION void dsc_table_destroy(dsc_table *table);

/* For a sender: sets the offer's model, format, packing and sizes, and gives the content, which
 * lasts as long as the table. */
DSC_FUNCTION dsc_status dsc_table_pack(dsc_table *table, dsc_offer *offer, const void **content);

/* For a receiver of an offer whose packing is DSC_TABLE, once the offer's preface has come. */
DSC_FUNCTION dsc_status dsc_table_from_preface(const dsc_offer *offer, const void *preface,
                                               dsc_table **table);
/* Lays another table out as this one's signals, to serve as side information. Columns are matched
 * by name, and rows by the regular columns that lead both, such as a time. */
DSC_FUNCTION dsc_status dsc_table_fit(const dsc_table *table, const dsc_table *side,
                                      int32_t *signals);
/* Takes the signals, and writes the offer's `unpacked_size` bytes of text. The table can then be
 * another's side. */
DSC_FUNCTION dsc_status dsc_table_write(dsc_table *table, const int32_t *signals, void *text);

#endif
