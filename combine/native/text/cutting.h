// Cuts a line at its spaces into chunks, and the plain ones among them into tokens.
//
// A plain chunk has ordinary marks around a word, words with hyphens or dashes, a number or nothing: `("thx,`, `Sam's`,
// `well-meant`, `1998.`, `1,250.5%`. Or it is a simple address. In prose 99 chunks in 100 are. The patterns of
// text/tokenizer.py are needed only for the others.
#pragma once
#include "tables.h"
#include "unicode.h"

// The rules under which a plain chunk puts its tokens. text/protection/rules.py has each by its name.
enum PlainRule : uint8_t {
    WORD_RULE,
    PUNCTUATION_RULE,
    NUMBER_RULE,
    ATTACHED_NUMBER_RULE,
    COMPOUND_PART_RULE,
    INNER_MARKS_RULE,
    ADDRESS_RULE,
    NAME_PART_RULE
};

struct Chunk {
    enum Core { NOT_PLAIN, WORD, WORD_WITH_APOSTROPHE, COMPOUND, WORDS_WITH_DASHES, NUMBER, ADDRESS };
    size_t start, core_start, core_end, end;
    size_t stripped_end;  // without the commas and the marks that end a sentence
    Core core;

    bool has_marks() const { return start < core_start || core_end < end; }
};

inline bool ends_sentence(char32_t mark) { return mark == U'.' || mark == U'!' || mark == U'?'; }
inline bool is_apostrophe(char32_t mark) { return mark == U'\'' || mark == U'’'; }
inline bool is_dash(char32_t mark) { return mark == U'–' || mark == U'—'; }
inline bool is_ascii_digit(char32_t letter) { return letter >= U'0' && letter <= U'9'; }
// `3.5` and `2-3` are one token, and `1,250` and `2–3` are three.
inline bool joins_digits(char32_t mark) { return mark == U'.' || mark == U'-'; }
inline bool parts_digits(char32_t mark) { return mark == U',' || is_dash(mark); }

// Where a chunk ends that is just a handle, a hashtag or a link, in ASCII and without a mark at its end. Else 0.
template <class Character>
size_t plain_address_end(const Character* line, size_t from, size_t to) {
    auto begins = [&](View start) {
        return to - from > start.size() && std::equal(start.begin(), start.end(), line + from);
    };
    if (from == to || (line[from] != U'@' && line[from] != U'#' && line[from] != U'h')) return 0;
    size_t link = begins(U"http://")    ? 7
                  : begins(U"https://") ? 8
                                        : 0,
           first = from + std::max<size_t>(link, 1), end = first;
    if (!link && line[from] == U'h') return 0;
    auto is_plain = [](char32_t c) { return c < 128 && (is_letter(c) || is_ascii_digit(c) || c == U'_'); };
    while (end < to && (is_plain(line[end]) || (link && (line[end] == U'/' || line[end] == U'.')))) ++end;
    return end > first && is_plain(line[end - 1]) && (end == to || is_space(line[end])) ? end : 0;
}

// The first chunk of `line[from:to]`. It is empty if only spaces are left.
template <class Character>
Chunk next_chunk(const Character* line, size_t from, size_t to) {
    auto skip = [&](auto belongs) {
        while (from < to && belongs(line[from])) ++from;
        return from;
    };
    // Goes on after one run of letters or digits with any others that a joiner ties to it.
    auto skip_joined = [&](auto is_joiner, auto belongs) {
        size_t before = from;
        while (from + 1 < to && is_joiner(line[from]) && belongs(line[from + 1])) ++from, skip(belongs);
        return from > before;
    };
    auto letter = [](char32_t c) { return is_letter(c); };
    Chunk chunk;
    chunk.start = skip([](char32_t c) { return is_space(c); });
    if (size_t end = plain_address_end(line, from, to))
        return {chunk.start, chunk.start, end, end, end, Chunk::ADDRESS};
    chunk.core_start = skip([](char32_t c) { return c == U'"' || c == U'(' || c == U'“'; });
    if (skip(letter) == chunk.core_start) {
        chunk.core = Chunk::NUMBER;
        if (skip(is_ascii_digit) > chunk.core_start)
            skip_joined([](char32_t c) { return joins_digits(c) || parts_digits(c); }, is_ascii_digit);
    } else if (skip_joined([](char32_t c) { return c == U'-'; }, letter)) {
        chunk.core = Chunk::COMPOUND;
    } else if (skip_joined(is_dash, letter)) {
        chunk.core = is_dash(line[from - 2]) ? Chunk::NOT_PLAIN : Chunk::WORDS_WITH_DASHES;  // as for a single letter
    } else {
        chunk.core = skip_joined(is_apostrophe, letter) ? Chunk::WORD_WITH_APOSTROPHE : Chunk::WORD;
    }
    chunk.stripped_end = chunk.core_end = from;
    // After any other letter, as in `goin'`, an apostrophe may be part of the word.
    if (from < to && from > chunk.core_start && line[from - 1] == U's' && is_apostrophe(line[from]))
        chunk.stripped_end = ++from;
    for (; from < to; ++from)
        if (char32_t c = line[from]; c == U';' || c == U':' || c == U'"' || c == U')' || c == U'”' || c == U'%')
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

// Whether every part of a compound has a capital at its start and nowhere else, as in `Baie-Comeau`.
template <class Character>
bool is_compound_name(const Character* line, const Chunk& chunk) {
    for (size_t i = chunk.core_start; i < chunk.core_end; ++i)
        if (is_upper(line[i]) != (i == chunk.core_start || line[i - 1] == U'-')) return false;
    return true;
}

// Calls visit(start, end, rule) for each token of a plain chunk. Marks that end a sentence stay together, as in `?!`.
template <class Character, class Visit>
void for_each_token(const Character* line, const Chunk& chunk, size_t shortest_open_part, Visit visit) {
    for (size_t start = chunk.start, end; start < chunk.end; start = end) {
        PlainRule rule = PUNCTUATION_RULE;
        auto end_at = [&](auto is_mark) { return std::find_if(line + start, line + chunk.core_end, is_mark) - line; };
        if (start < chunk.core_start || start >= chunk.core_end || line[start] == U'-' || parts_digits(line[start])) {
            for (end = start + 1; end < chunk.end && ends_sentence(line[start]) && ends_sentence(line[end]);) ++end;
        } else if (chunk.core == Chunk::COMPOUND) {
            end = end_at([](char32_t c) { return c == U'-'; });
            rule = end - start >= shortest_open_part ? WORD_RULE : COMPOUND_PART_RULE;
            if (rule == COMPOUND_PART_RULE && is_compound_name(line, chunk)) rule = NAME_PART_RULE;
        } else if (chunk.core == Chunk::NUMBER) {
            end = end_at(parts_digits);
            bool stands_alone = start == chunk.start && end == chunk.stripped_end;
            rule = std::any_of(line + start, line + end, joins_digits) ? INNER_MARKS_RULE
                   : stands_alone                                      ? NUMBER_RULE
                                                                       : ATTACHED_NUMBER_RULE;
        } else {
            end = chunk.core == Chunk::WORDS_WITH_DASHES ? end_at(is_dash) : chunk.core_end;
            rule = chunk.core == Chunk::ADDRESS ? ADDRESS_RULE : WORD_RULE;
        }
        visit(start, end, rule);
    }
}
