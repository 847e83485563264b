#include "command/options.h"

#include <ctype.h>
#include <stdlib.h>

#include "input/text_file.h"

#define LARGEST_NUMBER 1e12
#define HELP_COLUMN 24

/* Stores a value in its member. Returns NULL, or a phrase for what the value should have been. */
typedef const char *option_setter(void *member, const char *value);

struct option_kind {
    unsigned groups; /* a command that takes any of them takes this option */
    char letter;     /* or 0 */
    const char *name;
    const char *value_name; /* NULL for a flag */
    option_setter *set;
    size_t offset; /* in struct options, or in struct data_format if `is_format` */
    bool is_format;
    const char *help;
};

static const char *set_flag(void *member, const char *value)
{
    (void)value;
    *(bool *)member = true;
    return NULL;
}

static const char *set_text(void *member, const char *value)
{
    *(const char **)member = value;
    return *value ? NULL : "a value that is not empty";
}

static const char *set_goal(void *member, const char *value)
{
    return *(const char **)member ? "to be given once; join goals with a comma" : set_text(member, value);
}

static const char *set_labels(void *member, const char *value)
{
    if (*(const char **)member)
        return "to be given once; join labels with a comma";
    return value[strspn(value, ", ")] ? set_text(member, value) : "a label, or several with commas";
}

static const char *set_count(void *member, const char *value)
{
    char *end;
    size_t count = *(size_t *)member = strtoull(value, &end, 10);
    return isdigit((unsigned char)*value) && !*end && (double)count <= LARGEST_NUMBER ? NULL
                                                                                      : "a whole number";
}

static const char *set_positive(void *member, const char *value)
{
    return set_count(member, value) || *(size_t *)member == 0 ? "a whole number, 1 or more" : NULL;
}

static const char *set_count_plus_one(void *member, const char *value)
{
    const char *wanted = set_count(member, value);
    ++*(size_t *)member;
    return wanted;
}

static const char *add_text(void *member, const char *value)
{
    struct texts *texts = member;
    array_push(texts->items, texts->count, {NULL});
    return set_text((void *)&texts->items[texts->count - 1], value);
}

static const char *set_seconds(void *member, const char *value)
{
    char *end;
    double seconds = *(double *)member = strtod(value, &end);
    return !*end && seconds > 0 && seconds <= LARGEST_NUMBER ? NULL
                                                             : "a number of seconds, such as 30 or 0.5";
}

static const char *set_persist(void *member, const char *value)
{
    bool known = !strcmp(value, "readwrite") || !strcmp(value, "read") || !strcmp(value, "off");
    return known ? set_text(member, value) : "readwrite, read or off";
}

static const char *set_encoding(void *member, const char *value)
{
    if (strcasecmp(value, "latin-1") == 0)
        value = "latin1";
    return encoding_is_known(value) ? set_text(member, value)
                                    : "a name that `iconv -l` lists, such as cp1250";
}

static const char *add_facts(void *member, const char *value)
{
    struct options *options = member;
    const char *equals = strchr(value, '=');
    if (!equals || equals == value || !equals[1])
        return "NAME=FILE, such as edge=edges.csv";
    struct span name = {value, (size_t)(equals - value)};
    if (memchr(name.start, '/', name.length))
        return "NAME=FILE with no arity: the file's columns give that";
    array_push(options->facts, options->facts_count, {name, equals + 1, options->default_format});
    return NULL;
}

static const char *set_header(void *member, const char *value)
{
    (void)value;
    *(enum header *)member = HEADER_PRESENT;
    return NULL;
}

static const char *set_no_header(void *member, const char *value)
{
    (void)value;
    *(enum header *)member = HEADER_ABSENT;
    return NULL;
}

static const char *set_separator(void *member, const char *value)
{
    if (strcmp(value, "tab") == 0 || strcmp(value, "\\t") == 0)
        value = "\t";
    *(char *)member = *value;
    return strlen(value) == 1 && isascii(*value) && !strchr("\"\r\n", *value) ? NULL
                                                                              : "one character, or `tab`";
}

static const char *set_decimal(void *member, const char *value)
{
    *(char *)member = *value;
    return strcmp(value, ".") == 0 || strcmp(value, ",") == 0 ? NULL : "`.` or `,`";
}

#define OPTION(member) offsetof(struct options, member), false
#define FORMAT(member) offsetof(struct data_format, member), true
#define WHOLE_OPTIONS 0, false

static const struct option_kind kinds[] = {
    {OPTIONS_QUESTION | OPTIONS_EXPLAIN, 'g', "goal", "GOAL", set_goal, OPTION(goal),
     "the goal, with or without its full stop"},
    {OPTIONS_QUESTION | OPTIONS_EXPLAIN, 'n', "limit", "N", set_positive, OPTION(limit),
     "stop after N answers"},
    {OPTIONS_DEPTH, 0, "depth", "N", set_count_plus_one, OPTION(depth),
     "show N levels of a proof; 1000 by default"},
    {OPTIONS_EXPLAIN, 0, "dot", NULL, set_flag, OPTION(dot), "draw the proofs for Graphviz"},
    {OPTIONS_WATCH, 0, "watch", NULL, set_flag, OPTION(watch),
     "ask again when a file changes, and print what came and went"},
    {OPTIONS_OBSERVE, 0, "trace", NULL, set_flag, OPTION(trace),
     "show each call, and what tables and CHR rules do"},
    {OPTIONS_OBSERVE, 0, "profile", NULL, set_flag, OPTION(profile),
     "show the time by predicate, table and CHR rule"},
    {OPTIONS_OBSERVE, 0, "folded", "FILE", set_text, OPTION(folded),
     "write the profile's stacks, for a flame graph"},
    {OPTIONS_CHECK, 0, "never", "LABELS", set_labels, OPTION(never),
     "ask that no state has all these labels"},
    {OPTIONS_CHECK, 0, "dot", NULL, set_flag, OPTION(dot),
     "draw the trace, or else the automata, for Graphviz"},
    {OPTIONS_CHECK, 0, "prolog", NULL, set_flag, OPTION(prints_program), "print the model as a program"},
    {OPTIONS_JSON, 0, "json", NULL, set_flag, OPTION(json), "print JSON, one object a line"},
    {OPTIONS_QUESTION, 0, "csv", NULL, set_flag, OPTION(csv), "print a header, then one row for each answer"},
    {OPTIONS_QUESTION, 0, "bare", NULL, set_flag, OPTION(bare),
     "  with no ' before text that looks like a formula"},
    {OPTIONS_QUESTION | OPTIONS_EXPLAIN | OPTIONS_CHECK, 'q', "quiet", NULL, set_flag, OPTION(quiet),
     "print no summary and no progress"},
    {OPTIONS_SESSION | OPTIONS_CHECK, 0, "stats", NULL, set_flag, OPTION(stats),
     "show tables, answers and reuse by predicate"},
    {OPTIONS_SESSION | OPTIONS_LIMITS, 0, "timeout", "SECONDS", set_seconds, OPTION(timeout),
     "limit the time of a load, a query or a job"},
    {OPTIONS_SESSION | OPTIONS_LIMITS, 0, "memory", "MB", set_positive, OPTION(memory_mb),
     "limit the session's memory"},
    {OPTIONS_SESSION | OPTIONS_CHECK, 0, "persist", "MODE", set_persist, OPTION(persist),
     "use of the store: readwrite (default), read or off"},
    {OPTIONS_SESSION | OPTIONS_FILES, 0, "encoding", "NAME", set_encoding, OPTION(encoding),
     "the encoding of files that are not Unicode"},
    {OPTIONS_SESSION | OPTIONS_PROGRAM, 'p', "program", "NAME", set_text, OPTION(program),
     "use this published program"},
    {OPTIONS_SESSION | OPTIONS_PROGRAM, 0, "at", "VERSION", set_positive, OPTION(at_version),
     "  this version of it, and not the latest"},
    {OPTIONS_JOB, 0, "each", "FILE", set_text, OPTION(each),
     "submit a job for each row of a CSV or TSV file"},
    {OPTIONS_JOB, 0, "key", "TEXT", set_text, OPTION(key),
     "submitting the same key again gives the same jobs"},
    {OPTIONS_JOB, 'w', "wait", NULL, set_flag, OPTION(wait), "with submit: wait, and print the answers"},
    {OPTIONS_VERSIONS, 0, "add", "FACT", add_text, OPTION(added), "with update: add this fact; repeatable"},
    {OPTIONS_VERSIONS, 0, "remove", "FACT", add_text, OPTION(removed),
     "with update: remove the facts that unify; repeatable"},
    {OPTIONS_VERSIONS, 0, "if-version", "N", set_count_plus_one, OPTION(if_version),
     "refuse unless N is the latest version; 0 for none"},
    {OPTIONS_VERSIONS, 0, "before", "N", set_positive, OPTION(before),
     "with drop: only the versions before N"},
    {OPTIONS_FACTS, 0, "file", "PATH", add_text, OPTION(files),
     "send a file or a folder for the program to read"},
    {OPTIONS_FACTS, 0, "facts", "NAME=FILE", add_facts, WHOLE_OPTIONS,
     "load a CSV or TSV file's rows as NAME(...)"},
    {OPTIONS_FACTS, 0, "header", NULL, set_header, FORMAT(header), "  its first row names the columns"},
    {OPTIONS_FACTS, 0, "no-header", NULL, set_no_header, FORMAT(header), "  its first row is data"},
    {OPTIONS_FACTS, 0, "separator", "CHAR", set_separator, FORMAT(separator),
     "  the character between its fields, or `tab`"},
    {OPTIONS_FACTS, 0, "decimal", "CHAR", set_decimal, FORMAT(decimal_mark),
     "  its decimal mark: `.` or `,`"},
    {OPTIONS_FACTS, 0, "skip", "N", set_count, FORMAT(skipped_lines), "  pass over its first N lines"},
    {OPTIONS_FACTS, 0, "atoms", NULL, set_flag, FORMAT(all_atoms), "  keep even its numbers as atoms"},
    {OPTIONS_DB, 0, "db", "WHERE", set_text, OPTION(db),
     "the store: an SQLite file, :memory: or postgresql://..."},
    {OPTIONS_STORE, 0, "namespace", "NAME", set_text, OPTION(namespace), "only this namespace, and not all"},
    {OPTIONS_STORE, 0, "repair", NULL, set_flag, OPTION(repair), "with check: drop what is damaged"},
    {OPTIONS_CONNECTION, 'c', "connect", "ADDRESS", set_text, OPTION(connect),
     "unix:PATH, or tcp|tls|http|https://HOST:PORT [SLG_CONNECT]"},
    {OPTIONS_CONNECTION, 0, "token-file", "FILE", set_text, OPTION(token_file),
     "read the access token from FILE [SLG_TOKEN holds one]"},
    {OPTIONS_CONNECTION, 0, "ca-file", "FILE", set_text, OPTION(ca_file),
     "trust these certificates, not the system's [SLG_CA_FILE]"},
    {OPTIONS_ALWAYS, 'h', "help", NULL, set_flag, OPTION(help), "show this help"},
    {OPTIONS_ALWAYS, 0, "version", NULL, set_flag, OPTION(version), "show the version"},
};

static bool is_offered(const struct option_kind *kind, const struct command *command)
{
    return kind->groups & (command->option_groups | OPTIONS_ALWAYS);
}

/* Sets *value if the word holds one, as in --limit=3 and -n3. */
static const struct option_kind *find_kind(const struct command *command, const char *word,
                                           const char **value)
{
    bool is_long = word[1] == '-';
    size_t length = is_long ? strcspn(word, "=") : 2;
    *value = word[length] ? word + length + is_long : NULL;
    for (const struct option_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        bool matches = is_long
                           ? strlen(kind->name) == length - 2 && !strncmp(kind->name, word + 2, length - 2)
                           : kind->letter == word[1];
        if (matches && is_offered(kind, command))
            return kind;
    }
    return NULL;
}

/* A format belongs to the --facts before it. Before the first, it belongs to them all. */
static void *member_for(struct options *options, const struct option_kind *kind)
{
    if (!kind->is_format)
        return (char *)options + kind->offset;
    size_t count = options->facts_count;
    return (char *)(count ? &options->facts[count - 1].format : &options->default_format) + kind->offset;
}

static bool parse_option(struct options *options, const struct command *command, char ***words)
{
    const char *word = **words;
    const char *value;
    const struct option_kind *kind = find_kind(command, word, &value);
    if (!kind)
        return report_error("%s is not an option of `slg %s`; see `slg %s --help`", word, command->name,
                            command->name);
    if (value && !kind->value_name)
        return report_error("--%s takes no value", kind->name);
    if (!value && kind->value_name && !(value = *++*words))
        return report_error("%s must be followed by %s", word, kind->value_name);
    const char *wanted = kind->set(member_for(options, kind), value);
    return !wanted || report_error("--%s %s: it needs %s", kind->name, value, wanted);
}

static const char *or_environment(const char *value, const char *variable)
{
    if (!value)
        value = getenv(variable);
    return value && *value ? value : NULL;
}

bool options_parse(struct options *options, const struct command *command, char **words)
{
    *options = (struct options){0};
    for (bool takes_options = true; *words; words++) {
        if (takes_options && strcmp(*words, "--") == 0)
            takes_options = false;
        else if (!takes_options || (*words)[0] != '-' || (*words)[1] == '\0')
            array_push(options->arguments, options->argument_count, {*words});
        else if (!parse_option(options, command, &words))
            return false;
    }
    if (options->json && options->csv)
        return report_error("give --json or --csv, not both");
    if (options->at_version && !options->program)
        return report_error("--at goes with --program");
    if (options->bare && !options->csv && !options->each)
        return report_error("--bare goes with --csv");
    if (options->db && options->connect)
        return report_error("give --db or --connect, not both: a running daemon has its own store");
    if (!options->db)
        options->connect = or_environment(options->connect, "SLG_CONNECT");
    options->ca_file = or_environment(options->ca_file, "SLG_CA_FILE");
    return true;
}

void options_free(struct options *options)
{
    free(options->arguments);
    free(options->files.items);
    free(options->facts);
    free(options->added.items);
    free(options->removed.items);
}

void print_command_help(const struct command *command)
{
    printf("Usage: slg %s %s\n%s.\n\nOptions:\n", command->name, command->arguments, command->summary);
    for (const struct option_kind *kind = kinds; kind < kinds + COUNT_OF(kinds); kind++) {
        if (!is_offered(kind, command))
            continue;
        int width = kind->letter ? printf("  -%c, ", kind->letter) : printf("      ");
        width += printf("--%s %s", kind->name, kind->value_name ? kind->value_name : "");
        printf("%*s %s\n", width < HELP_COLUMN ? HELP_COLUMN - width : 0, "", kind->help);
    }
    printf("\n%s", command->details);
}
