#include "burst/header_code.h"

#include <math.h>
#include <string.h>

enum { CRC_BITS = 16, MEMORY = 6, STATES = 1 << MEMORY, RATE = 3 };
enum { STEPS = DSC_HEADER_BITS + CRC_BITS + MEMORY }; /* whose very last coded bit is not sent */

/* Bit 0 taps the newest input. */
static const unsigned generators[2][RATE] = {{0155, 0117, 0127}, {0133, 0171, 0145}};

static unsigned crc16(const uint8_t *bits)
{
    unsigned crc = 0xffff;
    for (int i = 0; i < DSC_HEADER_BITS; i++)
        crc = (crc << 1 ^ (crc >> 15 ^ bits[i] ? 0x1021 : 0)) & 0xffff;
    return crc;
}

static unsigned outputs_of(unsigned recent, int beacon)
{
    unsigned outputs = 0;
    for (int i = 0; i < RATE; i++)
        outputs |= (unsigned)__builtin_parity(recent & generators[beacon][i]) << i;
    return outputs;
}

static void append_crc(const dsc_header_word *word, uint8_t inputs[STEPS])
{
    const unsigned crc = crc16(word->bits);
    memset(inputs, 0, STEPS);
    memcpy(inputs, word->bits, DSC_HEADER_BITS);
    for (int i = 0; i < CRC_BITS; i++)
        inputs[DSC_HEADER_BITS + i] = crc >> (CRC_BITS - 1 - i) & 1;
}

void dsc_header_encode(const dsc_header_word *word, int beacon, uint8_t *coded)
{
    uint8_t inputs[STEPS];
    append_crc(word, inputs);
    unsigned recent = 0;
    for (int i = 0; i < DSC_BEACON_BITS; i++) {
        if (i % RATE == 0)
            recent = recent << 1 | inputs[i / RATE];
        coded[i] = outputs_of(recent, beacon) >> i % RATE & 1;
    }
}

static void score_outputs(const float *ratios, int step, float scores[1 << RATE])
{
    for (unsigned outputs = 0; outputs < 1 << RATE; outputs++) {
        scores[outputs] = 0;
        for (int i = 0; ratios && i < RATE && step * RATE + i < DSC_BEACON_BITS; i++)
            scores[outputs] += outputs >> i & 1 ? ratios[step * RATE + i] : 0;
    }
}

/* Viterbi's algorithm. Bit s of a decision is the input that left the register on entering s. */
static void find_decisions(const float *first, const float *second, uint64_t decisions[STEPS])
{
    uint8_t outputs[2][2 * STATES];
    float metrics[STATES];
    for (unsigned recent = 0; recent < 2 * STATES; recent++) {
        outputs[0][recent] = (uint8_t)outputs_of(recent, 0);
        outputs[1][recent] = (uint8_t)outputs_of(recent, 1);
        metrics[recent / 2] = recent < 2 ? 0 : -INFINITY;
    }
    for (int step = 0; step < STEPS; step++) {
        float scores[2][1 << RATE];
        float paths[2 * STATES];
        score_outputs(first, step, scores[0]);
        score_outputs(second, step, scores[1]);
        for (unsigned recent = 0; recent < 2 * STATES; recent++)
            paths[recent] =
                metrics[recent / 2] + scores[0][outputs[0][recent]] + scores[1][outputs[1][recent]];
        decisions[step] = 0;
        for (unsigned state = 0; state < STATES; state++) {
            const bool one = paths[STATES + state] > paths[state];
            metrics[state] = paths[one * STATES + state];
            decisions[step] |= (uint64_t)one << state;
        }
    }
}

bool dsc_header_decode(const float *first, const float *second, dsc_header_word *word)
{
    uint64_t decisions[STEPS];
    find_decisions(first, second, decisions);

    uint8_t inputs[STEPS];
    unsigned state = 0;
    for (int step = STEPS - 1; step >= 0; step--) {
        inputs[step] = state & 1;
        state = state >> 1 | (unsigned)(decisions[step] >> state & 1) << (MEMORY - 1);
    }
    memcpy(word->bits, inputs, DSC_HEADER_BITS);
    uint8_t expected[STEPS];
    append_crc(word, expected);
    return memcmp(inputs, expected, STEPS) == 0;
}
