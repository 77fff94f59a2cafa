// Cuts a line at its spaces into chunks, and the plain ones among them into tokens.
//
// A plain chunk has ordinary marks around a word, a whole number, words with hyphens or nothing: `("thx,`, `1998.`,
// `Sam's`, `well-meant`. In prose 99 chunks in 100 are. The patterns of text/tokenizer.py are needed only for the
// others.
#pragma once
#include "tables.h"
#include "unicode.h"

// The rules under which a plain chunk puts its tokens, in the order of `_PLAIN_RULES` in text/tokenizer.py.
enum PlainRule : uint8_t { WORD_RULE, PUNCTUATION_RULE, NUMBER_RULE, ATTACHED_NUMBER_RULE, COMPOUND_PART_RULE };

struct Chunk {
    enum Core { NOT_PLAIN, WORD, WORD_WITH_APOSTROPHE, COMPOUND, NUMBER };
    size_t start, core_start, core_end, end;
    size_t stripped_end;  // without the commas and the marks that end a sentence
    Core core;

    bool has_marks() const { return start < core_start || core_end < end; }
};

inline bool ends_sentence(char32_t mark) { return mark == U'.' || mark == U'!' || mark == U'?'; }
inline bool is_apostrophe(char32_t mark) { return mark == U'\'' || mark == U'’'; }

// The first chunk of `line[from:to]`. It is empty if only spaces are left.
template <class Character>
Chunk next_chunk(const Character* line, size_t from, size_t to) {
    auto skip = [&](auto belongs) {
        while (from < to && belongs(line[from])) ++from;
        return from;
    };
    auto skip_letters = [&] { return skip([](char32_t c) { return is_letter(c); }); };
    auto skip_joined_words = [&](auto is_joiner) {
        size_t before = from;
        while (from + 1 < to && is_joiner(line[from]) && is_letter(line[from + 1])) ++from, skip_letters();
        return from > before;
    };
    Chunk chunk;
    chunk.start = skip([](char32_t c) { return is_space(c); });
    chunk.core_start = skip([](char32_t c) { return c == U'"' || c == U'('; });
    if (skip_letters() == chunk.core_start)
        chunk.core = Chunk::NUMBER, skip([](char32_t c) { return c >= U'0' && c <= U'9'; });
    else if (skip_joined_words([](char32_t c) { return c == U'-'; }))
        chunk.core = Chunk::COMPOUND;
    else
        chunk.core = skip_joined_words(is_apostrophe) ? Chunk::WORD_WITH_APOSTROPHE : Chunk::WORD;
    chunk.stripped_end = chunk.core_end = from;
    for (; from < to; ++from)
        if (char32_t c = line[from]; c == U';' || c == U':' || c == U'"' || c == U')')
            chunk.stripped_end = from + 1;
        else if (c != U',' && !ends_sentence(c))
            break;
    size_t marks_end = from;
    chunk.end = skip([](char32_t c) { return !is_space(c); });
    // A single letter beside a mark may be an initial, a label or a face.
    if (marks_end < chunk.end || (chunk.core_end - chunk.core_start == 1 && chunk.has_marks()))
        chunk.core = Chunk::NOT_PLAIN;
    return chunk;
}

// Of a word with hyphens or slashes. Shorter parts are mostly prefixes and the like, which no word list has.
constexpr size_t SHORTEST_OPEN_PART = 5;

// Calls visit(start, end, rule) for each token of a plain chunk. Marks that end a sentence stay together, as in `?!`.
template <class Character, class Visit>
void for_each_token(const Character* line, const Chunk& chunk, Visit visit) {
    for (size_t start = chunk.start, end; start < chunk.end; start = end) {
        PlainRule rule = PUNCTUATION_RULE;
        if (start < chunk.core_start || start >= chunk.core_end || line[start] == U'-') {
            for (end = start + 1; end < chunk.end && ends_sentence(line[start]) && ends_sentence(line[end]);) ++end;
        } else if (chunk.core == Chunk::COMPOUND) {
            end = std::find(line + start, line + chunk.core_end, U'-') - line;
            rule = end - start >= SHORTEST_OPEN_PART ? WORD_RULE : COMPOUND_PART_RULE;
        } else {
            end = chunk.core_end;
            bool stands_alone = start == chunk.start && end == chunk.stripped_end;
            rule = chunk.core != Chunk::NUMBER ? WORD_RULE : stands_alone ? NUMBER_RULE : ATTACHED_NUMBER_RULE;
        }
        visit(start, end, rule);
    }
}
