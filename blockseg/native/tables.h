// Read-only structures over arrays, so that a model's tables are used where they are mapped.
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

constexpr float NEVER = -std::numeric_limits<float>::infinity();  // the logarithm of probability 0
constexpr char32_t WORD_START = 2, WORD_END = 3;                  // as in lexicon.py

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

// Saved tables hold these hashes: changing them needs a new model format.
inline uint64_t mix(uint64_t state, uint64_t value) {
    state = (state ^ (value + 1)) * 0x9E3779B97F4A7C15ull;
    return state ^ (state >> 29);
}
constexpr uint64_t SEED = 0x243F6A8885A308D3ull;
inline uint64_t hash_text(View text) {
    uint64_t state = SEED;
    for (char32_t letter : text) state = mix(state, letter);
    return mix(state, text.size());
}

struct Strings {
    Array<uint32_t> letters, starts;
    Strings(Array<uint32_t> letters, Array<uint32_t> starts) : letters(letters), starts(starts) {}
    size_t size() const { return starts.size - 1; }
    View operator[](size_t i) const {
        return {reinterpret_cast<const char32_t*>(letters.data) + starts[i], starts[i + 1] - starts[i]};
    }
};

// Maps a hash to its place in the list that the index was built from. A slot is 40 bits of hash and 24 of place + 1.
struct HashIndex {
    Array<uint64_t> slots;
    HashIndex(Array<uint64_t> slots) : slots(slots) {}

    int find(uint64_t hash) const {
        for (size_t i = hash & (slots.size - 1); slots[i]; i = (i + 1) & (slots.size - 1))
            if (slots[i] >> 24 == hash >> 24) return int(slots[i] & 0xFFFFFF) - 1;
        return -1;
    }
    int find(View text) const { return find(hash_text(text)); }

    static std::vector<uint64_t> build(const std::vector<uint64_t>& hashes) {
        if (hashes.size() >= 0xFFFFFF) throw std::length_error("a table holds at most 16 million entries");
        size_t size = 2;
        while (size < hashes.size() * 3 / 2 + 1) size *= 2;
        std::vector<uint64_t> slots(size);
        for (size_t place = 0; place < hashes.size(); ++place) {
            size_t i = hashes[place] & (size - 1);
            while (slots[i]) i = (i + 1) & (size - 1);
            slots[i] = (hashes[place] >> 24 << 24) | (place + 1);
        }
        return slots;
    }
};

// Nodes are in breadth-first order, so a node's children lie together, sorted by letter, and after it.
struct Trie {
    struct Node {
        char32_t letter;
        uint32_t first_child;
        int32_t value;
    };
    Array<uint32_t> cells;
    const Node* nodes;
    Trie(Array<uint32_t> cells) : cells(cells), nodes(reinterpret_cast<const Node*>(this->cells.data)) {}
    uint32_t size() const { return cells.size / 3 - 1; }
    uint32_t begin(uint32_t node) const { return nodes[node].first_child; }
    uint32_t end(uint32_t node) const { return nodes[node + 1].first_child; }

    // 0, the root, stands for "none".
    uint32_t child(uint32_t node, char32_t letter) const {
        for (uint32_t i = begin(node); i < end(node) && nodes[i].letter <= letter; ++i)
            if (nodes[i].letter == letter) return i;
        return 0;
    }

    // The keys must be sorted. A node's value is the place of the first key that ends there, or -1.
    static std::vector<uint32_t> build(const std::vector<Text>& keys) {
        struct Span {
            char32_t letter;
            uint32_t from, to, depth;
        };
        std::vector<Span> queue{{0, 0, uint32_t(keys.size()), 0}};
        std::vector<uint32_t> cells;
        for (size_t i = 0; i < queue.size(); ++i) {
            auto [letter, from, to, depth] = queue[i];
            bool ends = from < to && keys[from].size() == depth;
            cells.insert(cells.end(), {uint32_t(letter), uint32_t(queue.size()), ends ? from : ~0u});
            while (from < to && keys[from].size() == depth) ++from;
            while (from < to) {
                uint32_t next = from;
                while (next < to && keys[next][depth] == keys[from][depth]) ++next;
                queue.push_back({keys[from][depth], from, next, depth + 1});
                from = next;
            }
        }
        cells.insert(cells.end(), {0u, uint32_t(queue.size()), ~0u});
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
    std::pair<const uint32_t*, const uint32_t*> find(uint64_t hash) const {
        size_t bucket = hash % (starts.size - 1);
        return {members.data + starts[bucket], members.data + starts[bucket + 1]};
    }

    // `each(file)` must call file(hash, member) for every entry; it runs twice.
    template <class Each>
    static Built build(size_t count, Each each) {
        std::vector<uint32_t> starts(count + 2);
        each([&](uint64_t hash, uint32_t) { ++starts[hash % count + 2]; });
        for (size_t i = 1; i < starts.size(); ++i) starts[i] += starts[i - 1];
        std::vector<uint32_t> members(starts.back());
        each([&](uint64_t hash, uint32_t member) { members[starts[hash % count + 1]++] = member; });
        starts.pop_back();
        return {starts, members};
    }
};
