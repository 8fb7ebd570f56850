// SPDX-License-Identifier: GPL-3.0-or-later
/* The base of the decoders of one stream in one code, whose input is symbols or LLRs. A second
 * output, if there is one, gets the posterior LLRs. */
#ifndef DSC_BLOCKS_DECODING_BLOCK_H
#define DSC_BLOCKS_DECODING_BLOCK_H

#include "blocks/base/dictionary.h"
#include "blocks/coding/decoding_queue.h"
#include "blocks/coding/frame_aligner.h"
#include "blocks/coding/receiving_block.h"

namespace gr::dsc
{

class decoding_block : public receiving_block
{
public:
    static dsc_decoder_settings settings_for(const code::sptr &code,
                                             std::optional<double> crossover,
                                             std::optional<int> iterations, bool early_stop,
                                             bool fixed_point);

protected:
    decoding_block(const code::sptr &code, frame_items items, const dsc_decoder_settings &settings,
                   bool soft_side, int threads);

    void change_crossover(std::optional<double> crossover);
    void change_noise_power(std::optional<double> noise_power);
    void change_iterations(std::optional<int> iterations);

private:
    void begin_run() override;
    void read_tag(int stream, const dictionary &tag) override;
    int needs() override;
    clock::duration batch_time() const override { return std::chrono::milliseconds(1); }
    void next_frame() override;

    bool can_queue_frame();
    void queue_frame();
    void deliver_frame();

    const pmt::pmt_t d_report_port = pmt::intern("report");
    code::sptr d_code;
    dictionary d_code_entries; /* of each report */
    decoding_queue d_queue;
    frame_aligner d_aligner{d_code};
};

} // namespace gr::dsc

#endif
