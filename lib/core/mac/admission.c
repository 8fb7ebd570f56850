/* SPDX-License-Identifier: GPL-3.0-or-later */
/* Admission control at the access point. It decides whether a hello comes from a new sender, a
 * restarted one, or a rival: a second station with an address that is in use. */
#include "mac/access_point.h"

#include <stdio.h>

/* Replies from an address's holder that show it to be still running, so that a rival is not just
 * the holder restarted. One is too few: it may have been in flight during the restart. */
#define PROOFS_OF_LIFE 2

static bool is_caller(const dsc_member *member, const dsc_packet_header *hello)
{
    return !isnan(member->end->end.first_heard) && member->end->station_id == hello->connection;
}

static dsc_member *admit(dsc_member *member)
{
    if (dsc_has_ended(&member->end->end))
        member->name[0] = 0;
    member->ousted = isnan(member->end->end.first_heard) ? 0 : member->end->station_id + 1;
    dsc_receiving_end_listen(member->end);
    member->has_rival = member->is_checked = false;
    dsc_trust_again(member);
    return member;
}

/* Hands the station to the refuser. NULL if that is busy with another. */
static dsc_member *turn_away(dsc_access_point *self, const dsc_packet_header *hello)
{
    dsc_member *refuser = &self->members[self->count];
    if (dsc_is_present(refuser))
        return is_caller(refuser, hello) ? refuser : NULL;
    self->refused_address = dsc_address_of(hello);
    return admit(refuser);
}

/* Handles a hello for an address that is in use. The rival is refused once the holder has shown
 * that it is alive. Until then it is ignored, and an idle holder is sent an accept to make it
 * reply. */
static dsc_member *direct_rival(dsc_access_point *self, dsc_member *member, double now,
                                const dsc_packet_header *hello)
{
    if (!member->has_rival) {
        member->has_rival = true;
        member->rival = hello->connection;
        member->replies = 0;
    }
    if (member->rival == hello->connection && member->replies >= PROOFS_OF_LIFE) {
        dsc_member *refuser = turn_away(self, hello);
        member->has_rival = !refuser;
        return refuser;
    }
    /* If only other stations still send hellos, the recorded rival has given up: forget it. */
    member->has_rival = member->replies < 4 * PROOFS_OF_LIFE || member->rival == hello->connection;
    const dsc_stage stage = member->end->stage;
    if (member != self->turn && (stage == DSC_OPENING || stage == DSC_REQUESTING) &&
        !member->end->arq.is_open)
        dsc_enter_stage(member->end, DSC_ACCEPTING, now);
    return NULL;
}

dsc_member *dsc_direct_caller(dsc_access_point *self, double now, const dsc_packet_header *hello)
{
    const unsigned address = dsc_address_of(hello);
    const bool is_resuming = hello->sequence & DSC_RESUMING;
    const dsc_member *refuser = &self->members[self->count];
    if (address > (unsigned)self->count || (dsc_is_present(refuser) && is_caller(refuser, hello)))
        return is_resuming && !is_caller(refuser, hello) ? NULL : turn_away(self, hello);
    dsc_member *member = &self->members[address - 1];
    dsc_receiving_end *end = member->end;
    const bool is_known = is_caller(member, hello);
    /* An unknown station that is resuming a transfer belongs to another receiver. */
    if (!is_known && is_resuming && end->binding.is_bound && !is_caller(refuser, hello) &&
        member->ousted != hello->connection + 1)
        return NULL;
    if (dsc_has_ended(&end->end))
        return is_known || end->end.report.phase == DSC_SUCCEEDED ? turn_away(self, hello)
                                                                  : admit(member);
    if (!is_known)
        return dsc_is_present(member) ? direct_rival(self, member, now, hello) : admit(member);
    if (is_resuming && dsc_is_present(member) && member != self->turn &&
        end->stage != DSC_ACCEPTING) { /* it only missed the polling list, so repeat that */
        dsc_end_count(&end->end, hello);
        self->next_polling_list = now;
        return NULL;
    }
    if (!dsc_is_present(member))
        dsc_trust_again(member);
    return member;
}

/* Chooses the refuser's final ACK. A sender that offers a finished transfer again, because it
 * missed its final ACK or was restarted, gets that transfer's outcome. */
static void refuse(dsc_access_point *self, const dsc_sealed_offer *sealed, double now)
{
    dsc_receiving_end *refuser = self->members[self->count].end;
    dsc_transfer_outcome outcome = DSC_NO_SUCH_ADDRESS;
    if (self->refused_address <= (unsigned)self->count) {
        const dsc_member *holder = &self->members[self->refused_address - 1];
        dsc_progress_report *report = &holder->end->end.report;
        const bool is_same = dsc_has_ended(&holder->end->end) &&
                             dsc_digests_agree(&holder->digest, &sealed->digest) &&
                             strcmp(holder->name, sealed->offer.name) == 0;
        outcome = is_same ? holder->end->final_ack.outcome : DSC_ADDRESS_TAKEN;
        refuser->final_ack.digest = holder->end->final_ack.digest;
        report->rivals += !is_same;
    }
    self->end.report.rivals += outcome == DSC_NO_SUCH_ADDRESS || outcome == DSC_ADDRESS_TAKEN;
    dsc_conclude(refuser, outcome, now);
}

static bool is_name_taken(const dsc_access_point *self, const dsc_member *member, const char *name)
{
    for (const dsc_member *other = self->members; other < self->members + self->count; other++)
        if (other != member && other->end->end.report.phase != DSC_FAILED &&
            other->end->final_ack.outcome == DSC_EXACT &&
            strcmp(dsc_last_part_of(other->name), name) == 0)
            return true;
    return false;
}

void dsc_check_offers(dsc_access_point *self, double now)
{
    for (dsc_member *member = self->members; member <= self->members + self->count; member++) {
        dsc_receiving_end *end = member->end;
        if (end->stage != DSC_OPENING || member->is_checked || dsc_has_ended(&end->end))
            continue;
        member->is_checked = true;
        self->latest_arrival = now;
        dsc_sealed_offer sealed = {0};
        dsc_fields at = dsc_fields_reading(end->offer, end->offer_bits);
        dsc_offer_fields(&at, &sealed); /* a malformed offer is rejected when it is scheduled */
        member->digest = sealed.digest;
        (void)snprintf(member->name, sizeof member->name, "%s", sealed.offer.name);
        const char *name = dsc_offer_file_name(&sealed.offer);
        if (member == self->members + self->count)
            refuse(self, &sealed, now);
        else if (name && is_name_taken(self, member, name))
            dsc_conclude(end, DSC_NAME_TAKEN, now);
    }
}
