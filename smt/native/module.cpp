#include <unordered_set>

#include "bindings.h"
#include "lexicon_search.h"
#include "open_search.h"

struct Beams {
    size_t lexicon, open, table_limit;
    float lexicon_width, open_width;
};

struct Decoder {
    static constexpr size_t LONGEST = 100;
    PhraseTable table;
    LexiconSearch inside;
    OpenSearch open;
    HashIndex word_index;
    Array<float> prior;

    Decoder(const PhraseTable& phrases, const NgramModel& model, const Trie& trie, const Strings& words,
            const HashIndex& word_index, Array<float> prior, Array<float> lm, const LetterModel& letters,
            const Features& weights, bool swaps)
        : table(phrases),
          inside(table, trie, words, prior, lm, letters, weights, swaps),
          open(table, model, weights),
          word_index(word_index),
          prior(prior) {}

    std::vector<Output> decode(const Text& token, size_t top, const Beams& beams) {
        std::vector<Output> outputs;
        if (!top || token.empty() || token.size() > LONGEST) return outputs;
        Text source = WORD_START + token + WORD_END;
        if (beams.lexicon) outputs = inside.search(source, top, beams.lexicon, beams.lexicon_width);
        auto lower = [](auto& a, auto& b) { return a.score < b.score; };
        float least = outputs.size() < top ? NEVER : std::min_element(outputs.begin(), outputs.end(), lower)->score;
        if (beams.open)
            for (Output& output : open.search(source, beams.open, beams.open_width, beams.table_limit, least)) {
                int place = beams.lexicon ? word_index.find(View(output.text)) : -1;
                bool stray_space = beams.lexicon && (U' ' + output.text + U' ').find(U"  ") != Text::npos;
                if (!output.text.empty() && !stray_space && (place < 0 || prior[place] == NEVER))
                    outputs.push_back(std::move(output));
            }
        std::sort(outputs.begin(), outputs.end(),
                  [](auto& a, auto& b) { return a.score != b.score ? a.score > b.score : a.text < b.text; });
        std::unordered_set<uint64_t> texts;
        auto repeated = [&](const Output& output) { return !texts.insert(hash_text(output.text)).second; };
        outputs.erase(std::remove_if(outputs.begin(), outputs.end(), repeated), outputs.end());
        if (outputs.size() > top) outputs.resize(top);
        return outputs;
    }
};

PYBIND11_MODULE(_native, module) {
    py::module_::import("blockseg._native");

    py::class_<PhraseTable>(module, "PhraseTable")
        .def(py::init<const Trie&, Array<float>, Array<uint32_t>, Array<uint32_t>, const Strings&, const Features&>());
    py::class_<LetterModel>(module, "LetterModel").def(py::init<const Text&, Array<float>>());
    py::class_<Beams>(module, "Beams").def(py::init<size_t, size_t, size_t, float, float>());

    py::class_<NgramModel>(module, "NgramModel")
        .def(py::init<const HashIndex&, Array<uint32_t>>())
        .def_static("build_index", [](const std::vector<int32_t>& contexts, const std::vector<uint32_t>& units) {
            std::vector<uint64_t> keys;
            for (size_t i = 0; i < units.size(); ++i) keys.push_back(NgramModel::key(contexts[i], units[i]));
            return to_numpy(HashIndex::build(keys));
        });

    py::class_<Decoder>(module, "Decoder")
        .def(py::init<const PhraseTable&, const NgramModel&, const Trie&, const Strings&, const HashIndex&,
                      Array<float>, Array<float>, const LetterModel&, const Features&, bool>())
        .def("decode",
             [](Decoder& decoder, const Text& token, size_t top, const Beams& beams) {
                 std::vector<std::pair<Text, float>> best;
                 for (Output& output : decoder.decode(token, top, beams)) best.emplace_back(output.text, output.score);
                 return best;
             })
        .def("explain", [](Decoder& decoder, const Text& token, size_t top, const Beams& beams) {
            std::vector<std::pair<Text, Features>> best;
            for (Output& output : decoder.decode(token, top, beams)) best.emplace_back(output.text, output.features);
            return best;
        });
}
