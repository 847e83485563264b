#include "load/library_advice.h"

#include "compile/database.h"
#include "load/wording.h"
#include "syntax/character.h"
#include "syntax/operator.h"

static bool is_token_at(const struct engine *engine, struct text source, size_t offset, term name)
{
    struct text wanted = atom_text(engine, name);
    size_t end = offset + wanted.length;
    if (end > source.length || memcmp(source.bytes + offset, wanted.bytes, wanted.length) != 0)
        return false;
    int32_t next = end < source.length ? text_decode(source, &end) : ' ';
    return is_name_character(wanted.bytes[0]) ? !is_name_character(next) : classify(next) != CHARACTER_SYMBOL;
}

/* The operator, from a list of op(Priority, Type, Names), that is written at `offset`; or NO_TERM. */
static term operator_at(const struct engine *engine, struct text source, size_t offset, term operators)
{
    for (; is_pair(operators); operators = argument_of(operators, 1)) {
        term names = argument_of(argument_of(operators, 0), 2);
        for (; names != ATOM_NIL; names = is_pair(names) ? argument_of(names, 1) : ATOM_NIL) {
            term name = is_pair(names) ? argument_of(names, 0) : names;
            if (is_token_at(engine, source, offset, name))
                return name;
        }
    }
    return NO_TERM;
}

term explain_syntax_error(struct engine *engine, struct text source, struct syntax_error error)
{
    struct buffer sentence = {0};
    buffer_add_text(engine, &sentence, text_of(error.message));
    vector_each (fact, &library_predicate(engine, "$library_operators", 2)->clauses->members) {
        term library = argument_of(clause_head(*fact), 0);
        term name = (*fact)->is_rule || strcmp(error.name, "operator_expected") != 0
                        ? NO_TERM
                        : operator_at(engine, source, error.offset, argument_of(clause_head(*fact), 1));
        if (name != NO_TERM && operator_find(engine, name, FIXITY_INFIX).priority == 0) {
            word_sentence(engine, &sentence, "; ~ is an operator only after use_module(library(~))",
                          (term[]){name, library});
            break;
        }
    }
    term explained = make_string(engine, buffer_text(&sentence));
    buffer_free(engine, &sentence);
    return explained;
}
