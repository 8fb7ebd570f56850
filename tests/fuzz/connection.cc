// SPDX-License-Identifier: GPL-3.0-or-later
/* Targets for air format 3: its messages, its ends and its modem. */
#include "targets.h"

#include "../unit/packet_air.h"

extern "C" {
#include "mac/pdu_list.h"
}

namespace
{

bytes any_bits(fuzz_input &input)
{
    bytes bits;
    const unsigned spare = input.below(8);
    while (!input.empty())
        for (unsigned byte = input.any<uint8_t>(), i = 0; i < 8; i++)
            bits.push_back(byte >> (7 - i) & 1);
    bits.resize(bits.size() - std::min<size_t>(spare, bits.size()));
    return bits;
}

/* What reads as a message can be written and read again. */
template <typename Message, typename Fields>
std::optional<Message> read_back(const bytes &bits, Fields fields)
{
    static const uint8_t nothing = 0;
    Message message{};
    dsc_fields at = dsc_fields_reading(bits.empty() ? &nothing : bits.data(), bits.size());
    if (!fields(&at, &message))
        return {};
    Message copy = message;
    const bytes again = message_of({}, [&](dsc_fields *to) { fields(to, &copy); }).bits;
    constexpr bool has_free_order = std::is_same_v<Message, dsc_sealed_offer>; /* of its sketch */
    require(has_free_order || again.size() <= bits.size(),
            "a message is written no longer than it was read");
    dsc_fields second = dsc_fields_reading(again.data(), again.size());
    copy = {};
    require(fields(&second, &copy), "what was written can be read");
    return message;
}

dsc_link_scheme quickest_scheme()
{
    dsc_link_scheme scheme{};
    require_ok(dsc_link_scheme_from_name("uncoded", &scheme));
    return scheme;
}

dsc_packet_header any_header(fuzz_input &input, dsc_packet_header like)
{
    if (input.flag())
        like.kind = static_cast<dsc_packet_kind>(input.below(DSC_PACKET_KINDS));
    like.mcs = input.below(DSC_CONTROL_MCS_COUNT);
    like.wanted = input.below(DSC_CONTROL_MCS_COUNT);
    like.connection = input.near(like.connection) % (1 << DSC_CONNECTION_BITS);
    like.sequence = input.near(like.sequence) % DSC_SEQUENCES;
    like.key_check = input.near(like.key_check) % (1 << 14);
    return like;
}

/* Into one that the modem could have delivered. */
void spoil(fuzz_input &input, owned_packet &packet)
{
    if (input.flag())
        packet.header = any_header(input, packet.header);
    if (packet.header.kind == DSC_ANSWER) {
        const size_t steps = input.near(packet.symbols.size() / DSC_PAYLOAD_STEP) % 512;
        packet.symbols.resize(packet.header.length = DSC_PAYLOAD_STEP * steps);
        std::fill_n(packet.symbols.begin(), input.below(packet.symbols.size() + 1),
                    input.any<dsc_complex>());
    } else {
        packet.bits.resize(packet.header.length = input.near(packet.bits.size()) % 1024);
        for (unsigned flips = packet.bits.empty() ? 0 : input.below(8); flips > 0; flips--)
            packet.bits[input.below(packet.bits.size())] ^= 1;
    }
    if (packet.header.kind == DSC_HELLO)
        packet.bits.resize(packet.header.length = 0);
    packet.snr_db = input.below(121) - 60.0;
}

} // namespace

void fuzz_packet_headers(fuzz_input &input)
{
    const unsigned mcs = input.below(DSC_CONTROL_MCS_COUNT);
    if (auto header = read_back<dsc_packet_header>(any_bits(input), dsc_packet_header_fields)) {
        header->mcs = mcs;
        require(dsc_packet_layout(&*header).symbols <= DSC_LONGEST_PACKET,
                "a burst fits the store");
    }
}

void fuzz_offers(fuzz_input &input)
{
    const auto sealed = read_back<dsc_sealed_offer>(any_bits(input), dsc_offer_fields);
    if (!sealed)
        return;
    const char *name = dsc_offer_file_name(&sealed->offer);
    require(!name || (*name && *name != '.' && *name != '/' && !strstr(name, "/.")),
            "a name stays in its folder");
    dsc_terms_of_offer terms{};
    if (dsc_check_offer(&sealed->offer, &terms) != DSC_OK)
        return;
    const bytes side(1000, 7);
    dsc_sides sides{1, {reader_of(side)}};
    require(dsc_sketch_cost(terms.model, &terms.content, &sealed->sketch, &sides) > 0,
            "a sketch gives a cost");
    require(terms.content.size <= DSC_MAX_CONTENT_BYTES &&
                4 * terms.frames * terms.content.frame_bits >= terms.content.size,
            "an offer is within the limits");
}

void fuzz_requests(fuzz_input &input)
{
    const dsc_harq *scheme = dsc_harq_of(input.flag() ? DSC_DSTTCM_LINK : DSC_INCREMENTAL_LINK);
    const auto request =
        read_back<dsc_request>(any_bits(input), [&](dsc_fields *at, dsc_request *to) {
            return dsc_request_fields(at, scheme, to);
        });
    for (size_t i = 1; request && i < request->count; i++)
        require(request->rvs[i].frame > request->rvs[i - 1].frame, "a request's frames rise");
}

void fuzz_final_acks(fuzz_input &input)
{
    if (const auto final_ack = read_back<dsc_final_ack>(any_bits(input), dsc_final_ack_fields))
        require(dsc_outcome_cause(final_ack->outcome), "an outcome has its words");
}

/* Both ends in turn, with any of their packets lost or spoiled. Returns the time at the end. */
static double mistreat(fuzz_input &input, party &sender, party &receiver, double now = 0)
{
    receiver.store.largest = 1024;
    for (int round = 0; round < 24 && !input.empty(); round++) {
        for (const auto &[from, to] : {std::pair(&sender, &receiver), {&receiver, &sender}}) {
            std::optional<owned_packet> packet = from->transmit(now);
            const unsigned fate = input.below(8);
            now += fate == 7 ? 1 : 0.02;
            if (!packet || fate == 7)
                continue;
            require(packet->header.length <= DSC_LONGEST_ANSWER, "a packet fits a burst");
            if (fate > 4)
                spoil(input, *packet);
            to->receive(now, *packet);
        }
    }
    return now;
}

void fuzz_streams(fuzz_input &input, const char *key)
{
    dsc_offer offer =
        offer_of("x", 32, input.flag() ? DSC_DSTTCM_LINK : DSC_INCREMENTAL_LINK, 64, true);
    offer.stream = input.flag() ? DSC_LIVE_STREAM : DSC_STORED_STREAM;
    offer.max_error = input.below(3);
    const dsc_camera camera{&input, [](void *context, double, void *picture) {
                                std::memset(picture, 100, 32);
                                const unsigned fate = static_cast<fuzz_input *>(context)->below(16);
                                return fate < 8    ? DSC_PICTURE_READY
                                       : fate < 14 ? DSC_NO_PICTURE_YET
                                       : fate < 15 ? DSC_STREAM_ENDED
                                                   : DSC_STREAM_BROKEN;
                            }};
    party sender(settings_with(key), offer, camera);
    party receiver(settings_with(key), bytes{});
    receiver.store.on_picture = [&](const bytes &picture) {
        const dsc_content &content = dsc_harq_receiver_of(receiver.end.get())->terms.content;
        const dsc_picture_shape &shape = content.shape;
        const unsigned level = dsc_level_of(&shape, dsc_sample_at(&shape, picture.data(), 0));
        require(!content.is_stream || shape.format.is_signed || shape.format.depth > 8 ||
                    level == 100 / (offer.max_error + 1),
                "only a picture that was taken is written");
    };
    mistreat(input, sender, receiver);
}

void fuzz_segments(fuzz_input &input, const char *key)
{
    const dsc_inbox_settings kind{input.flag(), false, 0.05, 1};
    const auto outbox = make(dsc_outbox_create, dsc_outbox_destroy, kind.packets, 0.02);
    const auto inbox = make(dsc_inbox_create, dsc_inbox_destroy, &kind);
    party sender(settings_with(key), quickest_scheme(), outbox.get());
    party receiver(settings_with(key), std::vector{dsc_inbox_store(inbox.get(), 1)});
    const bytes ones(256, 1);
    for (unsigned count = input.below(4); count > 0; count--) {
        const dsc_pdu pdu{ones.data(),    input.below(32), ones.data(),
                          input.below(4), input.flag(),    input.below(4)};
        dsc_outbox_add_pdu(outbox.get(), &pdu);
        dsc_outbox_add_bits(outbox.get(), ones.data(), 8 * pdu.size);
        if (input.flag())
            dsc_inbox_add_side_pdu(inbox.get(), &pdu);
    }
    if (input.flag())
        dsc_outbox_close(outbox.get(), false);
    mistreat(input, sender, receiver);
    const auto are_ones = [&](const void *data, size_t size) {
        return size <= ones.size() && std::memcmp(data, ones.data(), size) == 0;
    };
    for (dsc_pdu pdu; dsc_inbox_take_pdu(inbox.get(), 1, &pdu);)
        require(are_ones(pdu.data, pdu.size) && are_ones(pdu.metadata, pdu.metadata_size),
                "only a packet that was added is delivered");
    bytes bits(ones.size());
    uint64_t at = 0;
    while (const size_t count = dsc_inbox_take_bits(inbox.get(), 1, bits.data(), bits.size(), &at))
        require(are_ones(bits.data(), count), "only bits that were added are delivered");
}

void fuzz_statuses(fuzz_input &input)
{
    const auto status = read_back<dsc_segment_status>(any_bits(input), dsc_segment_status_fields);
    if (!status || !dsc_pdu_list_fits(&status->extent))
        return;
    uint64_t metadata_before = 0;
    for (dsc_pdu_walk walk = dsc_walk_pdus(&status->extent); dsc_next_pdu(&walk);) {
        const dsc_pdu_entry &entry = walk.entry;
        require(
            8 * walk.end <= status->extent.bits && entry.metadata_size <= DSC_MAX_METADATA_BYTES &&
                entry.same_start + entry.same_end <= std::min(metadata_before, entry.metadata_size),
            "a packet lies within its segment");
        metadata_before = entry.metadata_size;
    }
}

void fuzz_ends(fuzz_input &input, const char *key)
{
    const bytes content(16 * (1 + input.below(2)), input.any<uint8_t>());
    const unsigned code = input.below(16); /* the protocol is the same for all */
    const auto scheme = code == 15   ? DSC_DSTTCM_LINK
                        : code == 14 ? DSC_INCREMENTAL_LINK
                                     : quickest_scheme();
    dsc_station_settings settings = settings_with(key);
    const dsc_offer offer = offer_of("x", content.size(), scheme, 64, input.flag());
    const unsigned manner = input.below(4);
    const memory_batch::member again{offer, content, input.flag(),
                                     static_cast<int>(input.below(4))};
    const auto sender =
        manner == 3 ? std::make_unique<party>(settings, memory_batch{{{offer, content}, again}})
                    : std::make_unique<party>(settings, offer, content);
    if (manner == 2) {
        dsc_file *unsent = nullptr;
        require_ok(dsc_unsent_file_of(sender->end.get(), &unsent));
        require_ok(
            dsc_file_add_fallback(unsent, "", content.size(), 0, reader_of(sender->content)));
        if (dsc_can_have_versions(&offer))
            require_ok(dsc_file_offer_versions(unsent, {}));
    }
    memory_store store{content};
    store.takes_several = input.flag();
    settings.keeps_listening = store.takes_several && input.flag();
    party receiver(settings, store);
    mistreat(input, *sender, receiver);
    for (const auto &[name, written] : receiver.store.committed)
        require(written == content, "only the content counts");
    require(!settings.keeps_listening || !receiver.has_ended(), "a service stays up");
}

/* The senders take turns, and their contents are signals. */
void fuzz_access_points(fuzz_input &input, const char *key)
{
    dsc_station_settings settings = settings_with(key);
    party receiver(settings, 2, input.flag());
    for (memory_store &store : receiver.stores)
        store.largest = 1024;
    bytes content(24);
    std::generate(content.begin(), content.end(), [&] { return input.any<uint8_t>(); });
    double now = 0;
    for (int turn = 0; turn < 3; turn++) {
        dsc_offer offer = offer_of(input.flag() ? "x" : "y", 24, DSC_INCREMENTAL_LINK, 64);
        offer.model = DSC_SIGNALS_MODEL;
        offer.preface = 8;
        offer.format = {4, 1, 2, 16, input.flag()};
        settings.address = 1 + input.below(3);
        settings.seed++;
        party sender(settings, offer, content);
        now = mistreat(input, sender, receiver, now);
    }
    for (const memory_store &store : receiver.stores)
        require(!store.commits || store.written == content, "only the content counts");
}

static samples any_burst(fuzz_input &input, const packet_modem &modem, unsigned most_symbols)
{
    owned_packet packet{any_header(input, {}), bytes(input.below(most_symbols / 8)),
                        samples(input.below(most_symbols))};
    spoil(input, packet);
    return modem.transmit(packet);
}

static void hear(packet_modem &modem, const samples &air)
{
    for (const owned_packet &packet : modem.receive(air))
        require(std::isfinite(packet.snr_db), "a packet has an SNR");
}

void fuzz_packets(fuzz_input &input)
{
    packet_modem modem(DSC_MIN_SPS + static_cast<int>(input.near(0U) % 7));
    samples air;
    for (int changes = 0; changes < 8 && !input.empty(); changes++) {
        if (input.flag()) {
            damage(input, air);
            continue;
        }
        const samples burst = any_burst(input, modem, 2048);
        air.insert(air.end(), burst.begin(), burst.end());
    }
    hear(modem, air);
}

/* One burst for each run, into a modem that stays up as a service's does. That is many times as
 * fast, but a finding may need the runs before it: repeat them with libFuzzer's -seed. */
void fuzz_lasting_modem(fuzz_input &input)
{
    static packet_modem modem;
    samples air = any_burst(input, modem, 256);
    for (unsigned changes = input.below(3); changes > 0; changes--)
        damage(input, air);
    hear(modem, air);
}
