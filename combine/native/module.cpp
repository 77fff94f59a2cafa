#include "bindings.h"
#include "embeddings.h"
#include "forest.h"
#include "network.h"
#include "suffixes.h"
#include "word_features.h"

using namespace pybind11::literals;
using Names = std::vector<std::string>;
using Texts = std::vector<Text>;

void bind_network(py::module_& module) {
    py::class_<Window>(module, "Window")
        .def_readonly_static("SHAPE_BITS", &Window::SHAPE_BITS)
        .def_readonly_static("SHAPES", &Window::SHAPES)
        .def_readonly_static("EDGE", &Window::EDGE)
        .def_readonly_static("UNKNOWN", &Window::UNKNOWN)
        .def_readonly_static("NEAR", &Window::NEAR)
        .def_readonly_static("REACH", &Window::REACH);
    module.def("windows", [](const Array<uint32_t>& text, const Array<int64_t>& positions) {
        Numpy<uint32_t> items({positions.size, size_t(2), Window::REACH});
        for (size_t i = 0; i < positions.size; ++i) {
            Window window(text, positions[i], positions[i] + 1);
            std::copy(window.left.begin(), window.left.end(), items.mutable_data(i, 0));
            std::copy(window.right.begin(), window.right.end(), items.mutable_data(i, 1));
        }
        return items;
    });

    py::class_<QuantizedRows>(module, "QuantizedRows").def(py::init<Array<int8_t>, Array<float>>());
    py::class_<Layer>(module, "Layer").def(py::init<QuantizedRows, Array<float>>());
    using Numbers = const Array<uint32_t>&;
    py::class_<ContextNetwork>(module, "ContextNetwork")
        .def(py::init<QuantizedRows, Array<float>, std::vector<Layer>, QuantizedRows>())
        .def("fit", [](const ContextNetwork& network, Numbers text, Numbers starts, Numbers ends, Numbers sizes,
                       Numbers lengths,
                       Numbers words) { return to_numpy(network.fit(text, starts, ends, sizes, lengths, words)); });

    py::class_<Embeddings>(module, "Embeddings")
        .def(py::init<const Array<float>&>())
        .def("descend", &Embeddings::descend)
        .def("sum", [](const Embeddings& embeddings, Numbers groups) {
            Numpy<float> sums({groups.rows, embeddings.width});
            embeddings.sum(groups, sums.mutable_data());
            return sums;
        });
}

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");

    module.attr("MISSING") = MISSING;
    bind_network(module);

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
