// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/coding/decoding_queue.h"

namespace gr::dsc
{

decoding_queue::decoding_queue(const code::sptr &code, const dsc_decoder_settings &settings,
                               int threads, const received_frame &like)
    : d_code(code)
{
    size_t workers = 1;
    check(dsc_thread_pool_size_for(threads, code->frame_bits(), &workers));
    const auto make = like.holds_llrs() ? dsc_decoder_create_for_llrs : dsc_decoder_create;
    for (size_t i = 0; i < workers; i++)
        d_decoders.emplace_back(create(make, dsc_decoder_destroy, code->core(), &settings),
                                settings);
    /* The block's own thread decodes too, and meanwhile the others need frames in reserve. */
    d_jobs.resize(4 * workers - 3);
    for (job &each : d_jobs) {
        each.queue = this;
        each.task = {decode, &each, nullptr, false};
        each.received = like;
        each.result.bits.resize(code->frame_bits());
        each.bits_if_padded.resize(code->frame_bits());
    }
    d_thread_pool = create(dsc_thread_pool_create, dsc_thread_pool_destroy, workers);
}

bool decoding_queue::oldest_is_done() const
{
    return !empty() && dsc_thread_pool_has_done(d_thread_pool.get(), &d_jobs[d_oldest].task);
}

template <typename Item>
static const Item *copied(const Item *items, size_t count, std::vector<Item> &home)
{
    if (!items)
        return nullptr;
    home.assign(items, items + count);
    return home.data();
}

void decoding_queue::push(uint64_t frame, received_frame &received, const dsc_reception &reception,
                          bool may_be_padded, bool with_posterior)
{
    job &next = d_jobs[(d_oldest + d_count++) % d_jobs.size()];
    received.trade_memory(next.received);
    next.reception = reception;
    next.reception.side_bits = copied(reception.side_bits, reception.side_count, next.side_bits);
    next.reception.side_soft = copied(reception.side_soft, reception.side_count, next.side_soft);
    next.may_be_padded = may_be_padded;
    next.result.posterior.resize(with_posterior ? d_code->frame_bits() : 0);
    next.posterior_if_padded.resize(next.result.posterior.size());
    next.changes = d_changes;
    next.result.frame = frame;
    next.result.count = d_code->frame_bits() - reception.padding;
    next.result.side_count = std::min(reception.side_count, next.result.count);
    dsc_thread_pool_submit(d_thread_pool.get(), &next.task);
}

const decoding_queue::decoded &decoding_queue::pop()
{
    job &oldest = d_jobs[d_oldest];
    dsc_thread_pool_wait(d_thread_pool.get(), &oldest.task);
    if (d_oldest_is_stale) {
        dsc_thread_pool_submit(d_thread_pool.get(), &oldest.task);
        dsc_thread_pool_wait(d_thread_pool.get(), &oldest.task);
    }
    d_oldest = (d_oldest + 1) % d_jobs.size();
    d_oldest_is_stale = --d_count > 0 && d_jobs[d_oldest].changes != d_changes;
    return oldest.result;
}

static float *unless_empty(std::vector<float> &values)
{
    return values.empty() ? nullptr : values.data();
}

void decoding_queue::decode(void *context, size_t worker)
{
    job &self = *static_cast<job *>(context);
    decoder &own = self.queue->d_decoders[worker];
    decoded &result = self.result;
    own.call(dsc_decoder_decode_soft, &self.reception, result.bits.data(),
             unless_empty(result.posterior), &result.report);

    const size_t side_count = self.reception.side_count;
    if (result.report.crc_ok || !self.may_be_padded || side_count == 0 ||
        side_count >= result.bits.size())
        return;
    dsc_reception padded = self.reception;
    padded.padding = result.bits.size() - side_count;
    dsc_report if_padded{};
    own.call(dsc_decoder_decode_soft, &padded, self.bits_if_padded.data(),
             unless_empty(self.posterior_if_padded), &if_padded);
    if (if_padded.crc_ok) {
        result.bits.swap(self.bits_if_padded);
        result.posterior.swap(self.posterior_if_padded);
        result.report = if_padded;
    }
}

} // namespace gr::dsc
