// The Python bindings of the learned ranker. Their types are in combine/_native.pyi.
#pragma once
#include <numeric>

#include "bindings/survey.h"
#include "context/speech.h"
#include "rank/sentence_stage.h"

using namespace pybind11::literals;

// A model that only Python can query, as KenLM's are.
struct PythonWordModel : WordModel {
    py::object alone_in_python, fit_in_python;
    explicit PythonWordModel(py::handle model)
        : alone_in_python(model.attr("alone")), fit_in_python(model.attr("fit")) {}

    std::optional<double> alone(View word) const override {
        py::gil_scoped_acquire lock;
        return alone_in_python(word).cast<std::optional<double>>();
    }
    std::pair<double, double> fit(const Words& left, const Words& words, const Words& right) const override {
        py::gil_scoped_acquire lock;
        return fit_in_python(left, words, right).cast<std::pair<double, double>>();
    }
};

// A `ScoredSite` for each site that `SentenceStage::score` returns.
py::list scored_sites(const SentenceStage& stage, Survey& survey, const Forest& forest, CandidateMaker& maker,
                      double faintest, double least_reported) {
    std::vector<Judgement> judged;
    {
        py::gil_scoped_release unlocked;
        judged = stage.score(survey, forest, faintest, least_reported);
    }
    py::list sites;
    for (const auto& [site, probabilities, changes] : judged) {
        const std::vector<Option>& options = site->shortlist->options;
        py::list candidates;
        for (size_t row : changes) candidates.append(maker.make(options[row], probabilities[row]));
        auto [sentence, start, end] = survey.place_of(*site);
        sites.append(scored_site_record().make({py::int_(sentence), py::int_(start), py::int_(end),
                                                py::cast(options[0].word), py::float_(probabilities[0]), candidates}));
    }
    return sites;
}

void bind_ranker(py::module_& module) {
    module.attr("MISSING") = MISSING;

    py::class_<Memory>(module, "Memory")
        .def(py::init<HashIndex, Array<int64_t>, Strings, Array<int32_t>, HashIndex, Array<float>>(), py::kw_only(),
             "tokens"_a, "starts"_a, "standards"_a, "numbers"_a, "answers"_a, "answer_counts"_a)
        .def("look_up", [](const Memory& memory, View token) {
            py::list entries;
            for (auto& [standard, times, list_rank, taught] : memory.look_up(token))
                entries.append(memory_record().make(
                    {py::cast(token), py::cast(standard), py::int_(times), py::int_(list_rank), py::bool_(taught)}));
            return entries;
        });
    py::class_<KnownWords>(module, "KnownWords")
        .def(py::init([](Lexicon lexicon, Memory memory, const Policy& policy) {
            return KnownWords{lexicon, memory, policy.settled_words, policy.trust};
        }))
        .def("is_trusted", &KnownWords::is_trusted);

    py::class_<Forest>(module, "Forest")
        .def(py::init([](const std::vector<uint16_t>& columns, const Array<uint16_t>& features, Array<float> thresholds,
                         Array<float> leaves) {
            std::vector<uint16_t> tested;
            for (size_t i = 0; i < features.size; ++i) tested.push_back(columns.at(features[i]));
            return Forest(owned(tested), thresholds, leaves);
        }))
        .def_readonly_static("DEPTH", &Forest::DEPTH)
        .def_readonly_static("TOGETHER", &Forest::TOGETHER)
        .def("score", [](const Forest& forest, const Array<float>& matrix) {
            return to_numpy(forest.score(matrix.data, matrix.rows, matrix.columns()));
        });
    module.def("softmax", [](const Array<double>& scores, const Array<int64_t>& sizes) {
        if (std::accumulate(sizes.data, sizes.data + sizes.size, size_t(0)) != scores.size)
            throw std::invalid_argument("the sizes do not add up to the number of scores");
        Numpy<double> probabilities(scores.size);
        for (size_t group = 0, first = 0; group < sizes.size; first += sizes[group++])
            softmax(scores.data + first, sizes[group], probabilities.mutable_data() + first);
        return probabilities;
    });

    py::class_<SentenceStage>(module, "SentenceStage")
        .def(py::init([](const Names& features, const py::dict& models) {
            SentenceStage::WordModels wrapped;
            for (auto [name, model] : models)
                if (py::isinstance<SpeechModel>(model))
                    wrapped.emplace_back(name.cast<std::string>(), model.cast<std::shared_ptr<SpeechModel>>());
                else
                    wrapped.emplace_back(name.cast<std::string>(), std::make_shared<PythonWordModel>(model));
            return SentenceStage(Schema(features), wrapped);
        }))
        .def("features",
             [](const SentenceStage& stage, const Survey& survey, const std::vector<size_t>& numbers) {
                 std::vector<float> matrix = stage.features(survey, numbers);
                 return Numpy<float>({matrix.size() / stage.size(), stage.size()}, matrix.data());
             })
        .def("score", &scored_sites, "survey"_a, "forest"_a, "maker"_a, py::kw_only(), "faintest"_a,
             "least_reported"_a);
}
