/* SPDX-License-Identifier: GPL-3.0-or-later */
#include <gnuradio/dsc/core/encoder.h>

#include "base/fail.h"
#include "codes/scheme.h"

struct dsc_encoder {
    dsc_pool pool;
    const dsc_code *code;
    dsc_word *plain; /* and then the scheme's scratch */
    dsc_word *slots;
};

dsc_status dsc_encoder_create(const dsc_code *code, dsc_encoder **encoder)
{
    dsc_encoder made = {.code = code};
    made.plain =
        DSC_TAKE(&made.pool, dsc_word, (code->layout.slots + code->symbol_rows) * DSC_LANES / 2);
    made.slots = DSC_TAKE(&made.pool, dsc_word, code->layout.slots);
    dsc_encoder *home = DSC_TAKE(&made.pool, dsc_encoder, 1);
    if (made.pool.exhausted) {
        dsc_pool_release(made.pool);
        return dsc_pool_status(&made.pool);
    }
    *home = made;
    *encoder = home;
    return DSC_OK;
}

void dsc_encoder_destroy(dsc_encoder *encoder)
{
    if (encoder)
        dsc_pool_release(encoder->pool);
}

dsc_status dsc_encoder_encode(dsc_encoder *encoder, const uint8_t *bits, size_t count,
                              uint8_t *labels)
{
    const dsc_code *code = encoder->code;
    DSC_TRY(dsc_check_range("count", (double)count, 0, (double)code->frame_bits));
    dsc_frame_assemble(&code->layout, bits, count, encoder->plain, encoder->slots);
    code->scheme->encode(code, encoder->slots, encoder->plain, labels);
    return DSC_OK;
}
