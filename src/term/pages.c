#include "term/pages.h"

#include <stdint.h>
#include <sys/mman.h>

void *pages_map(size_t size, size_t margin)
{
    size = align_up(size, HUGE_PAGE);
    size_t total = size + 2 * margin + HUGE_PAGE;
    char *base =
        mmap(NULL, total, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (base == MAP_FAILED)
        return NULL;
    size_t skipped = align_up((uintptr_t)base + margin, HUGE_PAGE) - margin - (uintptr_t)base;
    if (skipped > 0)
        munmap(base, skipped);
    munmap(base + skipped + size + 2 * margin, HUGE_PAGE - skipped);
    madvise(base + skipped + margin, size, MADV_HUGEPAGE);
    return base + skipped + margin;
}

void pages_unmap(void *start, size_t size, size_t margin)
{
    munmap((char *)start - margin, align_up(size, HUGE_PAGE) + 2 * margin);
}

bool pages_move(void *start, size_t size, void *target, size_t target_size, size_t margin)
{
    size = align_up(size, HUGE_PAGE);
    if (mremap(start, size, align_up(target_size, HUGE_PAGE), MREMAP_MAYMOVE | MREMAP_FIXED, target) ==
        MAP_FAILED)
        return false;
    munmap((char *)start - margin, margin);
    munmap((char *)start + size, margin);
    return true;
}

void pages_discard(void *start, size_t size)
{
    madvise(start, size, MADV_DONTNEED);
}
