// Tokens that compiled code holds. Python's own `Token` is made only for those that Python asks for, which in edited
// prose is one in forty. Their types are in combine/_native.pyi.
#pragma once
#include <pybind11/native_enum.h>

#include <deque>
#include <map>

#include "bindings/records.h"
#include "text/batch.h"
#include "text/cutting.h"
#include "text/hash_cache.h"

template <class Enum>
std::vector<Enum> as_enums(const std::vector<int>& numbers) {
    std::vector<Enum> values;
    for (int number : numbers) values.push_back(Enum(number));
    return values;
}

template <class Rule>
std::map<Rule, Protection> as_protections(const std::map<Rule, int>& levels) {
    std::map<Rule, Protection> protections;
    for (auto [rule, level] : levels) protections[rule] = Protection(level);
    return protections;
}

py::handle interned(const char* name) { return PyUnicode_InternFromString(name); }

// These two read a `combine.text.tokens.Token`.
Lettering lettering_from(const py::object& token) {
    static py::handle SHAPE = interned("shape"), PROTECTION = interned("protection"), WRITTEN = interned("written");
    return {Shape(token.attr(SHAPE).cast<int>()), Protection(token.attr(PROTECTION).cast<int>()),
            py::len(token.attr(WRITTEN)) <= 1};
}

Token token_from(const py::object& token) {
    constexpr Py_ssize_t LETTERS_READ = 256;  // of how it is written, which may be megabytes of data
    static py::handle WRITTEN = interned("written"), FOLDED = interned("folded"), ENDS = interned("ends_sentence"),
                      RULE = interned("rule"), FIXES_A_WORD = interned("fixes_a_word");
    py::str written = token.attr(WRITTEN);
    auto start = py::reinterpret_steal<py::object>(PyUnicode_Substring(written.ptr(), 0, LETTERS_READ));
    Lettering own = lettering_from(token);
    bool is_word = own.protection != FIXED || token.attr(RULE).attr(FIXES_A_WORD).cast<bool>();
    return {start.cast<Text>(), token.attr(FOLDED).cast<Text>(), own.shape,
            own.protection,     token.attr(ENDS).cast<bool>(),   is_word};
}

struct TokenType : Token {
    py::object in_python;  // or null
    Text capitalized;      // as written, unless that is `folded`
    PlainRule rule = WORD_RULE;
    bool needs_patterns = false;  // wherever it stands
    uint64_t last_batch = 0;      // that had it
    uint32_t number_in_batch = 0;
};

// Each different token once. Only one thread may add to it at a time. Drop it under the interpreter lock.
class TokenTable {
    static constexpr size_t SLOTS = 1 << 16, MOST_TYPES = 22'000, MOST_LETTERS = 1 << 20;
    static constexpr size_t TYPES_TOGETHER = 512;  // so that the common ones share a few pages of memory
    std::vector<std::vector<TokenType>> types;     // they never move, so other threads can read their `Token`
    HashCache<TokenType*> by_key{SLOTS};
    py::object make_token;
    size_t letters = 0;  // of the tokens from Python, which may be megabytes of data

  public:
    explicit TokenTable(py::object make_token = {}) : make_token(make_token) {}

    // A table only grows, so its user must then start another.
    bool is_full() const { return types.size() * TYPES_TOGETHER > MOST_TYPES || letters >= MOST_LETTERS; }

    TokenType* find(uint64_t key) {
        TokenType* const* found = by_key.find(key);
        return found ? *found : nullptr;
    }
    TokenType* add(uint64_t key, TokenType type) {
        if (types.empty() || types.back().size() == TYPES_TOGETHER) types.emplace_back().reserve(TYPES_TOGETHER);
        return by_key.add(key, &types.back().emplace_back(std::move(type)));
    }

    TokenType* from_python(py::handle token) {
        uint64_t key = mix(mix(SEED, uintptr_t(token.ptr())), 0);
        if (TokenType* found = find(key)) return found;
        auto held = py::reinterpret_borrow<py::object>(token);
        letters += py::len(held.attr("written"));
        return add(key, {token_from(held), held});
    }

    py::object to_python(TokenType& type) const {
        if (!type.in_python) {
            py::object folded = py::cast(type.folded);
            py::object written = type.capitalized.empty() ? folded : py::cast(type.capitalized);
            py::object made = make_token(written, folded, int(type.shape), type.ends_sentence, type.rule);
            if (!type.in_python) type.in_python = made;  // unless another thread was quicker
        }
        return type.in_python;
    }
};

// The tokens of one sentence. To Python it is a sequence of `Token`.
struct Tokens {
    std::vector<std::shared_ptr<TokenTable>> tables;  // that hold the types; nearly always one
    std::vector<TokenType*> types;

    py::object at(size_t position) const { return tables[0]->to_python(*types.at(position)); }

    py::list list() const {
        py::list all(types.size());
        for (size_t i = 0; i < types.size(); ++i) all[i] = at(i);
        return all;
    }

    py::object item(py::handle index) const {
        Py_ssize_t size = types.size(), start, stop, step;
        if (!PySlice_Check(index.ptr())) {
            Py_ssize_t position = index.cast<Py_ssize_t>();
            return at(position < 0 ? position + size : position);
        }
        if (PySlice_Unpack(index.ptr(), &start, &stop, &step)) throw py::error_already_set();
        py::list some(PySlice_AdjustIndices(size, &start, &stop, step));
        for (size_t i = 0; i < some.size(); ++i) some[i] = at(start + i * step);
        return some;
    }
};

// These two read a `combine.text.tokens.Sentence`.
py::object tokens_of(py::handle sentence) {
    auto [tokens, offsets, isolated, is_ascii] = sentence_record().read(sentence);
    return py::reinterpret_borrow<py::object>(tokens);
}

bool is_isolated(py::handle sentence) {
    auto [tokens, offsets, isolated, is_ascii] = sentence_record().read(sentence);
    return isolated.cast<bool>();
}

// Null for a sequence that Python holds.
const Tokens* as_compiled(py::handle tokens) {
    return PyList_Check(tokens.ptr()) || !py::isinstance<Tokens>(tokens) ? nullptr : tokens.cast<const Tokens*>();
}

void bind_tokens(py::module_& module) {
    py::native_enum<PlainRule>(module, "PlainRule", "enum.IntEnum")
        .value("WORD", WORD_RULE)
        .value("PUNCTUATION", PUNCTUATION_RULE)
        .value("NUMBER", NUMBER_RULE)
        .value("ATTACHED_NUMBER", ATTACHED_NUMBER_RULE)
        .value("COMPOUND_PART", COMPOUND_PART_RULE)
        .value("INNER_MARKS", INNER_MARKS_RULE)
        .value("ADDRESS", ADDRESS_RULE)
        .value("NAME_PART", NAME_PART_RULE)
        .finalize();
    module.def("shape_of", [](View written) { return int(shape_of(written)); });
    py::class_<Tokens>(module, "Tokens")
        .def("__len__", [](const Tokens& tokens) { return tokens.types.size(); })
        .def("__getitem__", &Tokens::item)
        .def("__iter__", [](const Tokens& tokens) { return py::iter(tokens.list()); });
}
