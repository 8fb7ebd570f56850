/* SPDX-License-Identifier: GPL-3.0-or-later */
/* NOLINTNEXTLINE: for mkstemp(), link() and getentropy() */
#define _DEFAULT_SOURCE

#include "mac/key.h"

#include "base/fail.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

enum { KEY_BYTES = 16, CHECK_BYTES = 2, TYPED_BYTES = KEY_BYTES + CHECK_BYTES };

dsc_status dsc_random_bytes(void *bytes, size_t count)
{
    return getentropy(bytes, count) == 0
               ? DSC_OK
               : DSC_FAIL(DSC_INVALID, "the system gives no random numbers: %s", strerror(errno));
}

static void find_check(const uint8_t *key, uint8_t *check)
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, KEY_BYTES, key);
    sha256_digest(&hash, CHECK_BYTES, check);
}

static void print(const dsc_key *key, char text[DSC_KEY_TEXT_BYTES])
{
    uint8_t typed[TYPED_BYTES];
    memcpy(typed, key->bytes, KEY_BYTES);
    find_check(typed, typed + KEY_BYTES);
    for (size_t group = 0; group < TYPED_BYTES / 2; group++) {
        base16_encode_update(text + 5 * group, 2, typed + 2 * group);
        text[5 * group + 4] = '-';
    }
    text[DSC_KEY_TEXT_BYTES - 1] = 0;
}

/* No error quotes the text, which may be nearly a secret. */
static dsc_status parse(const char *text, dsc_key *key)
{
    struct base16_decode_ctx decoder;
    base16_decode_init(&decoder);
    uint8_t typed[TYPED_BYTES + 1];
    size_t count = 0;
    int made = 0;
    for (; *text && made >= 0 && count <= TYPED_BYTES; text++) {
        made = *text == '-' ? 0 : base16_decode_single(&decoder, typed + count, *text);
        count += made > 0;
    }
    if (made < 0 || count != TYPED_BYTES || !base16_decode_final(&decoder))
        return DSC_FAIL(DSC_INVALID, "a key is nine groups of four hexadecimal digits, as "
                                     "gr_dsc key prints it");
    uint8_t check[CHECK_BYTES];
    find_check(typed, check);
    if (memcmp(check, typed + KEY_BYTES, CHECK_BYTES) != 0)
        return DSC_FAIL(DSC_INVALID, "the key has a typing mistake: its last group does not fit");
    key->is_open = false;
    memcpy(key->bytes, typed, KEY_BYTES);
    return DSC_OK;
}

dsc_status dsc_find_key_file(char *path)
{
    const char *config = getenv("XDG_CONFIG_HOME");
    const bool is_set = config && config[0] == '/'; /* the XDG specification ignores any other */
    const char *root = is_set ? config : getenv("HOME");
    if (!root || !*root ||
        snprintf(path, PATH_MAX, "%s%s/gr-dsc/key", root, is_set ? "" : "/.config") >= PATH_MAX)
        return DSC_FAIL(DSC_INVALID, "there is no place for a key: set XDG_CONFIG_HOME or HOME");
    return DSC_OK;
}

/* The file appears whole or not at all. Without `replaces`, one that is there wins, so two programs
 * that start together get the same key. */
static dsc_status save(const dsc_key *key, const char *path, bool replaces)
{
    char draft[PATH_MAX + 8];
    (void)snprintf(draft, sizeof draft, "%s.XXXXXX", path);
    for (char *slash = strchr(draft + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = 0;
        mkdir(draft, S_IRWXU); /* if it fails and matters, so does mkstemp() */
        *slash = '/';
    }
    char line[DSC_KEY_TEXT_BYTES];
    print(key, line);
    line[sizeof line - 1] = '\n';
    const int file = mkstemp(draft);
    const bool is_saved =
        file >= 0 && write(file, line, sizeof line) == sizeof line && fsync(file) == 0 &&
        (replaces ? rename(draft, path) == 0 : link(draft, path) == 0 || errno == EEXIST);
    const int error = errno;
    if (file >= 0) {
        close(file);
        unlink(draft);
    }
    return is_saved
               ? DSC_OK
               : DSC_FAIL(DSC_INVALID, "cannot keep a key in %.120s: %s", path, strerror(error));
}

static dsc_status load(dsc_key *key)
{
    char path[PATH_MAX];
    DSC_TRY(dsc_find_key_file(path));
    if (access(path, F_OK) != 0) {
        DSC_TRY(dsc_random_bytes(key->bytes, KEY_BYTES));
        DSC_TRY(save(key, path, false));
    }
    FILE *file = fopen(path, "r");
    if (!file)
        return DSC_FAIL(DSC_INVALID, "cannot read the key in %.120s: %s", path, strerror(errno));
    char text[4 * DSC_KEY_TEXT_BYTES];
    text[fread(text, 1, sizeof text - 1, file)] = 0;
    (void)fclose(file);
    if (parse(text, key) != DSC_OK)
        return DSC_FAIL(DSC_INVALID,
                        "%.120s holds no key: set one with gr_dsc key KEY, or delete it", path);
    return DSC_OK;
}

dsc_status dsc_key_from_text(const char *text, dsc_key *key)
{
    *key = (dsc_key){.is_open = text && strcmp(text, DSC_NO_KEY) == 0};
    if (!text)
        return load(key);
    return key->is_open ? DSC_OK : parse(text, key);
}

dsc_status dsc_user_key(char text[DSC_KEY_TEXT_BYTES])
{
    dsc_key key = {0};
    DSC_TRY(load(&key));
    print(&key, text);
    return DSC_OK;
}

dsc_status dsc_set_user_key(const char *text)
{
    dsc_key key = {0};
    char path[PATH_MAX];
    DSC_TRY(parse(text, &key));
    DSC_TRY(dsc_find_key_file(path));
    return save(&key, path, true);
}

dsc_status dsc_check_key(const char *text)
{
    return dsc_key_from_text(text, &(dsc_key){0});
}
