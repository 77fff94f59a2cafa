// The Python bindings of decoder.h, of the models that it takes, and of their files. Their types are in
// smt/_native.pyi.
#include "bindings.h"
#include "decoder.h"
#include "model_files.h"

using namespace pybind11::literals;

// For each token, each translation's text with one more of its fields.
template <class Value, Value Translation::*field>
auto decode_with(Decoder& decoder, const Texts& tokens, size_t top, const Beams& beams) {
    std::vector<std::vector<std::pair<Text, Value>>> lists;
    for (auto& translations : decoder.decode(tokens, top, beams, std::is_same_v<Value, Features>)) {
        auto& best = lists.emplace_back();
        for (Translation& translation : translations)
            best.emplace_back(std::move(translation.text), translation.*field);
    }
    return lists;
}

// Unlike `strtod`, it does not depend on the locale. Python ends all bytes with a 0, so it cannot read too far.
std::optional<double> to_number(Bytes text) {
    char* end;
    double value = PyOS_string_to_double(text.data(), &end, nullptr);
    PyErr_Clear();
    return end == text.data() + text.size() ? std::optional(value) : std::nullopt;
}

py::str decoded(Bytes text) {
    PyObject* letters = PyUnicode_DecodeUTF8(text.data(), text.size(), "surrogatepass");
    if (!letters) throw py::error_already_set();
    return py::reinterpret_steal<py::str>(letters);
}

py::tuple to_numpy(const NumberLists& lists) { return py::make_tuple(to_numpy(lists.numbers), to_numpy(lists.starts)); }

void bind_model_files(py::module_& module) {
    py::class_<PhraseRows>(module, "PhraseRows")
        .def(py::init([](const py::bytes& text) { return PhraseRows(text, to_number); }))
        .def("units",
             [](const PhraseRows& rows) {
                 py::list units;
                 for (Bytes unit : rows.units) units.append(decoded(unit));
                 return units;
             })
        .def("sources", [](const PhraseRows& rows) { return to_numpy(rows.sources); })
        .def("targets", [](const PhraseRows& rows) { return to_numpy(rows.targets); })
        .def("scores", [](const PhraseRows& rows) { return to_numpy(rows.scores); })
        .def("sorted", [](const PhraseRows& rows, const Texts& spellings) {
            SortedPhrases sorted(rows, spellings);
            return py::make_tuple(to_numpy(sorted.rows), sorted.keys, sorted.targets, to_numpy(sorted.units));
        });

    module.def("read_arpa", [](const py::bytes& text) {
        ArpaModel model(text, to_number);
        py::dict unigrams;
        for (auto [unit, number] : model.unigrams) unigrams[decoded(unit)] = number;
        Numpy<uint32_t> cells({model.ngrams.size(), sizeof(NgramModel::Ngram) / sizeof(uint32_t)},
                              reinterpret_cast<const uint32_t*>(model.ngrams.data()));
        return py::make_tuple(cells, to_numpy(model.slots), unigrams);
    });
}

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");
    bind_model_files(module);

    py::class_<PhraseTable>(module, "PhraseTable")
        .def(py::init<const Trie&, Array<float>, Array<uint32_t>, Array<uint32_t>, const Strings&, const Features&>(),
             py::kw_only(), "trie"_a, "scores"_a, "unit_starts"_a, "units"_a, "targets"_a, "weights"_a);

    py::class_<LetterModel>(module, "LetterModel").def(py::init<const Text&, Array<float>>(), "alphabet"_a, "scores"_a);

    py::class_<Beams>(module, "Beams")
        .def(py::init<size_t, size_t, size_t, float, float>(), py::kw_only(), "lexicon_beam"_a = 0, "open_beam"_a = 0,
             "table_limit"_a = 0, "lexicon_width"_a = 0.f, "open_width"_a = 0.f);

    py::class_<NgramModel>(module, "NgramModel")
        .def(py::init<const HashIndex&, Array<uint32_t>>(), "index"_a, "ngrams"_a)
        .def("score", [](const NgramModel& model, const Array<uint32_t>& units, const Array<uint32_t>& starts,
                         uint32_t first, uint32_t last) {
            std::vector<float> scores;
            for (size_t word = 0; word + 1 < starts.size; ++word)
                scores.push_back(model.score(first, units.data + starts[word], units.data + starts[word + 1], last));
            return to_numpy(scores);
        });

    py::class_<Decoder>(module, "Decoder")
        .def(py::init<const PhraseTable&, const NgramModel&, const Trie&, const Strings&, const HashIndex&,
                      Array<float>, Array<float>, const LetterModel&, const Features&, bool>(),
             py::kw_only(), "phrases"_a, "model"_a, "trie"_a, "words"_a, "word_index"_a, "prior"_a, "lm"_a, "letters"_a,
             "weights"_a, "swaps"_a)
        .def("decode", &decode_with<float, &Translation::score>, "tokens"_a, "top"_a, "beams"_a, WithoutLock())
        .def("explain", &decode_with<Features, &Translation::features>, "tokens"_a, "top"_a, "beams"_a, WithoutLock());
}
