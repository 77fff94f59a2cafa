// The look-up structures of a model: a list of strings, a hash index, a trie and hash buckets.
//
// Each is a read-only view of flat arrays, so it works directly on a memory-mapped file. Its static `build` makes
// those arrays, and blockseg/tables.py saves and maps them.
#pragma once
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

using Text = std::u32string;
using View = std::u32string_view;
using Texts = std::vector<Text>;

constexpr float NEVER = -std::numeric_limits<float>::infinity();  // the logarithm of probability 0
constexpr double NOT_A_NUMBER = std::numeric_limits<double>::quiet_NaN();
constexpr char32_t WORD_START = 2, WORD_END = 3;  // as in lexicon.py

// Values that someone else holds, and that live as long as any copy of `owner`. Those of a matrix lie row by row.
template <class T>
struct Array {
    const T* data = nullptr;
    size_t size = 0, rows = 0;
    std::shared_ptr<void> owner;
    const T& operator[](size_t i) const { return data[i]; }
    size_t columns() const { return rows ? size / rows : 0; }
    const T* row(size_t i) const { return data + i * columns(); }
};

template <class T>
Array<T> owned(std::vector<T> values) {
    auto owner = std::make_shared<std::vector<T>>(std::move(values));
    return {owner->data(), owner->size(), owner->size(), owner};
}

// Saved tables hold these hashes: if they change, raise TABLE_LAYOUT in combine/model/layout.py.
constexpr uint64_t SEED = 0x243F6A8885A308D3ull;  // the first state of every hash; the fraction of pi
inline uint64_t mix(uint64_t state, uint64_t value) {
    constexpr uint64_t MULTIPLIER = 0x9E3779B97F4A7C15ull;  // 2^64 / the golden ratio, as in Fibonacci hashing
    constexpr int FOLD_BITS = 29;  // a product's high bits are the best mixed, so they are folded into the low ones
    state = (state ^ (value + 1)) * MULTIPLIER;
    return state ^ (state >> FOLD_BITS);
}
// The hash of a text that comes in parts.
struct TextHash {
    uint64_t state = SEED, size = 0;
    TextHash with(View text) const {
        uint64_t next = state;
        for (char32_t letter : text) next = mix(next, letter);
        return {next, size + text.size()};
    }
    uint64_t value() const { return mix(state, size); }
};
inline uint64_t hash_text(View text) { return TextHash().with(text).value(); }

// String i is the code points letters[starts[i]:starts[i + 1]].
struct Strings {
    Array<uint32_t> letters, starts;
    Strings(Array<uint32_t> letters, Array<uint32_t> starts) : letters(letters), starts(starts) {}
    size_t size() const { return starts.size - 1; }
    View operator[](size_t i) const {
        return {reinterpret_cast<const char32_t*>(letters.data) + starts[i], starts[i + 1] - starts[i]};
    }
};

// Maps a hash to its index in the list that the table was built from, by linear probing. Keys are not stored.
// A slot holds the high 40 bits of the hash and then index + 1; an empty slot is 0.
struct HashIndex {
    static constexpr int INDEX_BITS = 24;
    static constexpr uint64_t INDEX_MASK = (1ull << INDEX_BITS) - 1;
    Array<uint64_t> slots;  // a power of two of them
    HashIndex(Array<uint64_t> slots) : slots(slots) {}

    // The index, or -1.
    int find(uint64_t hash) const {
        for (size_t i = hash & (slots.size - 1); slots[i]; i = (i + 1) & (slots.size - 1))
            if (slots[i] >> INDEX_BITS == hash >> INDEX_BITS) return int(slots[i] & INDEX_MASK) - 1;
        return -1;
    }
    int find(View text) const { return find(hash_text(text)); }
    void prefetch(uint64_t hash) const { __builtin_prefetch(&slots[hash & (slots.size - 1)]); }

    static std::vector<uint64_t> build(const std::vector<uint64_t>& hashes) {
        if (hashes.size() >= INDEX_MASK) throw std::length_error("a table holds at most 16 million entries");
        // At most two thirds full, so that a probe soon meets an empty slot.
        size_t min_size = hashes.size() * 3 / 2 + 1, size = 2;
        while (size < min_size) size *= 2;
        std::vector<uint64_t> slots(size);
        for (size_t index = 0; index < hashes.size(); ++index) {
            size_t i = hashes[index] & (size - 1);
            while (slots[i]) i = (i + 1) & (size - 1);
            slots[i] = (hashes[index] & ~INDEX_MASK) | (index + 1);
        }
        return slots;
    }
};

// Nodes are in breadth-first order, so a node's children lie together, sorted by letter, and after it.
// A sentinel node at the end says where the last node's children stop.
struct Trie {
    struct Node {
        char32_t letter;
        uint32_t first_child;
        int32_t value;
    };
    static constexpr size_t CELLS_PER_NODE = sizeof(Node) / sizeof(uint32_t);
    static constexpr uint32_t NO_VALUE = ~0u;  // -1, as a cell
    Array<uint32_t> cells;
    const Node* nodes;
    Trie(Array<uint32_t> cells) : cells(cells), nodes(reinterpret_cast<const Node*>(this->cells.data)) {}
    uint32_t size() const { return cells.size / CELLS_PER_NODE - 1; }
    uint32_t begin(uint32_t node) const { return nodes[node].first_child; }
    uint32_t end(uint32_t node) const { return nodes[node + 1].first_child; }

    // 0, the root, stands for "none".
    uint32_t child(uint32_t node, char32_t letter) const {
        for (uint32_t i = begin(node); i < end(node) && nodes[i].letter <= letter; ++i)
            if (nodes[i].letter == letter) return i;
        return 0;
    }

    // The keys must be sorted. A node's value is the index of the first key that ends there, or -1.
    static std::vector<uint32_t> build(const std::vector<Text>& keys) {
        struct Span {  // keys[from:to] share their first `depth` letters
            char32_t letter;
            uint32_t from, to, depth;
        };
        std::vector<Span> queue{{0, 0, uint32_t(keys.size()), 0}};
        std::vector<uint32_t> cells;
        for (size_t i = 0; i < queue.size(); ++i) {
            auto [letter, from, to, depth] = queue[i];
            bool ends = from < to && keys[from].size() == depth;
            cells.insert(cells.end(), {uint32_t(letter), uint32_t(queue.size()), ends ? from : NO_VALUE});
            while (from < to && keys[from].size() == depth) ++from;
            while (from < to) {
                uint32_t next = from;
                while (next < to && keys[next][depth] == keys[from][depth]) ++next;
                queue.push_back({keys[from][depth], from, next, depth + 1});
                from = next;
            }
        }
        cells.insert(cells.end(), {0u, uint32_t(queue.size()), NO_VALUE});
        return cells;
    }
};

// Lists of numbers filed under hashes. Buckets are shared, so a caller checks what it finds.
struct Buckets {
    struct Built {
        std::vector<uint32_t> starts, members;
    };
    Array<uint32_t> starts, members;
    Buckets(Array<uint32_t> starts, Array<uint32_t> members) : starts(starts), members(members) {}
    size_t number(uint64_t hash) const { return hash % (starts.size - 1); }
    std::pair<const uint32_t*, const uint32_t*> find(uint64_t hash) const {
        size_t bucket = number(hash);
        return {members.data + starts[bucket], members.data + starts[bucket + 1]};
    }

    // A counting sort into `count` buckets. `each(add)` must call add(hash, member) for every entry.
    template <class Each>
    static Built build(size_t count, Each each) {
        std::vector<std::pair<uint32_t, uint32_t>> entries;  // bucket and member
        each([&](uint64_t hash, uint32_t member) { entries.emplace_back(hash % count, member); });
        std::vector<uint32_t> starts(count + 2), members(entries.size());
        // Both passes jump about in megabytes, so each asks early for what it will need.
        constexpr size_t AHEAD = 16;
        auto later_bucket = [&](size_t i, size_t ahead) {
            return entries[std::min(i + ahead, entries.size() - 1)].first;
        };
        for (size_t i = 0; i < entries.size(); ++i) {
            __builtin_prefetch(&starts[later_bucket(i, AHEAD) + 2]);
            ++starts[entries[i].first + 2];
        }
        for (size_t i = 1; i < starts.size(); ++i) starts[i] += starts[i - 1];
        for (size_t i = 0; i < entries.size(); ++i) {
            __builtin_prefetch(&starts[later_bucket(i, 2 * AHEAD) + 1]);
            __builtin_prefetch(members.data() + starts[later_bucket(i, AHEAD) + 1]);
            members[starts[entries[i].first + 1]++] = entries[i].second;
        }
        starts.pop_back();
        return {std::move(starts), std::move(members)};
    }

    // Files each index of `keys` under the hash of its key. Keys may repeat.
    static Built build_from_keys(const Strings& keys) {
        return build(keys.size() + 1, [&](auto add) {
            for (uint32_t index = 0; index < keys.size(); ++index) add(hash_text(keys[index]), index);
        });
    }

    // Every index at which `keys` holds `key`, for buckets made by `build_from_keys`.
    std::vector<uint32_t> find_key(const Strings& keys, const Text& key) const {
        std::vector<uint32_t> indices;
        auto [begin, end] = find(hash_text(key));
        indices.reserve(end - begin);
        for (auto member = begin; member != end; ++member) __builtin_prefetch(keys[*member].data());
        for (auto member = begin; member != end; ++member)
            if (keys[*member] == key) indices.push_back(*member);
        return indices;
    }
};
