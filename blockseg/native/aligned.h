// Vectors that start where the processor reads them fastest.
#pragma once
#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <vector>

#include "vectors.h"

constexpr size_t HUGE_PAGE_BYTES = 2 << 20;  // on x86-64 Linux

template <class T, size_t BYTES>
struct AlignedAllocator {
    using value_type = T;
    template <class Other>
    struct rebind {
        using other = AlignedAllocator<Other, BYTES>;
    };

    T* allocate(size_t count) {
        size_t bytes = rounded_up(count * sizeof(T) + 1, BYTES);
        void* memory = std::aligned_alloc(BYTES, bytes);
        if (!memory) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        // Not the last one, most of which would be wasted.
        if (BYTES == HUGE_PAGE_BYTES) madvise(memory, bytes - BYTES, MADV_HUGEPAGE);
#endif
        return static_cast<T*>(memory);
    }
    void deallocate(T* memory, size_t) { std::free(memory); }
    bool operator==(const AlignedAllocator&) const { return true; }
    bool operator!=(const AlignedAllocator&) const { return false; }
};

// For vector instructions, whose loads should not straddle two cache lines.
template <class T>
using AlignedVector = std::vector<T, AlignedAllocator<T, CACHE_LINE_BYTES>>;

// On huge pages where the system has them, for code that jumps about in tens of megabytes.
template <class T>
using LargeVector = std::vector<T, AlignedAllocator<T, HUGE_PAGE_BYTES>>;
