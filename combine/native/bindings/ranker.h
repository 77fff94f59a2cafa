// The Python bindings of the learned ranker. Their types are in combine/_native.pyi.
#pragma once
#include <numeric>

#include "../sentence_stage.h"
#include "../speech.h"
#include "../triage.h"
#include "tokens.h"

using namespace pybind11::literals;
using Names = std::vector<std::string>;
using Place = std::pair<size_t, size_t>;  // a sentence's number, and a position in it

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

Place place_of(const Survey& survey, size_t index) {
    return {survey.batch.sentence_numbers[index], index - survey.batch.sentence_of(index).start};
}

std::vector<std::tuple<size_t, size_t, View>> places(const Survey& survey, const std::vector<size_t>& indexes) {
    std::vector<std::tuple<size_t, size_t, View>> found;
    for (size_t index : indexes)
        found.push_back(std::tuple_cat(place_of(survey, index), std::tuple(View(survey.batch[index].folded))));
    return found;
}

Texts words_of(const std::vector<Option>& options) {
    Texts words;
    for (const Option& option : options) words.push_back(option.word);
    return words;
}

// The systems that proposed a word, whether it is remembered, and whether it needs review.
template <class Holder>
std::tuple<uint32_t, bool, bool> origin(const Holder& holder, size_t row) {
    const Option& option = holder.options.at(row);
    return {option.systems, option.is_remembered, option.needs_review()};
}

// `proposals` maps each system's name to its list of `blockseg.candidate.Candidate`.
Candidates pool(const WordStage& stage, const Text& token, const py::dict& proposals, const py::dict& system_numbers,
                const std::optional<std::vector<std::tuple<Text, Text, int, int, bool>>>& remembered,
                const Texts& wanted, const py::object& find_forms) {
    Candidates candidates(token);
    for (const Text& word : wanted) candidates.options[candidates.row_of(word)].is_wanted = true;
    if (Text split = proposals.empty() ? Text() : stage.split(token); !split.empty()) candidates.row_of(split);
    for (auto [system, list] : proposals) {
        candidates.proposals.push_back({system_numbers[system].cast<size_t>(), {}});
        for (py::handle item : list) {
            auto fields = py::reinterpret_borrow<py::tuple>(item);  // word, score, systems, review
            candidates.propose(fields[0].cast<Text>(), fields[1].cast<float>(), fields[3].cast<bool>());
        }
    }
    std::vector<Remembered> entries;
    if (remembered)
        for (const auto& [own, standard, times, rank, taught] : *remembered)
            entries.push_back({standard, times, rank, taught});
    candidates.remember(remembered ? entries : stage.features.memory.look_up(token));
    for (const Option& option : candidates.options) {
        std::optional<Forms> forms = stage.known_forms(option.word);
        if (!forms) {
            auto [unaccented, sound] = find_forms(option.word).cast<std::pair<Text, Text>>();
            forms = {unaccented, sound};
        }
        candidates.forms.push_back(std::move(*forms));
    }
    return candidates;
}

void bind_first_stage(py::module_& module) {
    py::class_<Candidates>(module, "Candidates")
        .def_property_readonly("words", [](const Candidates& candidates) { return words_of(candidates.options); })
        .def_property_readonly(
            "rows",
            [](py::object self) {
                auto& candidates = self.cast<Candidates&>();
                size_t count = candidates.options.size();
                return Numpy<float>({count, candidates.rows.size() / count}, candidates.rows.data(), self);
            })
        .def("forbid", [](Candidates& candidates, size_t row) { candidates.options.at(row).is_allowed = false; })
        .def("origin", &origin<Candidates>);

    py::class_<Shortlist, std::shared_ptr<Shortlist>>(module, "Shortlist")
        .def_property_readonly("token", &Shortlist::token)
        .def_property_readonly("words", [](const Shortlist& shortlist) { return words_of(shortlist.options); })
        .def("origin", &origin<Shortlist>);

    py::class_<WordStage>(module, "WordStage")
        .def(py::init(
            [](const Names& features, const Names& systems, Lexicon lexicon, Memory memory, bool questions_words) {
                return WordStage({Schema(features), systems, lexicon, memory}, questions_words);
            }))
        .def("pool", &pool)
        .def("fill", [](const WordStage& stage, Candidates& candidates) { stage.features.fill(candidates); })
        .def("rank", &WordStage::rank, WithoutLock())
        .def("shortlists", &WordStage::shortlists, WithoutLock());
}

void bind_survey(py::module_& module) {
    py::class_<WordTypes>(module, "WordTypes")
        .def(py::init<const KnownWords&, std::shared_ptr<NeuralModels>, bool, const EditIndex*>())
        .def("confusions", [](const WordTypes& types, View word) {
            Texts words;
            if (auto rivals = types.rivals(word))
                for (const auto& [other, log_odds] : *rivals) words.push_back(other);
            return words;
        });

    py::class_<Triage>(module, "Triage")
        .def(
            py::init([](const Names& features, const EditIndex& edits) { return new Triage(Schema(features), edits); }))
        .def("features", [](Triage& triage, const Survey& survey) {
            std::vector<size_t> numbers, indexes;
            for (size_t number = 0; number < survey.sites.size(); ++number)
                if (const Site& site = survey.sites[number];
                    site.end - site.start == 1 && triage.applies(survey, site.start))
                    numbers.push_back(number), indexes.push_back(site.start);
            return std::pair(numbers,
                             Numpy<float>({numbers.size(), triage.size()}, triage.features(survey, indexes).data()));
        });

    using Shortlists = std::vector<std::shared_ptr<Shortlist>>;
    py::class_<Survey>(module, "Survey")
        .def(py::init([](WordTypes& types, const py::sequence& sentences, bool is_old_text) {
                 Batch batch = to_batch(sentences);
                 py::gil_scoped_release unlocked;
                 return new Survey(types, std::move(batch), is_old_text);
             }),
             py::keep_alive<1, 2>())
        .def(
            "doubtful",
            [](const Survey& survey, Triage& triage, const Forest* forest) {
                return places(survey,
                              forest ? triage.worth_asking(survey, survey.doubtful(), *forest) : survey.doubtful());
            },
            WithoutLock())
        .def(
            "suspects", [](Survey& survey) { return places(survey, survey.suspects()); }, WithoutLock())
        .def(
            "merges",
            [](const Survey& survey) {
                std::vector<std::tuple<size_t, size_t, Text, Text>> found;
                for (auto& [index, word] : survey.merges()) {
                    auto [sentence, position] = place_of(survey, index);
                    Text both = survey.batch[index].folded + U' ' + survey.batch[index + 1].folded;
                    found.emplace_back(sentence, position, both, word);
                }
                return found;
            },
            WithoutLock())
        .def("add",
             [](Survey& survey, const std::vector<Place>& places, size_t length, const std::vector<bool>& openings,
                const Shortlists& shortlists) {
                 std::vector<Site> sites;
                 for (size_t i = 0; i < places.size(); ++i)
                     if (size_t start = survey.batch.sentences.at(places[i].first).start + places[i].second;
                         shortlists.at(i))
                         sites.push_back({start, start + length, openings.at(i), shortlists[i]});
                 survey.add(sites);
             })
        .def("__len__", [](const Survey& survey) { return survey.sites.size(); })
        .def("site", [](const Survey& survey, size_t number) {
            const Site& site = survey.sites.at(number);
            auto [sentence, start] = place_of(survey, site.start);
            return std::tuple(sentence, start, start + site.end - site.start,
                              std::const_pointer_cast<Shortlist>(site.shortlist));
        });
}

void bind_ranker(py::module_& module) {
    module.attr("MISSING") = MISSING;

    py::class_<Memory>(module, "Memory")
        .def(py::init<HashIndex, Array<int64_t>, Strings, Array<int32_t>, HashIndex, Array<float>>(), py::kw_only(),
             "tokens"_a, "starts"_a, "standards"_a, "numbers"_a, "answers"_a, "answer_counts"_a)
        .def("look_up", [](const Memory& memory, View token) {
            std::vector<std::tuple<Text, int, int, bool>> entries;
            for (auto& [standard, times, rank, taught] : memory.look_up(token))
                entries.emplace_back(standard, times, rank, taught);
            return entries;
        });
    py::class_<KnownWords>(module, "KnownWords")
        .def(py::init([](Lexicon lexicon, Memory memory, int trust) {
            return KnownWords{lexicon, memory, KnownWords::Trust(trust)};
        }))
        .def("is_trusted", &KnownWords::is_trusted)
        .def("familiarity", [](const KnownWords& known, View token) { return int(known.familiarity(token)); });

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

    bind_first_stage(module);
    bind_survey(module);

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
        .def("judge", &SentenceStage::judge, WithoutLock());
}
