#include "command/editor.h"

#include <ctype.h>
#include <errno.h>
#include <histedit.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "input/support.h"

#define HISTORY_ENTRIES 1000
#define LISTED_NAMES 120
#define USUAL_WIDTH 80

struct editor {
    EditLine *line_editor; /* NULL unless input and output are a terminal */
    History *history;
    char *history_path;
    const char *prompt;
    completer *complete;
    void *context;
};

static struct editor *editor_of(EditLine *line_editor)
{
    void *editor = NULL;
    el_get(line_editor, EL_CLIENTDATA, &editor);
    return editor;
}

static const char *current_prompt(EditLine *line_editor)
{
    return editor_of(line_editor)->prompt;
}

static void list_names(const struct bytes *names)
{
    struct winsize size = {0};
    ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
    size_t width = size.ws_col ? size.ws_col : USUAL_WIDTH;
    size_t used = width;
    const char *name = names->start;
    for (int listed = 0; name < names->start + names->length && listed < LISTED_NAMES; listed++) {
        size_t length = strlen(name);
        bool fits = used + 2 + length < width;
        printf("%s%s", fits ? "  " : "\n", name);
        used = (fits ? used + 2 : 0) + length;
        name += length + 1;
    }
    puts(name < names->start + names->length ? "  ..." : "");
}

static size_t shared_length(const struct bytes *names)
{
    const char *first = names->start;
    size_t shared = strlen(first);
    for (const char *name = first; name < first + names->length; name += strlen(name) + 1)
        while (strncmp(first, name, shared) != 0 || (first[shared] & 0xC0) == 0x80)
            shared--;
    return shared;
}

static unsigned char offer_names(EditLine *line_editor, struct bytes *names, size_t typed)
{
    if (names->length == 0)
        return CC_ERROR;
    size_t shared = shared_length(names);
    if (shared > typed) {
        names->start[shared] = '\0';
        return el_insertstr(line_editor, names->start + typed) == 0 ? CC_REFRESH : CC_ERROR;
    }
    if (names->length == shared + 1)
        return CC_NORM;
    list_names(names);
    return CC_REDISPLAY;
}

static unsigned char complete_name(EditLine *line_editor, int key)
{
    (void)key;
    const LineInfo *line = el_line(line_editor);
    const char *start = line->cursor;
    while (start > line->buffer &&
           (isalnum((unsigned char)start[-1]) || start[-1] == '_' || !isascii(start[-1])))
        start--;
    if (start == line->cursor) /* as in an indented line that is pasted */
        return el_insertstr(line_editor, " ") == 0 ? CC_REFRESH : CC_ERROR;
    struct editor *editor = editor_of(line_editor);
    char *prefix = checked(strndup(start, (size_t)(line->cursor - start)));
    struct bytes names = {0};
    editor->complete(editor->context, prefix, &names);
    unsigned char outcome = offer_names(line_editor, &names, strlen(prefix));
    bytes_free(&names);
    free(prefix);
    return outcome;
}

/* Makes the folders on the way. NULL if there is no home. */
static char *find_history(void)
{
    const char *state = getenv("XDG_STATE_HOME");
    const char *home = getenv("HOME");
    bool has_state = state && *state == '/';
    if (!has_state && !(home && *home))
        return NULL;
    char *path = format_text("%s%s/slgd/history", has_state ? state : home, has_state ? "" : "/.local/state");
    for (char *slash = path; (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, S_IRWXU);
    }
    return path;
}

static void start_editing(struct editor *editor)
{
    HistEvent event;
    editor->history = checked(history_init());
    history(editor->history, &event, H_SETSIZE, HISTORY_ENTRIES);
    history(editor->history, &event, H_SETUNIQUE, 1);
    editor->history_path = find_history();
    if (editor->history_path)
        history(editor->history, &event, H_LOAD, editor->history_path);

    EditLine *line_editor = editor->line_editor = checked(el_init("slg", stdin, stdout, stderr));
    el_set(line_editor, EL_CLIENTDATA, editor);
    el_set(line_editor, EL_PROMPT, current_prompt);
    el_set(line_editor, EL_EDITOR, "emacs");
    el_set(line_editor, EL_SIGNAL, 1);
    el_set(line_editor, EL_HIST, history, editor->history);
    /* el_set would leak copies of these two strings. */
    el_wset(line_editor, EL_ADDFN, L"complete-name", L"Complete a predicate's name", complete_name);
    el_set(line_editor, EL_BIND, "^I", "complete-name", NULL);
    el_set(line_editor, EL_BIND, "^R", "em-inc-search-prev", NULL);
    el_set(line_editor, EL_BIND, "^W", "ed-delete-prev-word", NULL);
    el_set(line_editor, EL_BIND, "\033[3~", "ed-delete-next-char", NULL);
    el_set(line_editor, EL_BIND, "\033[1;5C", "em-next-word", NULL);
    el_set(line_editor, EL_BIND, "\033[1;5D", "ed-prev-word", NULL);
    el_source(line_editor, NULL);
}

struct editor *editor_open(completer *complete, void *context)
{
    struct editor *editor = checked(malloc(sizeof *editor));
    *editor = (struct editor){.prompt = "", .complete = complete, .context = context};
    if (isatty(STDIN_FILENO) && isatty(STDOUT_FILENO))
        start_editing(editor);
    return editor;
}

void editor_close(struct editor *editor)
{
    if (editor->line_editor) {
        el_end(editor->line_editor);
        history_end(editor->history);
    }
    free(editor->history_path);
    free(editor);
}

bool editor_is_interactive(const struct editor *editor)
{
    return editor->line_editor != NULL;
}

static enum line_outcome read_plain_line(struct bytes *input)
{
    struct sigaction cancelling;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = SIG_DFL}, &cancelling);
    char *line = NULL;
    bool is_read = getline(&line, &(size_t){0}, stdin) > 0;
    sigaction(SIGINT, &cancelling, NULL);
    if (is_read)
        bytes_add(input, span_of(line));
    free(line);
    return is_read ? OUTCOME_LINE : OUTCOME_END;
}

enum line_outcome editor_read_line(struct editor *editor, const char *prompt, struct bytes *input)
{
    flush_output();
    if (!editor->line_editor)
        return read_plain_line(input);
    editor->prompt = prompt;
    int count;
    errno = 0;
    const char *line = el_gets(editor->line_editor, &count);
    if (line) {
        bytes_add(input, span_of(line));
        return OUTCOME_LINE;
    }
    bool is_interrupted = count < 0 && errno == EINTR;
    putchar('\n');
    return is_interrupted ? OUTCOME_INTERRUPTED : OUTCOME_END;
}

void editor_remember(struct editor *editor, const char *entry)
{
    HistEvent event;
    if (!editor->line_editor)
        return;
    history(editor->history, &event, H_ENTER, entry);
    if (editor->history_path)
        history(editor->history, &event, H_SAVE, editor->history_path);
}

int read_key(void)
{
    struct termios usual;
    if (tcgetattr(STDIN_FILENO, &usual) != 0)
        return EOF;
    struct termios raw = usual;
    raw.c_lflag &= ~(tcflag_t)(ICANON | ECHO | ISIG);
    raw.c_cc[VMIN] = 1;
    raw.c_cc[VTIME] = 0;
    tcsetattr(STDIN_FILENO, TCSANOW, &raw);
    unsigned char key;
    bool is_read = read(STDIN_FILENO, &key, 1) == 1;
    if (is_read && key == '\033') /* the rest of an arrow's sequence is not for the next reader */
        tcflush(STDIN_FILENO, TCIFLUSH);
    tcsetattr(STDIN_FILENO, TCSANOW, &usual);
    return is_read ? key : EOF;
}
