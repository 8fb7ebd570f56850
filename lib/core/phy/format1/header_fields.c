/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "phy/format1/header_fields.h"

#include "base/fail.h"
#include "harq/scheme.h"
#include "phy/format1/scheme_fields.h"

#define AIR_VERSION 1
/* Version 1 with wider fields for the incremental code. It is not 2, which would suggest the next
 * air format. */
#define WIDE_VERSION 3
#define SEQUENCE_BITS 10
/* The value of the field `kind` in an end marker. */
#define END_MARKER_KIND 7

static const dsc_scheme_fields *fields_of(dsc_link_scheme scheme)
{
    return &dsc_format_1_fields[scheme == DSC_NESTED_DSTTCM_LINK ? DSC_INCREMENTAL_LINK : scheme];
}

static void data_fields(dsc_fields *at, bool is_wide, uint64_t near_frame, dsc_burst *burst)
{
    dsc_header *header = &burst->header;
    header->scheme = dsc_scheme_of_kind(burst->kind);
    const dsc_scheme_fields *own = fields_of(header->scheme);
    header->sequence = dsc_field(at, SEQUENCE_BITS, header->sequence);
    own->header(at, is_wide, near_frame, header);
    if (burst->kind == DSC_INCREMENTAL_BURST)
        header->scheme = dsc_scheme_of_design(header->scheme, header->design);
    header->padded = dsc_field(at, 1, header->padded);
    header->bits = dsc_field(at, 20, header->bits);
    /* A count of steps up to 2^20 symbols. */
    const int width = 20 - __builtin_ctzl(own->payload_step);
    header->symbols = burst->payload_symbols =
        own->payload_step * dsc_field(at, width, burst->payload_symbols / own->payload_step);
}

/* Each scheme's feedback has a kind of its own on the air. */
static void kind_field(dsc_fields *at, dsc_burst *burst)
{
    const bool is_feedback = burst->kind == DSC_FEEDBACK_BURST;
    const uint64_t kind = dsc_field(
        at, 3, is_feedback ? fields_of(burst->feedback.scheme)->feedback_kind : burst->kind);
    burst->kind = (dsc_burst_kind)kind;
    for (dsc_link_scheme scheme = 0; scheme < DSC_FORMAT_1_SCHEMES; scheme++) {
        if (fields_of(scheme)->feedback_kind == kind) {
            burst->kind = DSC_FEEDBACK_BURST;
            burst->feedback.scheme = scheme;
        }
    }
}

static void wide_kind_field(dsc_fields *at, dsc_burst *burst)
{
    const bool is_feedback = dsc_field(at, 1, burst->kind == DSC_FEEDBACK_BURST);
    burst->kind = is_feedback ? DSC_FEEDBACK_BURST : DSC_INCREMENTAL_BURST;
    if (is_feedback)
        burst->feedback.scheme = dsc_scheme_of_kind(DSC_INCREMENTAL_BURST);
}

static uint64_t version_of(const dsc_burst *burst)
{
    const bool is_feedback = burst->kind == DSC_FEEDBACK_BURST;
    const dsc_link_scheme scheme =
        is_feedback ? burst->feedback.scheme : dsc_scheme_of_kind(burst->kind);
    return scheme != DSC_DSTTCM_LINK && dsc_needs_wide_header(burst) ? WIDE_VERSION : AIR_VERSION;
}

static bool all_fields(dsc_fields *at, uint64_t near_frame, dsc_burst *burst)
{
    const uint64_t version = dsc_field(at, 3, version_of(burst));
    const bool is_wide = version == WIDE_VERSION;
    if (version != AIR_VERSION && !is_wide)
        return false;
    (is_wide ? wide_kind_field : kind_field)(at, burst);
    burst->last = dsc_field(at, 1, burst->last);
    if (burst->kind != DSC_FEEDBACK_BURST) {
        data_fields(at, is_wide, near_frame, burst);
        return true;
    }
    burst->feedback.sequence = dsc_field(at, SEQUENCE_BITS, burst->feedback.sequence);
    fields_of(burst->feedback.scheme)->feedback(at, is_wide, near_frame, &burst->feedback);
    burst->feedback.scheme = dsc_scheme_of_design(burst->feedback.scheme, burst->feedback.design);
    return true;
}

dsc_status dsc_burst_check(const dsc_burst *burst)
{
    const dsc_header *header = &burst->header;
    const bool empty = burst->last || burst->kind == DSC_FEEDBACK_BURST;
    DSC_TRY(dsc_check_range("kind", burst->kind, DSC_FEEDBACK_BURST, DSC_INCREMENTAL_BURST));
    DSC_TRY(dsc_check_range("symbols", (double)burst->payload_symbols, !empty,
                            empty ? 0 : DSC_MAX_PAYLOAD));
    const bool is_feedback = burst->kind == DSC_FEEDBACK_BURST;
    const unsigned design = is_feedback ? burst->feedback.design : header->design;
    const dsc_link_scheme named =
        is_feedback ? burst->feedback.scheme : dsc_scheme_of_kind(burst->kind);
    if ((unsigned)named > DSC_NESTED_DSTTCM_LINK)
        return DSC_FAIL(DSC_INVALID, "air format 1 has feedback only for dsttcm and incremental");
    const dsc_link_scheme scheme =
        named == DSC_DSTTCM_LINK || is_feedback ? named : dsc_scheme_of_design(named, design);
    DSC_TRY(dsc_check_design(
        scheme == DSC_NESTED_DSTTCM_LINK ? &dsc_dsttcm_designs : &dsc_incremental_designs, design));
    if (is_feedback)
        return dsc_check_link_mode(scheme, burst->feedback.mode);
    if (burst->payload_symbols % fields_of(scheme)->payload_step != 0)
        return DSC_FAIL(DSC_INVALID, "symbols must be a multiple of %zu",
                        fields_of(scheme)->payload_step);
    DSC_TRY(dsc_check_link_mode(scheme, header->mode));
    DSC_TRY(dsc_check_range("start", header->start, 0, DSC_MARKS - 1));
    DSC_TRY(dsc_check_range("bits", (double)header->bits, header->mode != DSC_SILENT,
                            DSC_MAX_FRAME_BITS));
    return dsc_check_range("frame", (double)header->frame, (double)header->oldest,
                           (double)header->oldest + DSC_MAX_WINDOW - 1);
}

dsc_header_word dsc_header_pack(const dsc_burst *burst)
{
    dsc_header_word word = {0};
    dsc_fields at = dsc_fields_writing(word.bits, DSC_HEADER_BITS);
    dsc_burst copy = *burst;
    all_fields(&at, 0, &copy);
    return word;
}

dsc_header_status dsc_header_unpack(const dsc_header_word *word, uint64_t near_frame,
                                    dsc_burst *burst)
{
    dsc_fields at = dsc_fields_reading(word->bits, DSC_HEADER_BITS);
    *burst = (dsc_burst){0};
    if (!all_fields(&at, near_frame, burst))
        return DSC_HEADER_OTHER_VERSION;
    return dsc_burst_check(burst) == DSC_OK ? DSC_HEADER_GOOD : DSC_HEADER_IMPOSSIBLE;
}

static bool end_marker_fields(dsc_fields *at, dsc_end_marker *marker)
{
    if (dsc_field(at, 3, AIR_VERSION) != AIR_VERSION ||
        dsc_field(at, 3, END_MARKER_KIND) != END_MARKER_KIND)
        return false;
    marker->kind = (dsc_end_marker_kind)dsc_field(at, 4, marker->kind);
    marker->digest = dsc_field(at, 64, marker->digest);
    return marker->kind == DSC_SEAL || marker->kind == DSC_GAVE_UP;
}

dsc_header_word dsc_end_marker_pack(dsc_end_marker marker)
{
    dsc_header_word word = {0};
    dsc_fields at = dsc_fields_writing(word.bits, DSC_HEADER_BITS);
    end_marker_fields(&at, &marker);
    return word;
}

bool dsc_end_marker_unpack(const dsc_header_word *word, dsc_end_marker *marker)
{
    dsc_fields at = dsc_fields_reading(word->bits, DSC_HEADER_BITS);
    dsc_end_marker read = {DSC_NO_END_MARKER, 0};
    const bool is_end_marker = end_marker_fields(&at, &read);
    if (is_end_marker)
        *marker = read;
    return is_end_marker;
}
