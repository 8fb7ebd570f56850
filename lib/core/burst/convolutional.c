#include "burst/convolutional.h"

#include <math.h>

enum { STATES = 1 << DSC_CODE_MEMORY, OUTPUTS = 1 << DSC_GENERATORS };

/* Bit 0 taps the newest input. The first two are the best code of rate 1/2, and each three are a
 * good one of rate 1/3. */
static const unsigned generators[DSC_GENERATORS] = {0133, 0171, 0145, 0155, 0117, 0127};

static unsigned crc16(const uint8_t *bits, size_t count)
{
    unsigned crc = 0xffff;
    for (size_t i = 0; i < count; i++)
        crc = (crc << 1 ^ (crc >> 15 ^ bits[i] ? 0x1021 : 0)) & 0xffff;
    return crc;
}

static unsigned trailer_bit(unsigned crc, size_t place)
{
    return place < DSC_CRC_BITS ? crc >> (DSC_CRC_BITS - 1 - place) & 1 : 0;
}

static uint8_t outputs_of(unsigned recent)
{
    unsigned outputs = 0;
    for (int i = 0; i < DSC_GENERATORS; i++)
        outputs |= (unsigned)__builtin_parity(recent & generators[i]) << i;
    return (uint8_t)outputs;
}

void dsc_convolutional_encode(const uint8_t *bits, size_t count, uint8_t *outputs)
{
    const unsigned crc = crc16(bits, count);
    unsigned recent = 0;
    for (size_t step = 0; step < DSC_CODE_STEPS(count); step++) {
        recent = recent << 1 | (step < count ? bits[step] : trailer_bit(crc, step - count));
        outputs[step] = outputs_of(recent);
    }
}

static void score_outputs(const dsc_step_ratios *ratios, float scores[OUTPUTS])
{
    scores[0] = 0;
    for (unsigned i = 0; i < DSC_GENERATORS; i++)
        for (unsigned lower = 0; lower < 1U << i; lower++)
            scores[1U << i | lower] = scores[lower] + ratios->of_generator[i];
}

/* Bit s of a decision is the input that left the register on entering state s. */
static void find_decisions(const dsc_step_ratios *ratios, size_t steps, uint64_t *decisions)
{
    uint8_t outputs[2 * STATES];
    float metrics[STATES];
    for (unsigned recent = 0; recent < 2 * STATES; recent++) {
        outputs[recent] = outputs_of(recent);
        metrics[recent / 2] = recent < 2 ? 0 : -INFINITY;
    }
    for (size_t step = 0; step < steps; step++) {
        float scores[OUTPUTS];
        float paths[2 * STATES];
        score_outputs(&ratios[step], scores);
        for (unsigned recent = 0; recent < 2 * STATES; recent++)
            paths[recent] = metrics[recent / 2] + scores[outputs[recent]];
        decisions[step] = 0;
        for (unsigned state = 0; state < STATES; state++) {
            const bool one = paths[STATES + state] > paths[state];
            metrics[state] = paths[one * STATES + state];
            decisions[step] |= (uint64_t)one << state;
        }
    }
}

bool dsc_viterbi_decode(const dsc_step_ratios *ratios, size_t count, uint64_t *decisions,
                        uint8_t *bits)
{
    find_decisions(ratios, DSC_CODE_STEPS(count), decisions);
    unsigned state = 0;
    for (size_t step = DSC_CODE_STEPS(count); step-- > 0;) {
        bits[step] = state & 1;
        state = state >> 1 | (unsigned)(decisions[step] >> state & 1) << (DSC_CODE_MEMORY - 1);
    }
    const unsigned crc = crc16(bits, count);
    for (size_t i = 0; i < DSC_CRC_BITS; i++)
        if (bits[count + i] != trailer_bit(crc, i))
            return false;
    return true;
}
