// SPDX-License-Identifier: GPL-3.0-or-later
/* Batches, a receiver that keeps listening, and one that resumes, all on faulty air. */
#include "link_pair.h"

#include <cstdio>

namespace
{

constexpr int FILES = 5;

memory_batch batch_for(faulty_air &air)
{
    memory_batch made;
    for (int i = 0; i < FILES; i++) {
        const file one("in/" + std::to_string(i), air, air.random(), 16 * (1 + air.random() % 20));
        const int refusals = air.random() % 4 == 0 ? static_cast<int>(air.random() % 12) : 0;
        made.files.push_back({one.offer, one.content, true, refusals});
    }
    return made;
}

party &add_receiver(faulty_air &air, bool keeps_listening, int resume_file = -1, bytes side = {})
{
    dsc_station_settings settings = air.settings();
    settings.keeps_listening = keeps_listening;
    memory_store store{std::move(side)};
    store.takes_several = true;
    store.resume_file = resume_file;
    return air.add(settings, store);
}

/* Returns how many files the sender was told had arrived, and checks that they have. */
int count_arrivals(const party &sender, const std::vector<const party *> &receivers)
{
    int arrived = 0;
    for (size_t i = 0; i < sender.batch.causes.size(); i++) {
        const memory_batch::member &sent = sender.batch.files[i];
        bool is_there = false;
        for (const party *receiver : receivers) {
            const auto found = receiver->store.committed.find(sent.offer.name);
            is_there |= found != receiver->store.committed.end();
            BOOST_TEST((found == receiver->store.committed.end() || found->second == sent.content));
        }
        arrived += sender.batch.causes[i].empty();
        BOOST_TEST((is_there || !sender.batch.causes[i].empty()));
    }
    BOOST_TEST(sender.has_succeeded() == (arrived == FILES));
    return arrived;
}

template <typename Scenario>
void for_each_seed(faulty_air::faults faults, Scenario scenario)
{
    for (uint64_t seed = 0; seed < runs(); seed++) {
        BOOST_TEST_CONTEXT("seed " << seed)
        {
            faulty_air air(seed, faults, seed % 3 ? DSC_SIMULATED_KEY : DSC_NO_KEY);
            scenario(air);
        }
    }
}

void run_for_some_packets(faulty_air &air, uint64_t most, const party *or_end_of = nullptr)
{
    uint64_t left = 1 + air.random() % most;
    air.meddle = [&](owned_packet &) { return left -= left > 0, true; };
    air.run_until([&] { return left == 0 || (or_end_of && or_end_of->has_ended()); });
    air.meddle = [](owned_packet &) { return true; };
}

struct resume_file {
    const std::unique_ptr<FILE, int (*)(FILE *)> file{tmpfile(), fclose};
    const int descriptor = fileno(file.get());

    off_t size() const { return lseek(descriptor, 0, SEEK_END); }
};

} // namespace

BOOST_AUTO_TEST_SUITE(service)

BOOST_AUTO_TEST_CASE(a_batch_needs_one_hello_on_clear_air)
{
    for_each_seed({}, [](faulty_air &air) {
        int hellos = 0;
        air.meddle = [&](owned_packet &packet) {
            return hellos += packet.header.kind == DSC_HELLO, true;
        };
        const party &sender = air.add(air.settings(), batch_for(air));
        const party &receiver = add_receiver(air, false);
        air.run();
        BOOST_TEST(count_arrivals(sender, {&receiver}) == FILES);
        BOOST_TEST(receiver.has_succeeded());
        BOOST_TEST(receiver.store.causes == std::vector<std::string>(FILES));
        BOOST_TEST(hellos == 1);
    });
}

BOOST_AUTO_TEST_CASE(each_file_of_a_batch_arrives_once_despite_loss_and_replays)
{
    for_each_seed(MILD, [](faulty_air &air) {
        const party &sender = air.add(air.settings(), batch_for(air));
        const party &receiver = add_receiver(air, false);
        air.run();
        BOOST_TEST(count_arrivals(sender, {&receiver}) >=
                   FILES - 1); /* if every last ACK is lost */
        BOOST_TEST(receiver.has_succeeded());
        BOOST_TEST(receiver.store.commits == FILES);
    });
}

BOOST_AUTO_TEST_CASE(a_file_that_fails_is_named_at_both_ends_and_the_rest_arrive)
{
    for_each_seed({}, [](faulty_air &air) {
        memory_batch files = batch_for(air);
        const size_t bad = air.random() % FILES;
        const uint64_t fault = air.random() % 3;
        files.files[bad].is_readable = fault != 0;
        files.files[bad].offer = offer_of("bad", 40000, DSC_INCREMENTAL_LINK, 0);
        files.files[bad].content.resize(40000);
        party &sender = air.add(air.settings(), files);
        party &receiver = add_receiver(air, false);
        receiver.store.largest = fault == 1 ? 1000 : 100000;
        air.run_until([&] { return receiver.store.name == "bad"; });
        sender.batch.files[bad].content[0] ^= 1;
        air.run();
        BOOST_TEST(count_arrivals(sender, {&receiver}) == FILES - 1);
        BOOST_TEST(sender.batch.causes[bad].find(
                       std::array{"not sent", "refused", "changed"}[fault]) != std::string::npos);
        BOOST_TEST(sender.cause() == "1 of 5 files did not arrive");
        BOOST_TEST(receiver.cause() == sender.cause());
    });
}

BOOST_AUTO_TEST_CASE(a_store_for_one_file_refuses_a_batch_at_once)
{
    faulty_air air(1, {});
    const party &sender = air.add(air.settings(), batch_for(air));
    const party &receiver = air.add(air.settings(), bytes{});
    air.run();
    BOOST_TEST(receiver.store.opens == 0);
    BOOST_TEST(sender.cause() == dsc_outcome_cause(DSC_ONE_FILE_ONLY));
    BOOST_TEST(receiver.cause() == sender.cause());
}

BOOST_AUTO_TEST_CASE(a_batch_survives_a_restart_of_either_end)
{
    for_each_seed({}, [](faulty_air &air) {
        const memory_batch files = batch_for(air);
        const party *sender = &air.add(air.settings(), files);
        std::vector<const party *> receivers = {&add_receiver(air, false)};
        run_for_some_packets(air, 20);
        const bool is_sender_killed = air.random() % 2;
        air.kill(is_sender_killed ? *sender : *receivers[0]);
        if (is_sender_killed)
            sender = &air.add(air.settings(), files);
        else
            receivers.push_back(&add_receiver(air, false));
        air.run();
        BOOST_TEST(count_arrivals(*sender, receivers) == FILES);
        BOOST_TEST(receivers.back()->has_succeeded());
    });
}

BOOST_AUTO_TEST_CASE(another_batch_does_not_make_up_for_a_broken_one)
{
    faulty_air air(3, {});
    const party &first = air.add(air.settings(), batch_for(air));
    const party &receiver = add_receiver(air, false);
    air.run_until([&] { return receiver.store.commits == 1; });
    air.kill(first);
    const party &second = air.add(air.settings(), batch_for(air));
    air.run();
    BOOST_TEST((second.has_succeeded() && !receiver.has_succeeded()));
}

BOOST_AUTO_TEST_CASE(a_receiver_that_keeps_listening_outlives_senders_and_strangers)
{
    for_each_seed(MILD, [](faulty_air &air) {
        const party &receiver = add_receiver(air, true);
        const char *const key = air.key;
        for (int turn = 0; turn < 8; turn++) {
            const uint64_t fate = air.random() % 4;
            const file sent(std::to_string(turn), air, air.random(), 320);
            air.key = fate > 0 ? key : strcmp(key, DSC_NO_KEY) ? DSC_NO_KEY : DSC_SIMULATED_KEY;
            const party &sender =
                air.add(air.settings(fate > 0 ? 30 : 2), sent.offer, sent.content);
            if (fate == 1)
                run_for_some_packets(air, 10, &sender);
            else
                air.run_until([&] { return sender.has_ended(); });
            air.kill(sender);
            const auto found = receiver.store.committed.find(sent.offer.name);
            const bool is_there = found != receiver.store.committed.end();
            BOOST_TEST((fate == 1 || is_there == (fate > 1)));
            BOOST_TEST((is_there ? found->second == sent.content : !sender.has_succeeded()));
            const double next = air.now + (air.random() % 4 == 0 ? 25 : 0);
            air.run_until([&] { return air.now >= next; });
        }
        BOOST_TEST(!receiver.has_ended());
    });
}

BOOST_AUTO_TEST_CASE(a_restarted_receiver_asks_for_no_frame_that_it_had_decoded)
{
    for_each_seed({}, [](faulty_air &air) {
        const resume_file kept;
        const file sent("one", air, air.random(), 16000);
        const party &sender = air.add(air.settings(), sent.offer, sent.content);
        const party &first = add_receiver(air, false, kept.descriptor, sent.side);
        air.run_until([&] { return first.end->report.frames_written > 0; });
        air.kill(first);
        const uint64_t decoded = first.end->report.frames_done;
        /* Its last frame is torn, or damaged, or whole. */
        const uint64_t fate = air.random() % 3;
        if (fate == 0)
            BOOST_TEST(ftruncate(kept.descriptor, kept.size() - 1) == 0);
        if (fate == 1)
            BOOST_TEST(pwrite(kept.descriptor, "\xaa\x55\xaa", 3, kept.size() - 5) == 3);
        const party &second = add_receiver(air, false, kept.descriptor, sent.side);
        air.run();
        BOOST_TEST((sender.has_succeeded() && second.has_succeeded()));
        BOOST_TEST(second.store.written == sent.content);
        BOOST_TEST(second.end->report.frames_resumed == decoded - (fate < 2));
        BOOST_TEST(kept.size() == 0);
    });
}

BOOST_AUTO_TEST_CASE(a_resume_file_of_other_content_is_not_used)
{
    faulty_air air(2, {});
    const resume_file kept;
    for (int turn = 0; turn < 2; turn++) {
        const file sent("one", air, 0, 16000);
        const party &sender = air.add(air.settings(), sent.offer, sent.content);
        const party &receiver = add_receiver(air, false, kept.descriptor, sent.side);
        air.run_until([&] { return turn == 0 && receiver.end->report.frames_written > 0; });
        BOOST_TEST(receiver.end->report.frames_resumed == 0);
        BOOST_TEST((turn == 0 ? kept.size() > 0 : receiver.store.written == sent.content));
        air.kill(sender);
        air.kill(receiver);
    }
}

BOOST_AUTO_TEST_CASE(only_a_name_that_stays_in_its_folder_is_fit)
{
    for (const char *name : {"a", "a/b.c", "a/b../c", "-", "caf\xc3\xa9/x y"})
        BOOST_TEST(dsc_is_fit_name(name), name);
    for (const char *name : {"", "/a", "a/", "a//b", "..", "../a", "a/../b", "a/.", ".ssh/key",
                             "a/.b", "a\\b", "a\nb", "a\x7f"})
        BOOST_TEST(!dsc_is_fit_name(name), name);
}

BOOST_AUTO_TEST_SUITE_END()
