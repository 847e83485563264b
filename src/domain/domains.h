/* The built-in constraint domains. */
#ifndef SLGD_DOMAIN_DOMAINS_H
#define SLGD_DOMAIN_DOMAINS_H

#include "term/term.h"

void domains_open(struct engine *engine);

#endif
