// SPDX-License-Identifier: GPL-3.0-or-later
/* The adaptive link's tags and messages. Readers throw std::invalid_argument with the cause. */
#ifndef DSC_BLOCKS_LINK_MESSAGES_H
#define DSC_BLOCKS_LINK_MESSAGES_H

#include "blocks/base/dictionary.h"
#include "harq/scheme_labels.h"

#include <gnuradio/dsc/core/policy.h>
#include <gnuradio/logger.h>

#include <atomic>

namespace gr::dsc
{

dsc_link_scheme link_scheme_named(const std::string &name);

dictionary describe_mode(dsc_link_scheme scheme, dsc_link_mode mode);
dsc_link_mode read_mode(dsc_link_scheme scheme, const dictionary &entries);
/* Of a message on a `mode` port. It is refused whole if any part of it would not be obeyed. */
dsc_link_mode read_forced_mode(dsc_link_scheme scheme, const dictionary &message);

/* The tag on the one item that follows the last frame of a transmitter that has given up. */
dictionary describe_giving_up();
bool tells_of_giving_up(const dictionary &tag);

dictionary describe(const dsc_header &header);
/* A fixed-mode transmitter's tag reads as a frame that will not be repeated. */
dsc_header read_header(const dictionary &tag);

/* A tag that names no scheme is DSTTCM's. */
std::string scheme_of(dsc_burst_kind kind);
dsc_burst_kind read_kind(const dictionary &tag);

dictionary describe(const dsc_feedback &feedback);
dsc_feedback read_feedback(const dictionary &message);

dsc_outcome read_outcome(const dictionary &report);

/* For the two-way link's `report` port and its log. */
DSC_EXPORT dictionary describe(const dsc_transmission &transmission);
/* Of a message on its `mode` port, which is refused whole if a part of it is not understood. */
DSC_EXPORT dsc_override read_override(const dictionary &message);

/* Counts what cannot be used, and logs less and less often so that a flood stays readable. */
class malformed_count
{
public:
    template <typename Use>
    bool attempt(const char *what, gr::logger &log, Use use)
    {
        try {
            use();
            return true;
        } catch (const std::invalid_argument &error) {
            const uint64_t count = ++d_count;
            if (count <= 8 || (count & (count - 1)) == 0)
                log.warn("dropped {} ({} so far): {}", what, count, error.what());
            return false;
        }
    }

    uint64_t total() const { return d_count; }

private:
    std::atomic<uint64_t> d_count = 0;
};

} // namespace gr::dsc

#endif
