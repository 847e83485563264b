/* Atoms with fixed numbers, for C code that is hot or needs a constant. Elsewhere, use atom_named. */
#ifndef SLGD_TERM_KNOWN_ATOMS_H
#define SLGD_TERM_KNOWN_ATOMS_H

#define KNOWN_ATOMS(X)                   \
    X(NIL, "[]")                         \
    X(LIST, "[|]")                       \
    X(CURLY, "{}")                       \
    X(EMPTY, "")                         \
    X(TRUE, "true")                      \
    X(FALSE, "false")                    \
    X(FAIL, "fail")                      \
    X(COMMA, ",")                        \
    X(SEMICOLON, ";")                    \
    X(BAR, "|")                          \
    X(ARROW, "->")                       \
    X(SOFT_ARROW, "*->")                 \
    X(NOT, "\\+")                        \
    X(CUT, "!")                          \
    X(NECK, ":-")                        \
    X(COLON, ":")                        \
    X(CALL, "call")                      \
    X(ONCE, "once")                      \
    X(IGNORE, "ignore")                  \
    X(FORALL, "forall")                  \
    X(FINDALL, "findall")                \
    X(UNIFY, "=")                        \
    X(NOT_UNIFY, "\\=")                  \
    X(IDENTICAL, "==")                   \
    X(NOT_IDENTICAL, "\\==")             \
    X(IS, "is")                          \
    X(LESS, "<")                         \
    X(GREATER, ">")                      \
    X(AT_MOST, "=<")                     \
    X(AT_LEAST, ">=")                    \
    X(EQUAL, "=:=")                      \
    X(UNEQUAL, "=\\=")                   \
    X(PLUS, "+")                         \
    X(MINUS, "-")                        \
    X(TIMES, "*")                        \
    X(SLASH, "/")                        \
    X(QUOTIENT, "//")                    \
    X(MOD, "mod")                        \
    X(MIN, "min")                        \
    X(MAX, "max")                        \
    X(BIT_AND, "/\\")                    \
    X(BIT_OR, "\\/")                     \
    X(SHIFT_LEFT, "<<")                  \
    X(SHIFT_RIGHT, ">>")                 \
    X(CARET, "^")                        \
    X(VAR, "var")                        \
    X(NONVAR, "nonvar")                  \
    X(ATOM, "atom")                      \
    X(NUMBER, "number")                  \
    X(INTEGER, "integer")                \
    X(FLOAT, "float")                    \
    X(ATOMIC, "atomic")                  \
    X(COMPOUND, "compound")              \
    X(CALLABLE, "callable")              \
    X(STRING, "string")                  \
    X(CODES, "codes")                    \
    X(CHARS, "chars")                    \
    X(ERROR, "error")                    \
    X(CONTEXT, "context")                \
    X(ATT, "att")                        \
    X(CHR, "chr")                        \
    X(USER, "user")                      \
    X(SYSTEM, "system")                  \
    X(END_OF_FILE, "end_of_file")        \
    X(NUMBERED, "$VAR")                  \
    X(TUPLE, "$tuple")                   \
    X(WAKE, "$wake")                     \
    X(MATCH, "$match")                   \
    X(CALL_WITH_MARK, "$call_with_mark") \
    X(TNOT, "tnot")                      \
    X(CLPQ, "clpq")                      \
    X(CLPQ_ZONE, "$clpq_zone")

enum known_atom_index {
#define X(name, text) KNOWN_ATOM_##name,
    KNOWN_ATOMS(X)
#undef X
};

enum known_atom {
#define X(name, text) ATOM_##name = (KNOWN_ATOM_##name << 3) | TAG_ATOM,
    KNOWN_ATOMS(X)
#undef X
};

#endif
