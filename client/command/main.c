/* slg: finds the command, reads its options and runs it. */
#include <errno.h>
#include <fcntl.h>
#include <locale.h>
#include <signal.h>
#include <unistd.h>

#include "command/commands.h"

static const struct command *const commands[] = {
    &query_command,   &explain_command, &repl_command,   &check_command,
    &program_command, &job_command,     &status_command, &store_command,
};

static void print_overview(FILE *stream)
{
    fputs(
        "Usage: slg COMMAND [OPTION]...\n"
        "Runs tabled constraint logic programs, on a private slgd or on one that is running.\n\nCommands:\n",
        stream);
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        fprintf(stream, "  %-8s %s\n", commands[i]->name, commands[i]->summary);
    fputs("\nTry:  slg query -g 'member(X, [a, b])'\n"
          "`slg COMMAND --help` describes a command, and `slg --version` shows the version.\n",
          stream);
}

static void print_version(void)
{
    puts("slg " SLGD_VERSION);
}

static const struct command *find_command(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (strcmp(commands[i]->name, name) == 0)
            return commands[i];
    if (*name == '-' || strchr(name, '.'))
        report_error("a command must come first, as in `slg query FILE -g GOAL`; see `slg --help`");
    else
        report_error("there is no command `%s`; see `slg --help`", name);
    return NULL;
}

static enum exit_status run_command(const char *name, char **words)
{
    const struct command *command = find_command(name);
    struct options options = {0};
    enum exit_status status = EXIT_OK;
    if (!command || !options_parse(&options, command, words))
        status = EXIT_BAD_INPUT;
    else if (options.help)
        print_command_help(command);
    else if (options.version)
        print_version();
    else
        status = command->run(&options);
    options_free(&options);
    return status;
}

static enum exit_status run(char **words)
{
    if (!words[0]) {
        print_overview(stderr);
        return EXIT_BAD_INPUT;
    }
    bool wants_help = !strcmp(words[0], "help") || !strcmp(words[0], "--help") || !strcmp(words[0], "-h");
    if (wants_help && words[1])
        return run_command(words[1], (char *[]){"--help", NULL});
    if (wants_help)
        print_overview(stdout);
    else if (strcmp(words[0], "--version") == 0)
        print_version();
    else
        return run_command(words[0], words + 1);
    return EXIT_OK;
}

/* Opens /dev/null for any closed standard stream, or the daemon's socket could become standard output. */
static void fill_closed_standard_streams(void)
{
    int descriptor;
    while ((descriptor = open("/dev/null", O_RDONLY)) >= 0 && descriptor <= STDERR_FILENO)
        continue;
    if (descriptor >= 0)
        close(descriptor);
}

int main(int count, char **words)
{
    fill_closed_standard_streams();
    if (!setlocale(LC_CTYPE, "C.UTF-8"))
        setlocale(LC_CTYPE, "");
    setvbuf(stderr, NULL, _IOLBF, 0);
    signal(SIGPIPE, SIG_IGN); /* so that the session is closed when a reader leaves */
    enum exit_status status = run(words + (count > 0));
    int error = flush_output();
    if (error && error != EPIPE) {
        report_error("cannot write the output: %s", strerror(error));
        return EXIT_ERROR;
    }
    return (int)status;
}
