// The Python bindings of the context models. Their types are in combine/_native.pyi.
#pragma once
#include "bindings.h"
#include "context/embeddings.h"
#include "context/speech.h"
#include "context/suffixes.h"
#include "rank/word_facts.h"

using namespace pybind11::literals;
using Numbers = const Array<uint32_t>&;

void bind_network(py::module_& module) {
    py::class_<Window>(module, "Window")
        .def_readonly_static("SHAPE_BITS", &Window::SHAPE_BITS)
        .def_readonly_static("SHAPES", &Window::SHAPES)
        .def_readonly_static("EDGE", &Window::EDGE)
        .def_readonly_static("UNKNOWN", &Window::UNKNOWN)
        .def_readonly_static("NEAR", &Window::NEAR)
        .def_readonly_static("REACH", &Window::REACH);
    module.def("windows", [](Numbers text, const Array<int64_t>& positions) {
        Numpy<uint32_t> items({positions.size, size_t(2), Window::REACH});
        for (size_t i = 0; i < positions.size; ++i) {
            Window window(text.data, positions[i], positions[i] + 1);
            std::copy(window.left.begin(), window.left.end(), items.mutable_data(i, 0));
            std::copy(window.right.begin(), window.right.end(), items.mutable_data(i, 1));
        }
        return items;
    });

    module.def("usual_spelling", &usual_spelling);
    module.def("word_classes", &word_classes);
    py::class_<Vocabulary>(module, "Vocabulary")
        .def(py::init<HashIndex>())
        .def("number", &Vocabulary::number)
        .def("class_number", &Vocabulary::class_number);

    py::class_<QuantizedRows>(module, "QuantizedRows").def(py::init<Array<int8_t>, Array<float>>());
    py::class_<Layer>(module, "Layer").def(py::init<QuantizedRows, Array<float>>());
    py::class_<ContextNetwork, std::shared_ptr<ContextNetwork>>(module, "ContextNetwork")
        .def(py::init<QuantizedRows, Array<float>, std::vector<Layer>, QuantizedRows>())
        .def("fit", [](const ContextNetwork& network, Numbers text, const std::vector<size_t>& positions,
                       const std::vector<uint32_t>& words) {
            Questions questions;
            for (size_t position : positions) {
                questions.move_to({text.data, position, position + 1});
                for (uint32_t word : words) questions.add(word);
            }
            return to_numpy(network.fit(questions));
        });

    py::class_<DraftNetwork, std::shared_ptr<DraftNetwork>>(module, "DraftNetwork")
        .def(py::init<QuantizedRows, Array<float>, Layer, Layer>())
        .def("fit", [](const DraftNetwork& draft, Numbers sentence, const std::vector<uint32_t>& words) {
            DraftNetwork::States states;
            draft.read(sentence.data, sentence.size, states);
            std::vector<float> scores;
            for (size_t position = 0; position < sentence.size; ++position)
                for (uint32_t word : words) scores.push_back(draft.fit(states, position, word));
            return to_numpy(scores);
        });

    py::class_<Embeddings>(module, "Embeddings")
        .def(py::init<const Array<float>&>())
        .def("descend", [](Embeddings& embeddings, Numbers groups, const Array<float>& gradients,
                           float rate) { vectorized([&](auto) { embeddings.descend(groups, gradients, rate); }); })
        .def("sum", [](const Embeddings& embeddings, Numbers groups) {
            Numpy<float> sums({groups.rows, embeddings.width});
            vectorized([&, target = sums.mutable_data()](auto) { embeddings.sum(groups, target); });
            return sums;
        });
}

void bind_context(py::module_& module) {
    bind_network(module);

    py::class_<LetterGrams>(module, "LetterGrams")
        .def(py::init<Text, Array<uint16_t>>())
        .def_readonly_static("SYMBOLS", &LetterGrams::SYMBOLS);
    py::class_<WordList>(module, "WordList")
        .def(py::init<>())
        .def(py::init<Array<uint8_t>>())
        .def_static("build", [](const Texts& words) { return py::bytes(WordList::build(words)); })
        .def("__contains__", &WordList::holds);
    py::class_<WordForms>(module, "WordForms")
        .def(py::init<Lexicon, HashIndex, Array<float>, HashIndex, Array<float>, LetterGrams, WordForms::Affixes,
                      WordForms::Affixes, WordList, WordList, WordList>(),
             py::kw_only(), "lexicon"_a, "counted"_a, "counts"_a, "foreign"_a, "foreign_frequencies"_a, "letters"_a,
             "prefixes"_a, "suffixes"_a, "words"_a, "names"_a, "terms"_a)
        .def_readonly_static("SHORTEST_STEM", &WordForms::SHORTEST_STEM)
        .def_readonly_static("FEWEST_OCCURRENCES", &WordForms::FEWEST_OCCURRENCES);
    py::class_<Confusions>(module, "Confusions").def(py::init<HashIndex, Array<uint32_t>, Strings, Array<float>>());
    py::class_<NeuralModels, std::shared_ptr<NeuralModels>>(module, "NeuralModels")
        .def(py::init<std::shared_ptr<ContextNetwork>, std::shared_ptr<DraftNetwork>, Vocabulary, Array<float>,
                      WordForms, Confusions>());

    py::class_<SpeechModel, std::shared_ptr<SpeechModel>>(module, "SpeechModel")
        .def(py::init<Array<uint8_t>>())
        .def("alone", &SpeechModel::alone)
        .def("fit", [](const SpeechModel& model, const Texts& left, const Texts& words, const Texts& right) {
            auto viewed = [](const Texts& texts) { return Words(texts.begin(), texts.end()); };
            return model.fit(viewed(left), viewed(words), viewed(right));
        });

    py::class_<SuffixArray>(module, "SuffixArray")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>())
        .def("count", &SuffixArray::count)
        .def("coverage", &SuffixArray::coverage)
        .def("fill_gaps", &SuffixArray::fill_gaps);
}
