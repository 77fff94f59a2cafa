// Turns the plain chunks of cutting.h into tokens. Its type is in combine/_native.pyi.
#pragma once
#include <optional>
#include <unordered_set>

#include "bindings/block.h"
#include "text/memory.h"

// Threads may share one, since each takes a table of tokens for itself.
class Cutter {
    py::object make_token, fold;
    bool folds_ascii_plainly;
    std::map<PlainRule, Protection> protections;
    std::unordered_set<uint64_t> special_words;  // folded and hashed; their chunks are left to the patterns
    std::optional<Memory> memory;
    size_t longest_plain, shortest_open_part;
    std::vector<std::shared_ptr<TokenTable>> idle_tables;

    std::optional<TokenType> new_type(Text written, PlainRule rule, bool has_lock) const {
        Text folded = written;
        if (folds_ascii_plainly && is_ascii(written))
            for (char32_t& letter : folded) letter = Py_TOLOWER(letter);
        else if (has_lock)
            folded = fold(written).cast<Text>();
        else
            return {};
        Protection protection = protections.at(rule);
        TokenType type{{written, std::move(folded), shape_of(written), protection, ends_sentence(written[0]),
                        protection != FIXED}};
        type.rule = rule;
        View stem = View(type.folded).substr(0, type.folded.rfind(U'\''));
        type.needs_patterns = special_words.count(type.hash.value()) || special_words.count(hash_text(stem)) ||
                              (rule == PUNCTUATION_RULE && is_changed_by_pairs(type.folded));
        if (written != type.folded) type.capitalized = std::move(written);
        return type;
    }

    // Whether the training pairs have it as one token, as they may have `etc.`, `2` or `e-mial`.
    bool is_remembered(const Chunk& chunk, const PlacedTokens& tokens, size_t first) const {
        bool is_word = chunk.core == Chunk::WORD || chunk.core == Chunk::WORD_WITH_APOSTROPHE;
        if (!memory || (is_word && !chunk.has_marks())) return false;
        auto hash_of = [&](size_t start, size_t end) {
            TextHash hash;
            for (size_t i = first; i < tokens.size(); ++i)
                if (tokens.offsets[i] >= start && tokens.offsets[i] < end) hash = hash.with(tokens.types[i]->folded);
            return hash.value();
        };
        bool is_word_when_stripped = is_word && chunk.start == chunk.core_start && chunk.stripped_end == chunk.core_end;
        return memory->teaches(hash_of(chunk.start, chunk.end)) ||
               (!is_word_when_stripped && memory->teaches(hash_of(chunk.start, chunk.stripped_end))) ||
               (chunk.core == Chunk::COMPOUND && memory->tokens.find(hash_of(chunk.core_start, chunk.core_end)) >= 0);
    }

  public:
    Cutter(py::object make_token, py::object fold, bool folds_ascii_plainly, const std::map<PlainRule, int>& levels,
           const Texts& special, std::optional<Memory> memory, size_t longest_plain, size_t shortest_open_part)
        : make_token(make_token),
          fold(fold),
          folds_ascii_plainly(folds_ascii_plainly),
          protections(as_protections(levels)),
          memory(memory),
          longest_plain(longest_plain),
          shortest_open_part(shortest_open_part) {
        for (const Text& word : special) special_words.insert(hash_text(word));
    }

    // Whether the training pairs change a folded token, and not so seldom that it may be a slip of theirs.
    bool is_changed_by_pairs(View token) const {
        constexpr int64_t MOST_KEPT_FOR_A_CHANGE = 24;
        Outcomes outcomes = memory ? memory->outcomes(token) : Outcomes();
        return outcomes.has_taught_change || MOST_KEPT_FOR_A_CHANGE * outcomes.changed > outcomes.kept;
    }

    // These two need the interpreter lock.
    std::shared_ptr<TokenTable> take_table() {
        if (idle_tables.empty()) return std::make_shared<TokenTable>(make_token);
        auto table = std::move(idle_tables.back());
        idle_tables.pop_back();
        return table;
    }
    void give_back(std::shared_ptr<TokenTable> table) {
        if (!table->is_full()) idle_tables.push_back(std::move(table));
    }

    // Adds the tokens of a chunk, unless it needs the patterns. Without the interpreter lock, it also refuses a chunk
    // with a new word that only Python can fold.
    template <class Character>
    bool add_plain(const Character* text, const Chunk& chunk, TokenTable& table, bool has_lock,
                   PlacedTokens& tokens) const {
        if (!chunk.core || chunk.end - chunk.start > longest_plain) return false;
        size_t first = tokens.size();
        bool is_refused = false;
        for_each_token(text, chunk, shortest_open_part, [&](size_t start, size_t end, PlainRule rule) {
            uint64_t key = mix(SEED, rule);
            for (size_t i = start; i < end; ++i) key = mix(key, text[i]);
            TokenType* type = table.find(key);
            if (!type)
                if (auto made = new_type(Text(text + start, text + end), rule, has_lock))
                    type = table.add(key, std::move(*made));
            is_refused |= !type || type->needs_patterns;
            tokens.add(type, start);
        });
        if (!is_refused && !is_remembered(chunk, tokens, first)) return true;
        tokens.cut_to(first);
        return false;
    }
};
