// A vector on huge pages where the system has them: the search jumps about in tens of megabytes.
#pragma once
#include <sys/mman.h>

#include <cstdlib>
#include <new>
#include <vector>

template <class T>
struct HugePages {
    using value_type = T;
    static constexpr size_t PAGE_BYTES = 2 << 20;  // a huge page of x86-64 Linux
    HugePages() = default;
    template <class Other>
    HugePages(const HugePages<Other>&) {}

    T* allocate(size_t count) {
        size_t bytes = (count * sizeof(T) / PAGE_BYTES + 1) * PAGE_BYTES;
        void* memory = std::aligned_alloc(PAGE_BYTES, bytes);
        if (!memory) throw std::bad_alloc();
#ifdef MADV_HUGEPAGE
        madvise(memory, bytes, MADV_HUGEPAGE);
#endif
        return static_cast<T*>(memory);
    }
    void deallocate(T* memory, size_t) { std::free(memory); }
    bool operator==(const HugePages&) const { return true; }
    bool operator!=(const HugePages&) const { return false; }
};

template <class T>
using LargeVector = std::vector<T, HugePages<T>>;
