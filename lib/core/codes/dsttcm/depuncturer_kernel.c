/* SPDX-License-Identifier: GPL-3.0-or-later */
#include "base/fixed_point.h"
#include "codes/dsttcm/depuncturer.h"
#include "trellis/map.h"

#include <string.h>

/* The likelihoods of a 0 and a 1, of which the greater is 1. */
static void read_bit(const dsc_soft_buffer *heard, uint32_t place, dsc_row of_value[2])
{
    for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH) {
        const dsc_vec lr =
            heard->is_heard[place] ? dsc_load(heard->lr[place].lane + lane) : dsc_splat(1);
        dsc_store(of_value[0].lane + lane, dsc_min(lr, dsc_splat(1)));
        dsc_store(of_value[1].lane + lane, dsc_min(1 / lr, dsc_splat(1)));
    }
}

static void multiply(const dsc_row *a, const dsc_row *b, dsc_row *product)
{
    for (unsigned lane = 0; lane < DSC_LANES; lane += DSC_WIDTH)
        dsc_store(product->lane + lane, dsc_max(dsc_load(a->lane + lane) * dsc_load(b->lane + lane),
                                                dsc_splat(DSC_LEAST_EXTRINSIC)));
}

static void depuncture(const dsc_soft_buffer *heard, dsc_row_kind parity, unsigned points,
                       dsc_row *likelihoods, dsc_fixed_row *logs)
{
    const dsc_nested_pattern *pattern = heard->sequence.structure;
    for (size_t row = 0; row < pattern->rows; row++) {
        const uint32_t of_parity = pattern->place[parity][row];
        const uint32_t of_data = pattern->place[DSC_SYSTEMATIC][row];
        if (!likelihoods && !heard->is_heard[of_parity] &&
            (points == 2 || !heard->is_heard[of_data])) {
            memset(logs + row * points, 0, points * sizeof *logs);
            continue;
        }
        dsc_row room[4];
        dsc_row *own = likelihoods ? likelihoods + row * points : room;
        read_bit(heard, of_parity, own);
        if (points == 4) {
            dsc_row data[2];
            read_bit(heard, of_data, data);
            for (unsigned label = 4; label-- > 0;)
                multiply(&own[label % 2], &data[label / 2], &own[label]);
        }
        DSC_FOR_EACH_FIXED(lane, apart, likelihoods ? 0 : points)
        dsc_fixed_store((int16_t *)(logs + row * points) + lane, apart,
                        dsc_load_log((const float *)own + lane, apart));
    }
}

const dsc_depuncturer_kernels DSC_KERNEL(dsc_depuncturer) = {depuncture};
