/* SPDX-License-Identifier: GPL-3.0-or-later */
/* How a transfer ends at the receiver, and what follows it: a batch's next file, the next sender,
 * or nothing. */
#include "mac/receiving_end.h"

typedef dsc_receiving_end receiver;

void dsc_conclude(receiver *self, dsc_transfer_outcome outcome, double now)
{
    const bool may_go_on_later = outcome == DSC_NO_PROGRESS || outcome == DSC_CHANGED_SOURCE;
    dsc_resume_file_close(&self->harq.resume_file, !may_go_on_later);
    self->final_ack.outcome = outcome;
    self->final_ack.plain_rate = self->end.report.plain_rate;
    self->final_ack.file_index = self->binding.first.offer.file_index;
    self->end.report.phase = DSC_CLOSING;
    self->arq.misses = 0;
    dsc_enter_stage(self, DSC_SENDING_FINAL_ACK, now);
}

void dsc_hold_sender(receiver *self)
{
    dsc_binding *binding = &self->binding;
    binding->is_bound = true;
    binding->has_visitor = binding->has_cut_a_visit = false;
    binding->session = self->end.session;
    binding->station_id = self->station_id;
}

static void bind_to(receiver *self, const dsc_sealed_offer *offered)
{
    self->binding.first = *offered;
    dsc_hold_sender(self);
    self->end.report.file_index = offered->offer.file_index;
    self->end.report.file_count = offered->offer.file_count;
}

void dsc_bind(receiver *self, const dsc_sealed_offer *offered)
{
    const dsc_offer *offer = &offered->offer;
    /* A batch that is sent again makes up for what it lacked before. */
    if (self->keeps_listening || (offer->file_count == self->batch_files &&
                                  dsc_is_same_content(offered, &self->first_of_batch)))
        self->files_missing = 0;
    if (self->files_missing == 0) {
        self->batch_files = self->store.finish ? offer->file_count : 0;
        self->first_of_batch = *offered;
    }
    /* The files before this one went to an earlier receiver, or else could not be read. */
    self->files_missing += self->is_caller_resuming ? 0 : offer->file_index;
    bind_to(self, offered);
}

static uint32_t files_to_come(const receiver *self)
{
    const dsc_offer *offer = &self->binding.first.offer;
    return self->store.finish && offer->file_count > 0 ? offer->file_count - offer->file_index - 1
                                                       : 0;
}

bool dsc_expects_another_file(const receiver *self)
{
    return files_to_come(self) > 0;
}

static void finish_file(receiver *self, const char *cause)
{
    dsc_end *end = &self->end;
    dsc_resume_file_close(&self->harq.resume_file, false);
    dsc_end_finish(
        end, end->report.phase == DSC_CLOSING ? dsc_outcome_cause(self->final_ack.outcome) : cause);
    if (!self->binding.is_bound || !self->store.finish)
        return;
    self->files_missing +=
        self->binding.first.offer.file_count > 0 && end->report.phase == DSC_FAILED;
    self->store.finish(self->store.context, &end->report);
}

static void forget_file(receiver *self, double now)
{
    dsc_harq_receiver_release(&self->harq);
    dsc_end_begin_transfer(&self->end, now);
    self->binding = (dsc_binding){0};
    self->follower = (dsc_stream_follower){0};
    self->final_ack = (dsc_final_ack){0};
    self->offer_bits = 0;
    self->is_opened = self->may_ask_ahead = self->has_new_segment = false;
}

void dsc_go_on_to(receiver *self, const dsc_sealed_offer *offered, double now)
{
    /* The sender passes over a file that it cannot read. */
    self->files_missing += offered->offer.file_index - self->binding.first.offer.file_index - 1;
    finish_file(self, "");
    forget_file(self, now);
    bind_to(self, offered);
}

void dsc_hang_up(receiver *self, const char *cause, bool is_replaced)
{
    self->files_missing += files_to_come(self);
    finish_file(self, cause);
    if (self->keeps_listening || is_replaced) {
        forget_file(self, NAN);
        self->plain_rate = (dsc_plain_rate){0};
        dsc_receiving_end_listen(self);
    } else if (self->batch_files > 0) {
        dsc_end_finish_batch(&self->end, self->files_missing, self->batch_files);
    }
}
