// The built-in decoder: runs the lexicon search and the open search on a token, and merges their lists.
//
// A word of the lexicon keeps the score that the lexicon search gave it. The open search only adds other strings.
#pragma once
#include <mutex>
#include <unordered_set>

#include "lexicon_search.h"
#include "open_search.h"

// How hard to search. A beam is a number of hypotheses in a stack, and 0 turns that search off.
// A width is how far a hypothesis may score below the best of its stack.
struct Beams {
    size_t lexicon_beam, open_beam;
    size_t table_limit;  // targets that the open search tries for each source phrase
    float lexicon_width, open_width;
};

class Decoder {
    // Letters; a longer token gets no translation. It must stay within the limit of `LexiconSearch::search`.
    static constexpr size_t MAX_TOKEN_LENGTH = 100;
    PhraseTable table;
    LexiconIndex lexicon;
    NgramModel model;
    HashIndex word_index;
    Array<float> prior;

    // A thread takes a pair of searches for itself, and gives them back with all that they have allocated and cached.
    struct Searches {
        LexiconSearch inside;
        OpenSearch open;
    };
    std::vector<std::unique_ptr<Searches>> idle;
    std::mutex idle_lock;

    std::unique_ptr<Searches> take_searches() {
        std::lock_guard guard(idle_lock);
        if (idle.empty()) idle.emplace_back(new Searches{LexiconSearch(lexicon), {lexicon, model}});
        auto searches = std::move(idle.back());
        idle.pop_back();
        return searches;
    }

    bool in_lexicon(View text) const {
        int index = word_index.find(text);
        return index >= 0 && prior[index] != NEVER;
    }

    // At either end, or next to another.
    static bool has_stray_space(const Text& text) { return (U' ' + text + U' ').find(U"  ") != Text::npos; }

    std::vector<Translation> translate(Searches& searches, const Text& token, size_t top, const Beams& beams,
                                       bool with_features) const {
        std::vector<Translation> found;
        if (!top || token.empty() || token.size() > MAX_TOKEN_LENGTH) return found;
        Text source = WORD_START + token + WORD_END;
        if (beams.lexicon_beam)
            found = searches.inside.search(source, top, beams.lexicon_beam, beams.lexicon_width, with_features);
        auto lower = [](auto& a, auto& b) { return a.score < b.score; };
        float min_score = found.size() < top ? NEVER : std::min_element(found.begin(), found.end(), lower)->score;
        if (beams.open_beam)
            for (Translation& open :
                 searches.open.search(source, beams.open_beam, beams.open_width, beams.table_limit, min_score)) {
                if (open.text.empty()) continue;
                // Without the lexicon search, the list is what Moses would give.
                if (beams.lexicon_beam && (in_lexicon(open.text) || has_stray_space(open.text))) continue;
                found.push_back(std::move(open));
            }
        std::sort(found.begin(), found.end(),
                  [](auto& a, auto& b) { return a.score != b.score ? a.score > b.score : a.text < b.text; });
        std::unordered_set<uint64_t> texts;
        auto repeated = [&](const Translation& one) { return !texts.insert(hash_text(one.text)).second; };
        found.erase(std::remove_if(found.begin(), found.end(), repeated), found.end());
        if (found.size() > top) found.resize(top);
        return found;
    }

  public:
    Decoder(const PhraseTable& phrases, const NgramModel& model, const Trie& trie, const Strings& words,
            const HashIndex& word_index, Array<float> prior, Array<float> lm, const LetterModel& letters,
            const Features& weights, bool swaps)
        : table(phrases),
          lexicon(table, trie, words, prior, lm, letters, weights, swaps),
          model(model),
          word_index(word_index),
          prior(prior) {}

    // For each token, at most `top` distinct translations, best first. Safe in threads.
    std::vector<std::vector<Translation>> decode(const Texts& tokens, size_t top, const Beams& beams,
                                                 bool with_features) {
        auto searches = take_searches();
        std::vector<std::vector<Translation>> lists;
        for (const Text& token : tokens) lists.push_back(translate(*searches, token, top, beams, with_features));
        std::lock_guard guard(idle_lock);
        idle.push_back(std::move(searches));
        return lists;
    }
};
