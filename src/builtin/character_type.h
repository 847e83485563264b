/* What char_type/2 knows of characters. It follows Unicode, and no locale. */
#ifndef SLGD_BUILTIN_CHARACTER_TYPE_H
#define SLGD_BUILTIN_CHARACTER_TYPE_H

#include <stdbool.h>
#include <stdint.h>

bool is_space(int32_t character);
int32_t upper_case_of(int32_t character);

#endif
