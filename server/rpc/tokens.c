#include "rpc/tokens.h"

#include <openssl/crypto.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "base/text_file.h"

#define NAMESPACE_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

/*
 * Tokens are sorted and searched by the first bytes of their digests. So the time that a search takes says
 * nothing about any token's own text.
 */
#define SORTED_LENGTH 12

struct entry {
    struct identity identity;
    size_t line;
};

static int compare_digests(const void *left, const void *right)
{
    return memcmp(left, right, SORTED_LENGTH);
}

static size_t entry_count(const struct tokens *tokens)
{
    return tokens->entries.length / sizeof(struct entry);
}

static const struct identity *find(const struct tokens *tokens, const unsigned char *digest)
{
    const struct identity *found = bsearch(digest, bytes_span(&tokens->entries).start, entry_count(tokens),
                                           sizeof(struct entry), compare_digests);
    return found && CRYPTO_memcmp(found->digest, digest, sizeof found->digest) == 0 ? found : NULL;
}

bool tokens_identify(const struct tokens *tokens, struct span token, struct identity *identity)
{
    unsigned char digest[SHA256_DIGEST_LENGTH];
    const struct identity *found =
        SHA256((const unsigned char *)token.start, token.length, digest) ? find(tokens, digest) : NULL;
    if (found)
        *identity = *found;
    return found != NULL;
}

bool tokens_confirm(const struct tokens *tokens, const struct identity *identity)
{
    const struct identity *found = find(tokens, identity->digest);
    return found && strcmp(found->namespace, identity->namespace) == 0;
}

/* Gives NULL, or what is wrong with the line. The phrase quotes none of it, since it may hold a token. */
static const char *add_line(struct tokens *tokens, const char *line, size_t number)
{
    size_t token_length = strcspn(line, BLANKS);
    const char *namespace = line + token_length + strspn(line + token_length, BLANKS);
    size_t length = strlen(namespace);
    if (length == 0 || strcspn(namespace, BLANKS) < length)
        return "a line holds a token and then a namespace";
    if (length >= NAMESPACE_SIZE || strspn(namespace, NAMESPACE_CHARACTERS) < length)
        return "a namespace is up to 64 letters, digits, dots, hyphens and underscores";
    struct entry entry = {.line = number};
    memcpy(entry.identity.namespace, namespace, length + 1);
    if (!SHA256((const unsigned char *)line, token_length, entry.identity.digest))
        return "SHA-256 is not available";
    bool is_added = bytes_add(&tokens->entries, (struct span){(const char *)&entry, sizeof entry});
    return is_added ? NULL : "there is not the memory";
}

/* False if a token is there twice. */
static bool sort_tokens(struct tokens *tokens, const char *path, struct log *log)
{
    struct entry *entries = (struct entry *)tokens->entries.start;
    if (entries)
        qsort(entries, entry_count(tokens), sizeof *entries, compare_digests);
    for (size_t i = 1; entries && i < entry_count(tokens); i++) {
        if (compare_digests(&entries[i - 1], &entries[i]) == 0) {
            log_write(log, LOG_ERROR, "%s:%zu: this token is on line %zu too", path, entries[i].line,
                      entries[i - 1].line);
            return false;
        }
    }
    return true;
}

static bool read_tokens(struct tokens *tokens, const char *path, struct log *log)
{
    struct bytes text = {0};
    const char *fault = text_file_read(path, &text);
    if (fault)
        log_write(log, LOG_ERROR, "cannot read the tokens in %s: %s", path, fault);
    struct text_lines lines = {text.start};
    for (const char *line; !fault && (line = text_next_line(&lines));)
        if ((fault = add_line(tokens, line, lines.number)))
            log_write(log, LOG_ERROR, "%s:%zu: %s", path, lines.number, fault);
    if (text.start)
        OPENSSL_cleanse(text.start, text.length);
    bytes_free(&text);
    return !fault;
}

bool tokens_load(struct tokens *tokens, const char *path, struct log *log)
{
    struct tokens loaded = {0};
    if (!read_tokens(&loaded, path, log) || !sort_tokens(&loaded, path, log)) {
        tokens_free(&loaded);
        return false;
    }
    struct stat status;
    if (stat(path, &status) == 0 && S_ISREG(status.st_mode) && (status.st_mode & S_IROTH))
        log_write(log, LOG_WARNING, "every user can read the tokens in %s", path);
    tokens_free(tokens);
    *tokens = loaded;
    return true;
}

void tokens_free(struct tokens *tokens)
{
    bytes_free(&tokens->entries);
}
