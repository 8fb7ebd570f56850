// SPDX-License-Identifier: GPL-3.0-or-later
#include "support.h"

extern "C" {
#include "base/thread_pool.h"
}

#include <atomic>
#include <thread>

namespace
{

/* Each waits until all the workers have a task, so they can only pass side by side. */
struct meeting {
    size_t workers;
    std::atomic<size_t> arrived = 0;
    std::array<std::atomic<int>, DSC_MAX_THREADS> visits{};

    static void attend(void *context, size_t worker)
    {
        meeting &self = *static_cast<meeting *>(context);
        self.visits.at(worker)++;
        for (self.arrived++; self.arrived < self.workers;)
            std::this_thread::yield();
    }
};

size_t size_for(int threads, size_t frame_bits)
{
    size_t workers = 0;
    return dsc_thread_pool_size_for(threads, frame_bits, &workers) == DSC_OK ? workers : 0;
}

} // namespace

BOOST_AUTO_TEST_SUITE(thread_pool)

BOOST_AUTO_TEST_CASE(every_worker_takes_a_task_and_each_task_runs_once)
{
    for (const size_t workers : {1, 2, 5}) {
        meeting all{workers};
        std::vector<dsc_task> tasks(workers, {meeting::attend, &all});
        const auto thread_pool = make(dsc_thread_pool_create, dsc_thread_pool_destroy, workers);
        for (dsc_task &task : tasks)
            dsc_thread_pool_submit(thread_pool.get(), &task);
        for (size_t i = workers; i-- > 0;)
            dsc_thread_pool_wait(thread_pool.get(), &tasks[i]);
        for (size_t i = 0; i < workers; i++) {
            BOOST_TEST(dsc_thread_pool_has_done(thread_pool.get(), &tasks[i]));
            BOOST_TEST(all.visits.at(i) == 1);
        }
    }
}

BOOST_AUTO_TEST_CASE(long_frames_get_fewer_workers)
{
    BOOST_TEST(size_for(64, 12000) == 64U);
    BOOST_TEST(size_for(64, 1000000) == 2U);
    BOOST_TEST(size_for(0, 12000) >= 1U);
    BOOST_TEST(size_for(0, 12000) <= 8U);
    BOOST_TEST(size_for(65, 12000) == 0U);
    BOOST_TEST(size_for(-1, 12000) == 0U);
}

BOOST_AUTO_TEST_SUITE_END()
