// Cuts texts into sentences of tokens, a block at a time. Its type is in combine/_native.pyi.
//
// A block takes three steps. Its lines are found, and Python cuts into stretches those with a telltale mark. Then the
// plain chunks become tokens, without the interpreter lock. Last, Python cuts the other chunks, and all are put in
// order.
#pragma once
#include <bitset>

#include "bindings/cutter.h"

using namespace pybind11::literals;

// Calls visit(letters), which are as wide as the string's widest. It needs no lock.
template <class Visit>
auto with_letters(py::handle text, Visit visit) {
    const void* letters = PyUnicode_DATA(text.ptr());
    int width = PyUnicode_KIND(text.ptr());  // in bytes
    if (width == 1) return visit(static_cast<const Py_UCS1*>(letters));
    return width == 2 ? visit(static_cast<const Py_UCS2*>(letters)) : visit(static_cast<const Py_UCS4*>(letters));
}

struct SentenceRules {
    py::object stretches_of;  // for a line that may have several, as text/stretches.py says
    Text telltale_marks;
    size_t long_sentence, longest_sentence;  // in tokens
    std::bitset<128> is_special;             // in ASCII: a line break, or a mark that may be telltale

    SentenceRules(py::object stretches_of, const Text& marks, size_t long_sentence, size_t longest_sentence)
        : stretches_of(stretches_of),
          telltale_marks(marks),
          long_sentence(long_sentence),
          longest_sentence(longest_sentence) {
        for (char32_t letter = 0; letter < is_special.size(); ++letter)
            is_special[letter] = Py_UNICODE_ISLINEBREAK(letter) || (marks + U"-'()").find(letter) != Text::npos;
    }
};

class Sentences {
    // A block is normalized as one batch. This is a little more than is read from a file at a time.
    static constexpr size_t BLOCK_LETTERS = 140'000;

    struct Stretch {
        size_t source;      // the number of its text
        size_t start, end;  // of what is still to be scanned
        py::object rule;    // for all its tokens, or None
        bool is_in_ascii_line, ends_line = false, ends_text = false;
        bool is_one_chunk = false;  // spaces and all
    };
    // A chunk, or with `start == end` the end of a stretch.
    struct Scanned {
        size_t start, end;
        size_t token_count;  // 0 if it was left for later
    };

    Cutter& cutter;
    const SentenceRules& rules;
    py::object cut_chunk;
    py::tuple texts;
    size_t source = 0, position = 0;  // where the next line starts
    std::deque<Stretch> stretches;
    std::shared_ptr<TokenTable> table;
    std::vector<Scanned> scanned;
    PlacedTokens scanned_tokens, sentence;
    std::vector<std::shared_ptr<TokenTable>> sentence_tables;
    bool is_continued = false;  // the last chunk's word goes on in the next

    py::handle text_of(size_t number) const { return PyTuple_GET_ITEM(texts.ptr(), number); }

    static py::object slice(py::handle text, size_t start, size_t end) {
        PyObject* part = PyUnicode_Substring(text.ptr(), start, end);
        if (!part) throw py::error_already_set();
        return py::reinterpret_steal<py::object>(part);
    }

    // Adds the stretches of the line at `position`, and returns where it ends.
    size_t read_line(py::handle text, size_t size) {
        size_t end = position;
        bool has_mark = false, is_ascii_line = true, opens_bracket = false, closes_bracket = false;
        with_letters(text, [&](auto letters) {
            for (; end < size; ++end) {
                char32_t letter = letters[end];
                bool is_ascii_letter = letter < rules.is_special.size();
                if (is_ascii_letter && !rules.is_special[letter]) continue;
                if (Py_UNICODE_ISLINEBREAK(letter)) break;
                is_ascii_line &= is_ascii_letter, has_mark |= rules.telltale_marks.find(letter) != Text::npos;
                has_mark |= letter == U'-' && end + 1 < size && is_upper(letters[end + 1]) &&
                            (end == position || !is_letter(letters[end - 1]));
                has_mark |= is_apostrophe(letter) && end > position &&
                            (letters[end - 1] == U'n' || letters[end - 1] == U'N') &&
                            (end + 1 == size || !is_letter(letters[end + 1]));
                opens_bracket |= letter == U'(', closes_bracket |= letter == U')';
            }
        });
        has_mark |= closes_bracket && !opens_bracket;
        if (has_mark)
            for (py::handle stretch : rules.stretches_of(slice(text, position, end))) {
                auto [first, last, rule] = stretch.cast<std::tuple<size_t, size_t, py::object>>();
                stretches.push_back({source, position + first, std::min(position + last, end), rule, is_ascii_line});
                stretches.back().is_one_chunk = !rule.is_none() && rule.attr("is_one_token").cast<bool>();
            }
        stretches.push_back({source, has_mark ? end : position, end, py::none(), is_ascii_line, true, end + 1 >= size});
        return end;
    }

    void read_lines() {
        for (size_t letters = 0; letters < BLOCK_LETTERS && source < texts.size();) {
            py::handle text = text_of(source);
            if (!PyUnicode_Check(text.ptr()))
                throw py::type_error(std::string("expected a string, but got ") + Py_TYPE(text.ptr())->tp_name);
            size_t size = PyUnicode_GET_LENGTH(text.ptr()), next = read_line(text, size) + 1;
            letters += next - std::exchange(position, next);
            if (position >= size) ++source, position = 0;
        }
    }

    // A very long line takes several scans.
    void scan() {
        scanned.clear(), scanned_tokens.cut_to(0);
        size_t letters = 0;
        for (Stretch& stretch : stretches) {
            with_letters(text_of(stretch.source), [&](auto text) {
                while (letters < 2 * BLOCK_LETTERS && stretch.start < stretch.end) {
                    Chunk chunk = next_chunk(text, stretch.start, stretch.end);
                    if (stretch.is_one_chunk) chunk.end = stretch.end;
                    size_t before = scanned_tokens.size();
                    letters += chunk.end - std::exchange(stretch.start, chunk.end);
                    if (chunk.start == chunk.end) break;
                    if (stretch.rule.is_none()) cutter.add_plain(text, chunk, *table, false, scanned_tokens);
                    scanned.push_back({chunk.start, chunk.end, scanned_tokens.size() - before});
                }
            });
            if (stretch.start < stretch.end) return;
            scanned.push_back({});
        }
    }

    void add_with_python(const Stretch& stretch, size_t start, size_t end) {
        py::handle text = text_of(stretch.source);
        auto add_plain = [&](auto letters) {
            return cutter.add_plain(letters, next_chunk(letters, start, end), *table, true, sentence);
        };
        if (stretch.rule.is_none() && !is_continued && with_letters(text, add_plain)) return;
        py::object cut = cut_chunk(slice(text, start, end), stretch.rule, is_continued);
        auto [given_tokens, given_offsets, is_cut_short] = cut_record().read(cut);
        py::list tokens = given_tokens.cast<py::list>(), offsets = given_offsets.cast<py::list>();
        for (size_t i = 0; i < tokens.size(); ++i)
            sentence.add(table->from_python(tokens[i]), start + offsets[i].cast<size_t>());
        is_continued = is_cut_short.cast<bool>();
    }

    void end_sentence(const Stretch& stretch, SentenceBlock& finished) {
        if (!sentence.size()) return;
        finished.add(sentence, stretch.source, stretch.is_in_ascii_line);
        sentence.cut_to(0), sentence_tables.assign(1, table);
    }

    SentenceBlock assemble() {
        SentenceBlock finished{sentence_tables};
        size_t first = 0;
        for (auto [start, end, count] : scanned) {
            const Stretch& stretch = stretches.front();
            if (start == end) {
                if (stretch.ends_line) end_sentence(stretch, finished);
                if (stretch.ends_text) is_continued = false;
                stretches.pop_front();
                continue;
            }
            if (count && !is_continued)
                for (size_t i = first; i < first + count; ++i)
                    sentence.add(scanned_tokens.types[i], scanned_tokens.offsets[i]);
            else
                add_with_python(stretch, start, end);
            first += count;
            size_t size = sentence.size();
            if (size >= rules.longest_sentence || (size >= rules.long_sentence && sentence.types.back()->ends_sentence))
                end_sentence(stretch, finished);
        }
        return finished;
    }

  public:
    Sentences(Cutter& cutter, const SentenceRules& rules, py::object cut_chunk, py::tuple texts)
        : cutter(cutter), rules(rules), cut_chunk(cut_chunk), texts(texts) {}

    SentenceBlock next() {
        if (stretches.empty()) read_lines();
        table = cutter.take_table();
        if (!sentence.size()) sentence_tables.clear();
        sentence_tables.push_back(table);
        {
            py::gil_scoped_release unlocked;
            scan();
        }
        SentenceBlock finished = assemble();
        cutter.give_back(std::move(table));
        return finished;
    }

    bool is_finished() const { return stretches.empty() && source == texts.size(); }
};

void bind_sentences(py::module_& module) {
    bind_block(module);
    py::class_<Cutter>(module, "Cutter")
        .def(py::init<py::object, py::object, bool, std::map<PlainRule, int>, Texts, std::optional<Memory>, size_t,
                      size_t>(),
             py::kw_only(), "make_token"_a, "fold"_a, "folds_ascii_plainly"_a, "protections"_a, "special_words"_a,
             "memory"_a, "longest_plain"_a, "shortest_open_part"_a)
        .def("is_changed_by_pairs", &Cutter::is_changed_by_pairs);
    py::class_<SentenceRules>(module, "SentenceRules")
        .def(py::init<py::object, Text, size_t, size_t>(), py::kw_only(), "stretches_of"_a, "telltale_marks"_a,
             "long_sentence"_a, "longest_sentence"_a);
    py::class_<Sentences>(module, "Sentences")
        .def(py::init<Cutter&, const SentenceRules&, py::object, py::tuple>(), py::keep_alive<1, 2>(),
             py::keep_alive<1, 3>())
        .def("next_block", &Sentences::next)
        .def("is_finished", &Sentences::is_finished);
}
