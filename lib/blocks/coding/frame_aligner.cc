// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/frame_aligner.h"

namespace gr::dsc
{

/* Frame numbers that jump further than this are a new count, not a gap. */
constexpr uint64_t LONGEST_GAP = 1024;

void frame_aligner::begin_run(received_frame &received)
{
    *this = frame_aligner(d_code);
    received.restart(d_code->frame_symbols());
}

uint64_t frame_aligner::frames_ahead(const dictionary &tag, gr::logger &log)
{
    const uint64_t unless_numbered = is_tagged() ? 1 : 0;
    const std::optional<uint64_t> number = tag.count("frame");
    if (number && *number - d_numbering - d_frame > LONGEST_GAP) {
        log.warn("a frame is numbered {}, out of sequence: it is taken as frame {}", *number,
                 d_frame + unless_numbered);
        d_numbering = *number - d_frame - unless_numbered;
    }
    return number ? *number - d_numbering - d_frame : unless_numbered;
}

void frame_aligner::warn_of_another_code(const dictionary &tag, gr::logger &log)
{
    const auto differs = [&](const char *key, double ours) {
        return tag.number(key).value_or(ours) != ours;
    };
    const bool other =
        differs("symbols", static_cast<double>(d_code->frame_symbols())) ||
        differs("design", dsc_code_design(d_code->core())) ||
        (tag.has("design") && tag.has("shaped") != dsc_code_shaped(d_code->core())) ||
        differs("punctured", dsc_code_punctured(d_code->core()));
    if (other && !std::exchange(d_warned_of_code, true))
        log.error("the frames were not sent with {} and {} bits", d_code->name(),
                  d_code->frame_bits());
}

void frame_aligner::read_tag(const dictionary &tag, received_frame &received, gr::logger &log)
{
    if (frames_ahead(tag, log) > 0) {
        received.append_erasures(received.room());
        return;
    }
    warn_of_another_code(tag, log);
    const size_t bits = tag.count("bits").value_or(0);
    d_tagged_bits = bits > 0 && bits < d_code->frame_bits() ? bits : d_code->frame_bits();
    received.restart(d_code->frame_symbols());
}

void frame_aligner::finish_frame(received_frame &received)
{
    d_follows_tag = std::exchange(d_tagged_bits, std::nullopt).has_value();
    d_frame++;
    received.restart(d_code->frame_symbols());
}

} // namespace gr::dsc
