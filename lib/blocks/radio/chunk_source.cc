// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/radio/chunk_source.h"

namespace gr::dsc
{

chunk_source::chunk_source(const std::string &name, supplier next)
    : sync_block(name, io_signature::make(0, 0, 0), io_signature::make(1, 1, sizeof(gr_complex))),
      d_next(std::move(next))
{
    set_log_level("warn");          /* or the next call logs itself */
    set_min_output_buffer(1 << 17); /* so that a usual burst leaves in a few calls */
    set_blkd_input_timer_value(0);  /* or a source that gave nothing rests for 250 ms */
}

int chunk_source::work(int room, gr_vector_const_void_star &, gr_vector_void_star &out)
{
    if (d_sent == d_chunk.size()) {
        std::optional<samples> next = d_next();
        if (!next)
            return WORK_DONE;
        d_chunk = std::move(*next);
        d_sent = 0;
    }
    if (d_sent == 0 && !d_chunk.empty())
        begin_chunk(d_chunk.size());
    const size_t count = std::min<size_t>(room, d_chunk.size() - d_sent);
    std::copy_n(d_chunk.data() + d_sent, count, static_cast<gr_complex *>(out[0]));
    d_sent += count;
    return static_cast<int>(count);
}

burst_source::burst_source(supplier next, std::string length_tag)
    : chunk_source("dsc_burst_source", std::move(next)), d_length_tag(std::move(length_tag))
{
    /* A USRP Sink keys its transmitter when it starts, and only the end of a burst lets it go. So a
     * short, silent burst comes first. */
    d_chunk.resize(16);
}

void burst_source::begin_chunk(size_t count)
{
    const uint64_t first = nitems_written(0);
    add_item_tag(0, first, pmt::intern("tx_sob"), pmt::PMT_T);
    add_item_tag(0, first + count - 1, pmt::intern("tx_eob"), pmt::PMT_T);
    if (!d_length_tag.empty())
        add_item_tag(0, first, pmt::intern(d_length_tag), pmt::from_long(static_cast<long>(count)));
}

} // namespace gr::dsc
