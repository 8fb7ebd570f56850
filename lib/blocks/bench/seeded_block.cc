// SPDX-License-Identifier: GPL-3.0-or-later
#include "blocks/bench/seeded_block.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>

#include <map>
#include <set>

namespace gr::dsc
{
namespace
{

using blocks_by_age = std::map<long, block_sptr>;

template <typename Link>
void add_joined(const Link &link, blocks_by_age &found)
{
    block_sptr block;
    try {
        block = link->link();
    } catch (const std::bad_weak_ptr &) { /* it was disconnected, and has gone */
        return;
    }
    const block_detail_sptr detail = block->detail();
    if (!detail || !found.emplace(block->unique_id(), block).second)
        return;
    for (int port = 0; port < detail->ninputs(); port++)
        add_joined(detail->input(port)->buffer(), found);
    for (int port = 0; port < detail->noutputs(); port++)
        for (size_t i = 0; i < detail->output(port)->nreaders(); i++)
            add_joined(detail->output(port)->reader(i), found);
}

} // namespace

uint64_t seeded_block::seed_for_run()
{
    blocks_by_age joined;
    add_joined(detail()->output(0), joined);
    std::multiset<int64_t> taken;
    int unseeded_before = 0;
    for (const auto &[age, block] : joined) {
        const auto *other = dynamic_cast<const seeded_block *>(block.get());
        if (!other || other->name() != name())
            continue;
        if (other->d_given)
            taken.insert(*other->d_given);
        else if (age < unique_id())
            unseeded_before++;
    }
    if (d_given && taken.count(*d_given) > 1)
        d_logger->warn("another was given the seed {} too, so both draw the same numbers",
                       *d_given);
    int64_t free = 0;
    while (taken.count(free) > 0 || unseeded_before-- > 0)
        free++;
    return static_cast<uint64_t>(d_given.value_or(free));
}

} // namespace gr::dsc
