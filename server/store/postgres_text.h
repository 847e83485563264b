/* Text on its way to and from PostgreSQL. */
#ifndef SLGD_STORE_POSTGRES_TEXT_H
#define SLGD_STORE_POSTGRES_TEXT_H

#include "wire/bytes.h"

/*
 * A database in another encoding than UTF-8 refuses most characters, but all have ASCII. So each other byte
 * is kept there as the byte 1 and two hexadecimal digits. Both fill `out`, and give its content.
 */
struct span escape_to_ascii(struct bytes *out, struct span text);
struct span unescape_from_ascii(struct bytes *out, struct span text);

/*
 * Why a connection failed, as a literal. libpq's own message quotes the host, port, user and database, and
 * any of them is a piece of the password if that has a / or an @ that was not escaped.
 */
const char *connection_trouble(const char *message);
/* Advice to append to that, if the URI seems to have such an unescaped character; otherwise "". */
const char *advice_on_uri(const char *uri);

#endif
