// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/frame_aligner.h"

namespace gr::dsc
{

/* Frame numbers that jump further than this are a new count, not a gap. */
constexpr uint64_t LONGEST_GAP = 1024;
/* Blocks that puncture, pack and demap round the places of tags. In LLRs. */
constexpr size_t LARGEST_ROUNDING = 32;

void frame_aligner::begin_run(received_frame &received)
{
    *this = frame_aligner(d_code);
    received.restart(received.longest());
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

/* Among LLRs, a tag that is near the end of a counted frame is meant for there. */
bool frame_aligner::takes_as_rounded(uint64_t ahead, size_t bits, const received_frame &received)
{
    const bool is_early = ahead == 1 && !received.empty() && received.room() <= LARGEST_ROUNDING;
    const bool is_late = ahead == 0 && d_frame > 0 && received.filled() <= LARGEST_ROUNDING;
    if (is_early)
        d_next_tagged_bits = bits;
    else if (is_late)
        d_tagged_bits = bits;
    return is_early || is_late;
}

void frame_aligner::warn_of_moved_tag(const received_frame &received, gr::logger &log)
{
    const bool has_begun = d_frame > 0 || is_tagged();
    if (has_begun && !received.empty() && !std::exchange(d_warned_of_move, true))
        log.warn("a dsc_frame tag comes {} LLRs into frame {}: if none were lost or added, the "
                 "modem moves tags, and a Tag Gate should stop them",
                 received.filled(), d_frame);
}

void frame_aligner::read_tag(const dictionary &tag, received_frame &received, gr::logger &log)
{
    const uint64_t ahead = frames_ahead(tag, log);
    const size_t told = tag.count("bits").value_or(0);
    const size_t bits = told > 0 && told < d_code->frame_bits() ? told : d_code->frame_bits();
    if (received.holds_llrs()) {
        if (takes_as_rounded(ahead, bits, received))
            return;
        warn_of_moved_tag(received, log);
    }
    if (ahead > 0) {
        received.append_erasures(received.room());
        return;
    }
    warn_of_another_code(tag, log);
    d_tagged_bits = bits;
    received.restart(received.longest());
}

void frame_aligner::finish_frame(received_frame &received)
{
    d_follows_tag = is_tagged();
    d_tagged_bits = std::exchange(d_next_tagged_bits, std::nullopt);
    d_frame++;
    received.restart(received.longest());
}

} // namespace gr::dsc
