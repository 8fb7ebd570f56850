// SPDX-License-Identifier: GPL-3.0-or-later
/* libFuzzer's way in. DSC_FUZZ_TARGET names the target. */
#include "targets.h"

extern "C" __attribute__((visibility("default"))) int LLVMFuzzerTestOneInput(const uint8_t *data,
                                                                             size_t size)
{
    static const char *const name = getenv("DSC_FUZZ_TARGET");
    static const auto target = fuzz_targets.at(name ? name : "");
    fuzz_input input(bytes(data, data + size));
    target(input);
    return 0;
}
