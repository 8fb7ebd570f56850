// SPDX-License-Identifier: GPL-3.0-or-later
/* The linker sends the core's allocations through the wrappers here. */
#include "support.h"

namespace
{

struct {
    size_t calls = 0;
    size_t failing_call = SIZE_MAX;

    bool grants() { return calls++ != failing_call; }
} heap;

} // namespace

// NOLINTBEGIN(bugprone-reserved-identifier): the linker's names
extern "C" {
void *__real_aligned_alloc(size_t alignment, size_t size);
void *__real_malloc(size_t size);
void *__real_calloc(size_t count, size_t size);

void *__wrap_aligned_alloc(size_t alignment, size_t size)
{
    return heap.grants() ? __real_aligned_alloc(alignment, size) : nullptr;
}

void *__wrap_malloc(size_t size)
{
    return heap.grants() ? __real_malloc(size) : nullptr;
}

void *__wrap_calloc(size_t count, size_t size)
{
    return heap.grants() ? __real_calloc(count, size) : nullptr;
}
}
// NOLINTEND(bugprone-reserved-identifier)

BOOST_AUTO_TEST_SUITE(memory)

BOOST_AUTO_TEST_CASE(frames_allocate_nothing)
{
    const auto code = make_dsttcm(2, 2000);
    const dsc_simulation simulation{0.1, {DSC_RAYLEIGH, 8}, dsc_decoder_defaults(code.get())};
    const auto calls_for = [&](uint64_t frames) {
        const size_t before = heap.calls;
        dsc_tally tally;
        BOOST_TEST(dsc_simulate(code.get(), &simulation, 0, frames, &tally) == DSC_OK);
        return heap.calls - before;
    };
    BOOST_TEST(calls_for(0) > 0U);
    BOOST_TEST(calls_for(0) == calls_for(20));
}

BOOST_AUTO_TEST_CASE(any_allocation_may_fail)
{
    const dsc_dsttcm_settings settings{2, 500, true};
    dsc_status status = DSC_NO_MEMORY;
    size_t failures = 0;
    for (; status == DSC_NO_MEMORY; failures++) {
        heap.failing_call = heap.calls + failures;
        dsc_code *code = nullptr;
        status = dsc_dsttcm_create(&settings, &code);
        if (status == DSC_OK) {
            const dsc_simulation simulation{0.1, {DSC_AWGN, 8}, dsc_decoder_defaults(code)};
            dsc_tally tally;
            status = dsc_simulate(code, &simulation, 0, 1, &tally);
        }
        dsc_code_destroy(code);
    }
    BOOST_TEST(heap.calls <= std::exchange(heap.failing_call, SIZE_MAX));
    BOOST_TEST(status == DSC_OK);
    BOOST_TEST(failures > 20U);
}

BOOST_AUTO_TEST_SUITE_END()
