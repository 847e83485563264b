#include "wire/tls.h"

#include <openssl/err.h>
#include <openssl/x509v3.h>
#include <stdbool.h>
#include <string.h>

static SSL_CTX *context_create(const SSL_METHOD *method)
{
    SSL_CTX *context = SSL_CTX_new(method);
    if (!context)
        return NULL;
    SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
    /* A close without TLS's own notice is harmless: a message marks its end, so a cut one is noticed. */
    SSL_CTX_set_options(context, SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
    SSL_CTX_set_mode(context, SSL_MODE_RELEASE_BUFFERS);
    return context;
}

SSL_CTX *tls_server_context(const char *certificate_chain_file, const char *key_file)
{
    SSL_CTX *context = context_create(TLS_server_method());
    if (!context)
        return NULL;
    /* An encrypted key is refused: OpenSSL would otherwise stop to ask at the terminal. */
    SSL_CTX_set_default_passwd_cb_userdata(context, "");
    SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
    if (SSL_CTX_use_certificate_chain_file(context, certificate_chain_file) == 1 &&
        SSL_CTX_use_PrivateKey_file(context, key_file, SSL_FILETYPE_PEM) == 1 &&
        SSL_CTX_check_private_key(context) == 1)
        return context;
    SSL_CTX_free(context);
    return NULL;
}

SSL_CTX *tls_client_context(const char *authority_file)
{
    SSL_CTX *context = context_create(TLS_client_method());
    if (!context)
        return NULL;
    SSL_CTX_set_verify(context, SSL_VERIFY_PEER, NULL);
    if (authority_file ? SSL_CTX_load_verify_file(context, authority_file) == 1
                       : SSL_CTX_set_default_verify_paths(context) == 1)
        return context;
    SSL_CTX_free(context);
    return NULL;
}

SSL *tls_client_open(SSL_CTX *context, const char *host)
{
    SSL *connection = SSL_new(context);
    if (!connection)
        return NULL;
    SSL_set_hostflags(connection, X509_CHECK_FLAG_NO_PARTIAL_WILDCARDS);
    bool is_numeric = X509_VERIFY_PARAM_set1_ip_asc(SSL_get0_param(connection), host) == 1;
    if (is_numeric || (SSL_set1_host(connection, host) == 1 && SSL_set_tlsext_host_name(connection, host)))
        return connection;
    SSL_free(connection);
    return NULL;
}

const char *tls_failure(const SSL *connection)
{
    unsigned long first = ERR_get_error();
    ERR_clear_error();
    if (connection && SSL_get_verify_result(connection) != X509_V_OK)
        return X509_verify_cert_error_string(SSL_get_verify_result(connection));
    if (ERR_SYSTEM_ERROR(first))
        return strerror(ERR_GET_REASON(first));
    const char *reason = ERR_reason_error_string(first);
    return reason ? reason : "the connection was closed";
}
