// The Python bindings of survey.h and triage.h. Their types are in combine/_native.pyi.
#pragma once
#include <pybind11/native_enum.h>

#include "bindings/block.h"
#include "bindings/first_stage.h"
#include "bindings/protection.h"
#include "rank/triage.h"

using Indexes = std::vector<size_t>;  // of tokens in the batch

// Those of the tokens that are not fixed, and for each its folded form and its protection. `form_at` is asked for the
// few whose form may protect them.
std::pair<Indexes, std::vector<std::pair<View, int>>> unprotected(Survey& survey, const Indexes& indexes,
                                                                  const WordProtection& protection,
                                                                  const py::object& form_at) {
    const Batch& batch = survey.batch;
    Indexes kept;
    std::vector<std::pair<View, int>> keys;
    for (size_t index : indexes) {
        auto [number, position] = batch.place_of(index);
        FormFacts form =
            protection.has_open_form(batch[index]) ? FormFacts{OPEN, false} : form_from(form_at(number, position));
        WordRule rule = protection.rule_at(batch.around(index), position, form, survey.facts(index).familiarity);
        if (Protection level = protection.protection(rule, form); level != FIXED)
            kept.push_back(index), keys.emplace_back(batch[index].folded, level);
        else
            survey.stops[index] = rule == WordRule::SETTLED ? Gate::STANDARD_WORDS : Gate::PROTECTION;
    }
    return {kept, keys};
}

void bind_survey(py::module_& module) {
    py::native_enum<Gate>(module, "Gate", "enum.Enum")
        .value("NONE", Gate::NONE)
        .value("PROTECTION", Gate::PROTECTION)
        .value("STANDARD_WORDS", Gate::STANDARD_WORDS)
        .value("TRIAGE", Gate::TRIAGE)
        .value("SCREENING", Gate::SCREENING)
        .value("DRAFT", Gate::DRAFT)
        .value("NO_CANDIDATES", Gate::NO_CANDIDATES)
        .value("NEVER_WRITTEN", Gate::NEVER_WRITTEN)
        .finalize();

    py::class_<WordTypes>(module, "WordTypes")
        .def(py::init<const KnownWords&, std::shared_ptr<NeuralModels>, const Policy&>())
        .def(
            "confusions",
            [](const WordTypes& types, const Texts& tokens) {
                std::vector<Texts> lists(tokens.size());
                for (size_t i = 0; i < tokens.size(); ++i)
                    if (auto rivals = types.rivals(tokens[i]))
                        for (const auto& [other, log_odds] : *rivals) lists[i].push_back(other);
                return lists;
            },
            WithoutLock());

    py::class_<Doubts>(module, "Doubts").def_readonly("starts", &Doubts::starts);

    py::class_<Triage>(module, "Triage")
        .def(
            py::init([](const Names& features, const EditIndex& edits) { return new Triage(Schema(features), edits); }))
        .def("worth_asking", &Triage::worth_asking, WithoutLock())
        .def("features", [](Triage& triage, const Survey& survey, const Doubts& doubts) {
            Doubts judged = triage.judged_among(survey, doubts);
            std::vector<std::tuple<size_t, size_t, size_t>> places;
            for (size_t start : judged.starts) places.push_back(survey.place_of({start, start + judged.length()}));
            return std::pair(places,
                             Numpy<float>({places.size(), triage.size()}, triage.features(survey, judged).data()));
        });

    py::class_<Survey>(module, "Survey")
        .def(py::init([](WordTypes& types, const py::sequence& sentences) {
                 Batch batch = to_batch(sentences);
                 py::gil_scoped_release unlocked;
                 return new Survey(types, std::move(batch));
             }),
             py::keep_alive<1, 2>())
        .def("doubtful", &Survey::doubtful, WithoutLock())
        .def("suspects", &Survey::suspects, WithoutLock())
        .def("unprotected", &unprotected)
        .def("merges", &Survey::merges, WithoutLock())
        .def("merge_keys",
             [](const Survey& survey, const Doubts& merges) {
                 std::vector<std::pair<Text, View>> keys;
                 for (size_t i = 0; i < merges.starts.size(); ++i) {
                     size_t start = merges.starts[i];
                     keys.emplace_back(survey.batch[start].folded + U' ' + survey.batch[start + 1].folded,
                                       merges.merged[i]);
                 }
                 return keys;
             })
        .def("add", &Survey::add)
        .def("gate_at", [](const Survey& survey, size_t index) { return survey.stops.at(index); })
        .def_readonly("all_doubts", &Survey::all_doubts)
        .def("__len__", [](const Survey& survey) { return survey.sites.size(); })
        .def("site", [](const Survey& survey, size_t number) {
            const Site& site = survey.sites.at(number);
            auto [sentence, start, end] = survey.place_of(site);
            py::object shortlist = py::cast(std::const_pointer_cast<Shortlist>(site.shortlist));
            return site_record().make({py::int_(sentence), py::int_(start), py::int_(end), shortlist});
        });
}
