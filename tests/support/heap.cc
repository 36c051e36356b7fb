// SPDX-License-Identifier: GPL-3.0-or-later

#include "support/heap.h"

#include <dlfcn.h>
#include <malloc.h>

#include <cstdlib>

namespace {

thread_local long allocations_of_thread = 0;

} // namespace

#ifdef WLAN_SANITIZER_HEAP

// A sanitizer has an allocator of its own, which reports to these hooks.
#include <sanitizer/allocator_interface.h>

[[gnu::visibility("default")]] void __sanitizer_malloc_hook(const volatile void*,
                                                            std::size_t)
{
    ++allocations_of_thread;
}

std::size_t gr::wlan::test::heap_in_use()
{
    return __sanitizer_get_current_allocated_bytes();
}

#else

// These stand in front of the C library's, for every library in the process.
#define WLAN_COUNT_AND_CALL(NAME, ...)                                                   \
    static const auto next = reinterpret_cast<decltype(&NAME)>(dlsym(RTLD_NEXT, #NAME)); \
    ++allocations_of_thread;                                                             \
    return next(__VA_ARGS__)

#pragma GCC visibility push(default)
void* counted_malloc(std::size_t size) __asm__("malloc");
void* counted_aligned_alloc(std::size_t alignment,
                            std::size_t size) __asm__("aligned_alloc");
int counted_posix_memalign(void** memory,
                           std::size_t alignment,
                           std::size_t size) __asm__("posix_memalign");
#pragma GCC visibility pop

void* counted_malloc(std::size_t size) { WLAN_COUNT_AND_CALL(malloc, size); }

void* counted_aligned_alloc(std::size_t alignment, std::size_t size)
{
    WLAN_COUNT_AND_CALL(aligned_alloc, alignment, size);
}

int counted_posix_memalign(void** memory, std::size_t alignment, std::size_t size)
{
    WLAN_COUNT_AND_CALL(posix_memalign, memory, alignment, size);
}

std::size_t gr::wlan::test::heap_in_use()
{
#if __GLIBC_PREREQ(2, 33)
    const auto heap = mallinfo2();
#else
    const auto heap = mallinfo();
#endif
    return heap.uordblks + heap.hblkhd;
}

#endif

long gr::wlan::test::allocations_in(const std::function<void()>& work)
{
    const long before = allocations_of_thread;
    work();
    return allocations_of_thread - before;
}
