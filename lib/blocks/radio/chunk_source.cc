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
    d_chunk.resize(FIRST_BURST_SAMPLES);
}

void burst_source::begin_chunk(size_t count)
{
    tag_burst(*detail(), count, d_length_tag);
}

void tag_burst(gr::block_detail &block, size_t count, const std::string &length_tag)
{
    const auto add = [&](size_t place, const std::string &key, const pmt::pmt_t &value) {
        tag_t tag;
        tag.offset = block.nitems_written(0) + place;
        tag.key = pmt::intern(key);
        tag.value = value;
        block.add_item_tag(0, tag);
    };
    add(0, "tx_sob", pmt::PMT_T);
    add(count - 1, "tx_eob", pmt::PMT_T);
    if (!length_tag.empty())
        add(0, length_tag, pmt::from_long(static_cast<long>(count)));
}

} // namespace gr::dsc
