// A bounded cache by 64-bit hashes, which starts afresh when full. A hit reads one place in memory.
#pragma once
#include "tables.h"

template <class Value>
class HashCache {
    static constexpr size_t FIRST_SLOTS = 64;
    std::vector<std::pair<uint64_t, Value>> slots{FIRST_SLOTS};  // a power of two; the hash of an empty one is 0
    size_t count = 0, most_slots;

    std::pair<uint64_t, Value>& slot_of(uint64_t hash) {
        size_t at = hash >> 1 & (slots.size() - 1);
        while (slots[at].first && slots[at].first != (hash | 1)) at = (at + 1) & (slots.size() - 1);
        return slots[at];
    }

  public:
    // It holds three quarters as many values.
    explicit HashCache(size_t most_slots) : most_slots(most_slots) {}

    void prefetch(uint64_t hash) const { __builtin_prefetch(&slots[hash >> 1 & (slots.size() - 1)]); }

    // Good until the next `add`.
    const Value* find(uint64_t hash) {
        auto& slot = slot_of(hash);
        return slot.first ? &slot.second : nullptr;
    }

    const Value& add(uint64_t hash, Value value) {
        if (4 * ++count > 3 * slots.size()) {
            bool is_full = slots.size() >= most_slots;
            decltype(slots) old(is_full ? slots.size() : 2 * slots.size());
            slots.swap(old);
            for (auto& slot : old)
                if (slot.first && !is_full) slot_of(slot.first) = std::move(slot);
            if (is_full) count = 1;
        }
        return (slot_of(hash) = {hash | 1, std::move(value)}).second;
    }
};
