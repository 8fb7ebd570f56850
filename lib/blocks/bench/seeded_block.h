/* SPDX-License-Identifier: GPL-3.0-or-later */
/* The seed of a block that draws random numbers. Two channels or sources that drew alike would
 * spoil an experiment, so one that is given no seed takes its own. */
#ifndef DSC_BLOCKS_SEEDED_BLOCK_H
#define DSC_BLOCKS_SEEDED_BLOCK_H

#include <gnuradio/sync_block.h>

#include <optional>

namespace gr::dsc
{

class seeded_block : virtual public gr::sync_block
{
protected:
    explicit seeded_block(std::optional<int64_t> seed) : d_given(seed) {}

    /* For start(). Among the blocks of one kind that streams join, those without a seed take the
     * free ones from 0 on, in the order in which they were made. So each run is like the last. */
    uint64_t seed_for_run();

private:
    const std::optional<int64_t> d_given;
};

} // namespace gr::dsc

#endif
