// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/dsc/punctured_mapper.h>

#include "blocks/base/core_calls.h"

namespace gr::dsc
{
namespace
{

class punctured_mapper_impl : public punctured_mapper
{
public:
    explicit punctured_mapper_impl(code::sptr code)
        : gr::sync_decimator("dsc_punctured_mapper", io_signature::make(1, 1, 1),
                             io_signature::make(1, 1, sizeof(gr_complex)),
                             dsc_code_frame_labels(code->core()) / code->frame_symbols()),
          d_code(std::move(code))
    {
    }

    int work(int count, gr_vector_const_void_star &inputs, gr_vector_void_star &outputs) override
    {
        const dsc_status status =
            dsc_code_map(d_code->core(), static_cast<const uint8_t *>(inputs[0]), count,
                         static_cast<dsc_complex *>(outputs[0]));
        if (status != DSC_OK && !std::exchange(d_warned, true))
            d_logger->error("{}; such labels are sent as 0", dsc_error_message());
        return count;
    }

private:
    code::sptr d_code;
    bool d_warned = false;
};

} // namespace

punctured_mapper::sptr punctured_mapper::make(const code::sptr &code)
{
    return gnuradio::make_block_sptr<punctured_mapper_impl>(required(code));
}

} // namespace gr::dsc
