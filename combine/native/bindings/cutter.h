// The binding of cutting.h, which fills sentences with tokens. Its type is in combine/_native.pyi.
#pragma once
#include <optional>
#include <unordered_set>

#include "../memory.h"
#include "tokens.h"

using namespace pybind11::literals;

// Threads may share one, since it holds the interpreter lock. Only a call into Python can let another thread in.
class Cutter {
    py::object make_token, fold;
    bool folds_ascii_plainly;
    std::vector<Protection> protections;     // by plain rule
    std::unordered_set<Text> special_words;  // folded; their chunks are left to the patterns
    std::optional<Memory> memory;
    size_t longest_plain, long_sentence, longest_sentence;
    std::shared_ptr<TokenTable> table = std::make_shared<TokenTable>(make_token);

    TokenType new_type(Text written, PlainRule rule) const {
        Text folded = written;
        if (folds_ascii_plainly && is_ascii(written))
            for (char32_t& letter : folded) letter = Py_TOLOWER(letter);
        else
            folded = fold(written).cast<Text>();
        TokenType type{{std::move(folded), shape_of(written), protections[rule], ends_sentence(written[0])}};
        type.rule = rule;
        type.needs_patterns =
            special_words.count(type.folded) || special_words.count(type.folded.substr(0, type.folded.rfind(U'\'')));
        if (written != type.folded) type.capitalized = std::move(written);
        return type;
    }

    // Adds the tokens of a plain chunk, unless it needs the patterns after all.
    template <class Character>
    bool add_plain(const Character* line, const Chunk& chunk, size_t shift, Tokens& tokens) const {
        size_t first = tokens.types.size();
        bool needs_patterns = false;
        for_each_token(line, chunk, [&](size_t start, size_t end, PlainRule rule) {
            uint64_t key = mix(SEED, rule);
            for (size_t i = start; i < end; ++i) key = mix(key, line[i]);
            TokenType* type = tokens.table->find(key);
            if (!type) type = tokens.table->add(key, new_type(Text(line + start, line + end), rule));
            needs_patterns |= type->needs_patterns;
            tokens.add(type, shift + start);
        });
        if (!needs_patterns && !is_remembered(chunk, shift, tokens, first)) return true;
        tokens.types.resize(first), tokens.offsets.resize(first);
        return false;
    }

    // Whether the training pairs have it as one token, as they may have `etc.`, `2` or `e-mial`.
    bool is_remembered(const Chunk& chunk, size_t shift, const Tokens& tokens, size_t first) const {
        bool is_word = chunk.core == Chunk::WORD || chunk.core == Chunk::WORD_WITH_APOSTROPHE;
        if (!memory || (is_word && !chunk.has_marks())) return false;
        auto hash_of = [&](size_t start, size_t end) {
            TextHash hash;
            for (size_t i = first; i < tokens.types.size(); ++i)
                if (size_t offset = tokens.offsets[i] - shift; offset >= start && offset < end)
                    hash = hash.with(tokens.types[i]->folded);
            return hash.value();
        };
        bool is_word_when_stripped = is_word && chunk.start == chunk.core_start && chunk.stripped_end == chunk.core_end;
        return memory->teaches(hash_of(chunk.start, chunk.end)) ||
               (!is_word_when_stripped && memory->teaches(hash_of(chunk.start, chunk.stripped_end))) ||
               (chunk.core == Chunk::COMPOUND && memory->tokens.find(hash_of(chunk.core_start, chunk.core_end)) >= 0);
    }

    using Outcome = std::tuple<size_t, bool, bool>;

    template <class Character>
    Outcome cut_letters(py::handle cut_chunk, const py::str& line, size_t start, size_t end, size_t shift,
                        py::handle rule, bool is_continued, Tokens& tokens) const {
        auto letters = static_cast<const Character*>(PyUnicode_DATA(line.ptr()));
        for (Chunk chunk; chunk = next_chunk(letters, start, end), chunk.start < end; start = chunk.end) {
            bool is_plain = chunk.core && rule.is_none() && !is_continued && chunk.end - chunk.start <= longest_plain;
            if (!is_plain || !add_plain(letters, chunk, shift, tokens)) {
                auto text = py::reinterpret_steal<py::object>(PyUnicode_Substring(line.ptr(), chunk.start, chunk.end));
                py::tuple cut = cut_chunk(text, rule, is_continued);
                py::list own = cut[0], offsets = cut[1];
                for (size_t i = 0; i < own.size(); ++i)
                    tokens.add(tokens.table->from_python(own[i]), shift + chunk.start + offsets[i].cast<size_t>());
                is_continued = cut[2].cast<bool>();
            }
            size_t size = tokens.types.size();
            if (size >= longest_sentence || (size >= long_sentence && tokens.types.back()->ends_sentence))
                return {chunk.end, true, is_continued};
        }
        return {end, false, is_continued};
    }

  public:
    Cutter(py::object make_token, py::object fold, bool folds_ascii_plainly, const std::vector<int>& levels,
           const Texts& special_words, std::optional<Memory> memory, size_t longest_plain, size_t long_sentence,
           size_t longest_sentence)
        : make_token(make_token),
          fold(fold),
          folds_ascii_plainly(folds_ascii_plainly),
          special_words(special_words.begin(), special_words.end()),
          memory(memory),
          longest_plain(longest_plain),
          long_sentence(long_sentence),
          longest_sentence(longest_sentence) {
        for (int level : levels) protections.push_back(Protection(level));
    }

    Tokens new_sentence() {
        if (table->is_full()) table = std::make_shared<TokenTable>(make_token);
        Tokens tokens{table};
        tokens.types.reserve(long_sentence), tokens.offsets.reserve(long_sentence);
        return tokens;
    }

    Outcome cut(py::handle cut_chunk, const py::str& line, size_t start, size_t end, size_t shift, py::handle rule,
                bool is_continued, Tokens& tokens) const {
        int width = PyUnicode_KIND(line.ptr());  // in bytes
        auto method = width == 1   ? &Cutter::cut_letters<Py_UCS1>
                      : width == 2 ? &Cutter::cut_letters<Py_UCS2>
                                   : &Cutter::cut_letters<Py_UCS4>;
        end = std::min<size_t>(end, PyUnicode_GET_LENGTH(line.ptr()));
        return (this->*method)(cut_chunk, line, start, end, shift, rule, is_continued, tokens);
    }
};

void bind_cutter(py::module_& module) {
    module.attr("SHORTEST_OPEN_PART") = SHORTEST_OPEN_PART;
    py::class_<Cutter>(module, "Cutter")
        .def(py::init<py::object, py::object, bool, std::vector<int>, Texts, std::optional<Memory>, size_t, size_t,
                      size_t>(),
             py::kw_only(), "make_token"_a, "fold"_a, "folds_ascii_plainly"_a, "protections"_a, "special_words"_a,
             "memory"_a, "longest_plain"_a, "long_sentence"_a, "longest_sentence"_a)
        .def("new_sentence", &Cutter::new_sentence)
        .def("cut", &Cutter::cut);
}
