#include "bindings.h"
#include "forest.h"
#include "suffixes.h"
#include "word_features.h"

using namespace pybind11::literals;
using Names = std::vector<std::string>;
using Texts = std::vector<Text>;

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");

    module.attr("MISSING") = MISSING;

    py::class_<WordFeatures>(module, "WordFeatures")
        .def(py::init([](const Names& names, const Names& systems, const HashIndex& words, Array<float> priors,
                         Array<uint8_t> kinds, const HashIndex& spellings, Array<float> frequencies,
                         const HashIndex& answers, Array<float> answer_counts) {
                 return WordFeatures(names, systems,
                                     {words, priors, kinds, spellings, frequencies, answers, answer_counts});
             }),
             "names"_a, "systems"_a, "words"_a, "priors"_a, "kinds"_a, "spellings"_a, "frequencies"_a, "answers"_a,
             "answer_counts"_a)
        .def("rows", [](const WordFeatures& features, const Texts& texts, const Texts& unaccented, const Texts& sounds,
                        const WordFeatures::Proposals& proposals, const WordFeatures::Remembered& remembered) {
            Numpy<float> matrix({texts.size(), features.size()});
            features.fill(texts, unaccented, sounds, proposals, remembered, matrix.mutable_data());
            return matrix;
        });

    py::class_<Forest>(module, "Forest")
        .def(py::init<Array<uint16_t>, Array<float>, Array<float>>())
        .def_readonly_static("DEPTH", &Forest::DEPTH)
        .def_readonly_static("TOGETHER", &Forest::TOGETHER)
        .def("score", [](const Forest& forest, const Array<float>& matrix) { return to_numpy(forest.score(matrix)); });

    py::class_<SuffixArray>(module, "SuffixArray")
        .def(py::init<Array<uint32_t>, Array<uint32_t>>())
        .def("count", &SuffixArray::count)
        .def("coverage", &SuffixArray::coverage)
        .def("fill_gaps", &SuffixArray::fill_gaps);
}
