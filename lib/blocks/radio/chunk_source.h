// SPDX-License-Identifier: GPL-3.0-or-later
/* Sources that get their samples from a function, a chunk at a time. */
#ifndef DSC_BLOCKS_CHUNK_SOURCE_H
#define DSC_BLOCKS_CHUNK_SOURCE_H

#include <gnuradio/block_detail.h>
#include <gnuradio/dsc/core/status.h>
#include <gnuradio/sync_block.h>

#include <functional>
#include <optional>

namespace gr::dsc
{

class DSC_EXPORT chunk_source : public gr::sync_block
{
public:
    using samples = std::vector<gr_complex>;
    /* Gives an empty chunk if it has none after a short wait, and nothing at the end. */
    using supplier = std::function<std::optional<samples>()>;

    chunk_source(const std::string &name, supplier next);
    int work(int room, gr_vector_const_void_star &, gr_vector_void_star &out) override;

protected:
    virtual void begin_chunk(size_t) {}
    samples d_chunk;

private:
    const supplier d_next;
    size_t d_sent = 0;
};

/* A USRP Sink keys its transmitter when it starts, and only the end of a burst lets it go. So a
 * silent burst of this length comes first. */
constexpr size_t FIRST_BURST_SAMPLES = 16;

/* Tags the next items of a block's first output as a USRP Sink wants a burst, and as a Soapy Sink
 * does with `length_tag`. */
void tag_burst(gr::block_detail &block, size_t count, const std::string &length_tag);

/* Each chunk is such a burst. */
class DSC_EXPORT burst_source : public chunk_source
{
public:
    burst_source(supplier next, std::string length_tag);

private:
    void begin_chunk(size_t count) override;
    const std::string d_length_tag;
};

} // namespace gr::dsc

#endif
