// SPDX-License-Identifier: GPL-3.0-or-later
/* A first-in, first-out queue of stream items, of fixed capacity. */
#ifndef DSC_BLOCKS_RING_H
#define DSC_BLOCKS_RING_H

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

namespace gr::dsc
{

class ring
{
public:
    ring(size_t capacity, size_t item_size)
        : d_bytes(capacity * item_size), d_capacity(capacity), d_item_size(item_size)
    {
    }

    size_t size() const { return d_size; }
    size_t room() const { return d_capacity - d_size; }
    bool empty() const { return d_size == 0; }

    /* Takes as many as fit, and returns that number. */
    size_t push(const void *items, size_t count)
    {
        count = std::min(count, room());
        const size_t tail = (d_head + d_size) % d_capacity;
        const size_t before_wrap = std::min(count, d_capacity - tail);
        const auto *bytes = static_cast<const uint8_t *>(items);
        std::copy_n(bytes, before_wrap * d_item_size, &d_bytes[tail * d_item_size]);
        std::copy_n(bytes + before_wrap * d_item_size, (count - before_wrap) * d_item_size,
                    d_bytes.data());
        d_size += count;
        return count;
    }

    /* Frames stay in one piece if the capacity is a multiple of their size. */
    const void *at(size_t index) const
    {
        return &d_bytes[(d_head + index) % d_capacity * d_item_size];
    }
    const void *front() const { return at(0); }
    size_t contiguous() const { return std::min(d_size, d_capacity - d_head); }

    void clear() { pop(d_size); }

    void pop(size_t count)
    {
        d_size -= std::min(count, d_size);
        d_head = empty() ? 0 : (d_head + count) % d_capacity;
    }

    /* As pop(), and keeps frames in one piece although `count` is not a whole one. */
    void pop_and_realign(size_t count)
    {
        pop(count);
        std::rotate(d_bytes.begin(), d_bytes.begin() + d_head * d_item_size, d_bytes.end());
        d_head = 0;
    }

private:
    std::vector<uint8_t> d_bytes;
    size_t d_capacity;
    size_t d_item_size;
    size_t d_head = 0;
    size_t d_size = 0;
};

} // namespace gr::dsc

#endif
