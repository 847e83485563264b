/* slgd, the daemon. It runs this same program again as the template of its workers. */
#include <stdlib.h>
#include <string.h>

#include "daemon/daemon.h"
#include "worker/packet.h"
#include "worker/template.h"

int main(int count, char **arguments)
{
    if (count == 3 && strcmp(arguments[1], TEMPLATE_FLAG) == 0)
        return template_main(strtoull(arguments[2], NULL, 10));
    struct options options;
    int status = EXIT_SUCCESS;
    switch (options_read(&options, count, arguments)) {
    case OPTIONS_READ:
        status = daemon_run(&options);
        break;
    case OPTIONS_REFUSED:
        status = EXIT_USAGE;
        break;
    case OPTIONS_ANSWERED:
        break;
    }
    options_free(&options);
    return status;
}
