/* How both ends set up TLS: version 1.2 or later, and a client always verifies its server. */
#ifndef SLGD_WIRE_TLS_H
#define SLGD_WIRE_TLS_H

#include <openssl/ssl.h>

/* These give NULL on failure, and tls_failure then says why. Files are PEM. */

SSL_CTX *tls_server_context(const char *certificate_chain_file, const char *key_file);
/* Trusts the certificates in the file or, given NULL, the system's. */
SSL_CTX *tls_client_context(const char *authority_file);
/* A connection whose handshake fails unless the certificate is for this name or IP address. */
SSL *tls_client_open(SSL_CTX *context, const char *host);

/* A lasting phrase for this thread's latest failure, which it clears. `connection` may be NULL. */
const char *tls_failure(const SSL *connection);

#endif
