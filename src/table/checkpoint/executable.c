#include "table/checkpoint/executable.h"

#include <link.h>

/* The linker defines these, at the two ends of what is loaded from the file. */
extern const char executable_start[] __asm__("__executable_start"), executable_end[] __asm__("_edata");

bool is_in_executable(const void *address)
{
    return offset_in_executable(address) < offset_in_executable(executable_end);
}

size_t offset_in_executable(const void *address)
{
    return (uintptr_t)address - (uintptr_t)executable_start;
}

static size_t padded(size_t size)
{
    return (size + 3) & ~(size_t)3;
}

static void search_notes(const char *next, const char *end, struct text *identity)
{
    while (next + sizeof(ElfW(Nhdr)) <= end) {
        const ElfW(Nhdr) *note = (const void *)next;
        const char *content = next + sizeof *note + padded(note->n_namesz);
        if (note->n_type == NT_GNU_BUILD_ID && note->n_namesz == sizeof ELF_NOTE_GNU)
            *identity = (struct text){content, note->n_descsz};
        next = content + padded(note->n_descsz);
    }
}

/* The executable comes first, so this ends the iteration. */
static int search_object(struct dl_phdr_info *object, size_t size, void *identity)
{
    (void)size;
    for (const ElfW(Phdr) *part = object->dlpi_phdr; part < object->dlpi_phdr + object->dlpi_phnum; part++) {
        const char *start = (const char *)(object->dlpi_addr + part->p_vaddr);
        if (part->p_type == PT_NOTE)
            search_notes(start, start + part->p_memsz, identity);
    }
    return 1;
}

struct text executable_identity(void)
{
    struct text identity = {"", 0};
    dl_iterate_phdr(search_object, &identity);
    return identity;
}
