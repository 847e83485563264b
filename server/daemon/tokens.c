#include "daemon/tokens.h"

#include <openssl/crypto.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "daemon/text_file.h"

#define NAMESPACE_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

static const struct identity *find(const struct tokens *tokens, const unsigned char *digest)
{
    const struct identity *all = (const struct identity *)tokens->identities.start, *found = NULL;
    for (size_t i = 0; i < tokens->identities.length / sizeof *all; i++)
        if (CRYPTO_memcmp(all[i].digest, digest, sizeof all[i].digest) == 0)
            found = &all[i];
    return found;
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

/* NULL, or a phrase that quotes nothing of the line. */
static const char *add_line(struct tokens *tokens, const char *line)
{
    size_t token_length = strcspn(line, BLANKS);
    const char *namespace = line + token_length + strspn(line + token_length, BLANKS);
    size_t length = strlen(namespace);
    if (length == 0 || strcspn(namespace, BLANKS) < length)
        return "a line holds a token and then a namespace";
    if (length >= NAMESPACE_SIZE || strspn(namespace, NAMESPACE_CHARACTERS) < length)
        return "a namespace is up to 64 letters, digits, dots, hyphens and underscores";
    struct identity identity = {0};
    memcpy(identity.namespace, namespace, length + 1);
    if (!SHA256((const unsigned char *)line, token_length, identity.digest))
        return "SHA-256 is not available";
    if (find(tokens, identity.digest))
        return "this token is on an earlier line too";
    return bytes_add(&tokens->identities, (struct span){(const char *)&identity, sizeof identity})
               ? NULL
               : "there is not the memory";
}

static bool read_tokens(struct tokens *tokens, const char *path, struct log *log)
{
    struct bytes text = {0};
    const char *fault = text_file_read(path, &text);
    if (fault)
        log_write(log, LOG_ERROR, "cannot read the tokens in %s: %s", path, fault);
    struct text_lines lines = {text.start};
    for (const char *line; !fault && (line = text_next_line(&lines));)
        if ((fault = add_line(tokens, line)))
            log_write(log, LOG_ERROR, "%s:%zu: %s", path, lines.number, fault);
    if (text.start)
        OPENSSL_cleanse(text.start, text.length);
    bytes_free(&text);
    return !fault;
}

bool tokens_load(struct tokens *tokens, const char *path, struct log *log)
{
    struct tokens loaded = {0};
    if (!read_tokens(&loaded, path, log)) {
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
    bytes_free(&tokens->identities);
}
