// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of the adaptive link's receivers. It takes transmissions and answers them, and leaves to
 * the block where a frame's side information comes from and what becomes of its bits. */
#ifndef DSC_BLOCKS_LINK_RECEIVING_BLOCK_H
#define DSC_BLOCKS_LINK_RECEIVING_BLOCK_H

#include "blocks/coding/receiving_block.h"
#include "blocks/link/link_messages.h"
#include "blocks/link/shared_selector.h"
#include "broadcast/receiver.h"

namespace gr::dsc
{

struct link_settings {
    long frame_bits;
    std::string scheme;
    std::optional<std::string> modulation;
    bool exact_side, fixed_point;
};

class link_receiving_block : public receiving_block
{
protected:
    link_receiving_block(const link_settings &link, const selection &selection, side_input side);

    /* SIDE until the side information of `frame` has come or never will, and then NOTHING. */
    virtual int needs_side(uint64_t frame) const = 0;
    /* Gives the receiver the announced transmission, with its side information. The lock is held.
     */
    virtual void take(const dsc_header &header, dsc_reception &reception, dsc_report &report,
                      dsc_feedback &feedback) = 0;
    /* Called when a further run has replaced the receiver. */
    virtual void on_new_receiver() {}
    /* Called when a frame is ready, or the block holds_output() at the end. */
    virtual void deliver() = 0;
    virtual bool holds_output() const { return false; }

    dsc_delivery take_delivery(const dsc_reception &side);
    counter_map link_counters() const;

    const link_settings &link() const { return d_link->settings; }
    /* Its lock covers the receiver too. */
    shared_selector &selector() const { return d_link->selector; }
    dsc_receiver *receiver() const { return d_link->receiver.get(); }
    const dsc_receiver_counts &counts() const { return *dsc_receiver_counts_of(receiver()); }

private:
    /* Made before the block, whose buffers are sized from the receiver. */
    struct link_end {
        link_end(const link_settings &link, const selection &selection);
        owned<dsc_receiver> make_receiver() const;

        const link_settings settings;
        const dsc_link_scheme scheme;
        shared_selector selector;
        owned<dsc_receiver> receiver;
    };

    link_receiving_block(std::unique_ptr<link_end> link, side_input side);
    bool is_ready() const { return dsc_receiver_is_ready(receiver()); }
    void begin_run() final;
    void announce(const dictionary &tag);
    void read_tag(int stream, const dictionary &tag) final;
    int needs() final;
    void next_frame() final;
    void await_tag();
    void skip_untagged();
    void decode(dsc_header header);

    const std::unique_ptr<link_end> d_link;
    const pmt::pmt_t d_feedback_port = pmt::intern("feedback");
    const pmt::pmt_t d_report_port = pmt::intern("report");
    std::optional<dsc_header> d_header; /* of the transmission being collected */
    uint64_t d_skipped_symbols = 0;
    std::optional<uint64_t> d_run; /* the transmitter's, where its tags come through */
    uint64_t d_stream = 0;         /* as a burst_receiver counts them */
    bool d_gave_up = false;
    bool d_has_run = false;
    malformed_count d_malformed;
};

} // namespace gr::dsc

#endif
