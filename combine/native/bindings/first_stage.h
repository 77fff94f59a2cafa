// The Python bindings of shortlist.h. Their types are in combine/_native.pyi.
#pragma once
#include "rank/shortlist.h"
#include "bindings.h"

using Names = std::vector<std::string>;

Texts words_in(const std::vector<Option>& options) {
    Texts words;
    for (const Option& option : options) words.push_back(option.word);
    return words;
}

// The systems that proposed a word, whether it is remembered, and whether it needs review.
using Origin = std::tuple<uint32_t, bool, bool>;
Origin origin_of(const Option& option) { return {option.systems, option.is_remembered, option.needs_review()}; }

// From a `Request` of rank/learned/candidates.py.
Request request_from(const py::tuple& given, const py::dict& system_numbers) {
    Request request{given[0].cast<Text>(), given[2].cast<Texts>()};
    for (auto [system, candidates] : py::dict(given[1])) {
        auto& proposals =
            request.lists.emplace_back(system_numbers[system].cast<size_t>(), std::vector<Request::Proposal>()).second;
        py::list list = py::reinterpret_borrow<py::object>(candidates);
        proposals.reserve(list.size());
        for (py::handle candidate : list) {
            py::tuple fields = py::reinterpret_borrow<py::object>(candidate);  // word, score, systems, review
            proposals.push_back({fields[0].cast<Text>(), fields[1].cast<float>(), fields[3].cast<bool>()});
        }
    }
    if (!given[3].is_none()) {
        request.remembered.emplace();
        for (auto& [token, standard, times, rank, taught] :
             given[3].cast<std::vector<std::tuple<Text, Text, int, int, bool>>>())
            request.remembered->push_back({standard, times, rank, taught});
    }
    return request;
}

// `find_forms` is asked once, for all the words whose forms the lexicon does not have.
std::vector<Candidates> pool(const WordStage& stage, const py::list& given, const py::dict& system_numbers,
                             const py::object& find_forms) {
    std::vector<Request> requests;
    for (py::handle request : given)
        requests.push_back(request_from(py::reinterpret_borrow<py::object>(request), system_numbers));
    std::vector<Candidates> pooled;
    std::vector<Forms*> unknown;
    std::vector<View> unknown_words;
    {
        py::gil_scoped_release unlocked;
        for (Request& request : requests) pooled.push_back(stage.pool(std::move(request)));
        for (Candidates& candidates : pooled)
            for (size_t row : stage.add_known_forms(candidates))
                unknown.push_back(&candidates.forms[row]), unknown_words.push_back(candidates.options[row].word);
    }
    auto [unaccented, sounds] = find_forms(unknown_words).cast<std::pair<Texts, Texts>>();
    for (size_t i = 0; i < unknown.size(); ++i) *unknown[i] = {std::move(unaccented.at(i)), std::move(sounds.at(i))};
    return pooled;
}

void bind_first_stage(py::module_& module) {
    py::class_<Candidates>(module, "Candidates")
        .def_property_readonly("words", [](const Candidates& candidates) { return words_in(candidates.options); })
        .def_property_readonly(
            "rows",
            [](py::object self) {
                auto& candidates = self.cast<Candidates&>();
                size_t count = candidates.options.size();
                return Numpy<float>({count, candidates.rows.size() / count}, candidates.rows.data(), self);
            })
        .def("forbid", [](Candidates& candidates, size_t row) { candidates.options.at(row).is_allowed = false; })
        .def("origin", [](const Candidates& candidates, size_t row) { return origin_of(candidates.options.at(row)); });

    py::class_<Shortlist, std::shared_ptr<Shortlist>>(module, "Shortlist")
        .def_property_readonly("token", &Shortlist::token)
        .def_property_readonly("words", [](const Shortlist& shortlist) { return words_in(shortlist.options); });

    py::class_<WordStage>(module, "WordStage")
        .def(py::init(
            [](const Names& features, const Names& systems, Lexicon lexicon, Memory memory, bool questions_words) {
                return WordStage({Schema(features), systems, lexicon, memory}, questions_words);
            }))
        .def("pool", &pool)
        .def(
            "fill",
            [](const WordStage& stage, const std::vector<Candidates*>& tokens) {
                for (Candidates* candidates : tokens) stage.features.fill(*candidates);
            },
            WithoutLock())
        .def("rank", &WordStage::rank, WithoutLock())
        .def("shortlists", &WordStage::shortlists, WithoutLock());
}
