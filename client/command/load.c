#include "command/load.h"

#include <stdlib.h>

#include "command/diagnostics.h"

void add_sources_member(struct bytes *members, const struct sources *sources)
{
    bytes_add(members, span_of("\"sources\":["));
    for (size_t i = 0; i < sources->count; i++) {
        bytes_add(members, span_of(i == 0 ? "{\"name\":" : ",{\"name\":"));
        json_add_string(members, span_of(sources->items[i].name));
        bytes_add(members, span_of(",\"text\":"));
        json_add_string(members, span_of(sources->items[i].text));
        bytes_add(members, span_of(sources->items[i].is_on_demand ? ",\"on_demand\":true}" : "}"));
    }
    bytes_add(members, span_of("]"));
}

void send_sources(struct remote *remote, const struct sources *sources)
{
    struct bytes members = {0};
    add_sources_member(&members, sources);
    remote_call(remote, "program.load", checked_text(&members));
    bytes_free(&members);
}

bool serve_sought(const struct remote *remote, struct sources *sources)
{
    bool has_more = false;
    json_each (item, scan_member(remote->reply, "sought")) {
        char *path = json_text(item);
        has_more |= sources_serve(sources, path);
        free(path);
    }
    return has_more && !was_interrupted();
}

void send_with_sought(struct remote *remote, struct sources *sources)
{
    do
        send_sources(remote, sources);
    while (serve_sought(remote, sources));
}

enum exit_status load_sources(struct remote *remote, struct sources *sources, FILE *output)
{
    if (sources->count == 0)
        return EXIT_OK;
    send_with_sought(remote, sources);
    return report_load(remote, sources, output);
}

enum exit_status report_load(const struct remote *remote, const struct sources *sources, FILE *output)
{
    char *written = json_text(scan_member(remote->reply, "output"));
    if (*written)
        fprintf(output, "%s%s", written, written[strlen(written) - 1] == '\n' ? "" : "\n");
    free(written);
    if (show_diagnostics(remote->reply, sources))
        return EXIT_BAD_INPUT;
    return remote->code == SLG_OK ? EXIT_OK : remote_report(remote);
}
