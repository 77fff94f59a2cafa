// Finds the sites of a batch: the tokens that could change, and the pairs of tokens that could merge.
//
// Only Python can ask the systems for shortlists, so rank/learned/filter.py takes the steps in turn. It calls
// `doubtful`, `suspects` and `merges`, and after each hands over the shortlists with `add`.
#pragma once
#include "rank/screening.h"
#include "rank/shortlist.h"
#include "text/sentence.h"

// The tokens `start:end` of a batch, and what they could become.
struct Site {
    size_t start, end;
    bool opens_sentence;  // a capital would be usual here
    std::shared_ptr<const Shortlist> shortlist;
};

// Tokens or pairs of tokens that are in doubt for one kind of reason.
struct Doubts {
    enum Kind { UNSCREENED, SUSPECT, MERGE } kind;  // saved triage forests hold these numbers
    std::vector<size_t> starts;                     // in order
    Texts merged;                                   // for merges, the word that each would give

    size_t length() const { return kind == MERGE ? 2 : 1; }
    void add_from(const Doubts& other, size_t i) {
        starts.push_back(other.starts[i]);
        if (kind == MERGE) merged.push_back(other.merged[i]);
    }
};

class Survey : public Reading {
    // For a token that is not screened.
    Gate gate_at(size_t index) const {
        // What is no word, such as a number, can change only as it did in the training pairs.
        Familiarity familiarity = facts(index).familiarity;
        if (batch.protections[index] < (familiarity == NEW ? OPEN : LIMITED)) return Gate::PROTECTION;
        return familiarity == SETTLED && !screening.is_questioned(index) ? Gate::STANDARD_WORDS : Gate::NONE;
    }

    // The `c` of `c u later` mostly stays elsewhere, but here it must be read as `see` before `u` can be judged.
    bool revise_guesses() {
        const NeuralModels& neural = *words.neural;
        Questions questions;
        std::vector<std::pair<const Site*, double>> asked;  // with the gain in prior
        for (const Site& site : sites) {
            const Shortlist& shortlist = *site.shortlist;
            const Text &token = shortlist.token(), &change = shortlist.usual_change;
            if (change.empty() || shortlist.guess != token || has_space(token) || has_space(change)) continue;
            double gain = neural.log_prior(change) - neural.log_prior(token);
            if (std::isnan(gain)) continue;
            asked.emplace_back(&site, gain);
            questions.move_to(around(site.start, site.end));
            for (const Text* word : {&token, &change}) questions.add(neural.vocabulary.number(*word));
        }
        std::vector<float> scores = neural.network->fit(questions);
        bool is_revised = false;
        for (size_t i = 0; i < asked.size(); ++i)
            if (auto [site, gain] = asked[i];
                scores[2 * i + 1] - scores[2 * i] + gain > words.policy.guessing.gain_of_a_revision)
                guess(site->start, site->shortlist->usual_change), is_revised = true;
        return is_revised;
    }

  public:
    std::vector<Site> sites;  // single tokens in order, and then the merges
    Screening screening;

    std::vector<Doubts> all_doubts;  // as the three steps returned them

    Survey(WordTypes& words, Batch tokens) : Reading(words, std::move(tokens)), screening(*this) {}
    Survey(const Survey&) = delete;

    // The tokens that go to the forests whatever their context.
    Doubts doubtful() {
        Doubts& found = all_doubts.emplace_back(Doubts{Doubts::UNSCREENED});
        for (size_t index = 0; index < batch.size(); ++index)
            if (!screening.is_screened(index) && (stops[index] = gate_at(index)) == Gate::NONE)
                found.starts.push_back(index);
        return found;
    }

    // The standard words that a confusion would fit better. The sites so far give that context their guesses.
    Doubts suspects() {
        for (const Site& site : sites) guess(site.start, site.shortlist->guess);
        if (!words.neural) return {Doubts::SUSPECT};
        write_items();
        if (revise_guesses()) write_items();
        return all_doubts.emplace_back(Doubts{Doubts::SUSPECT, screening.run()});
    }

    // The pairs of tokens that could merge.
    // Where standard words are questioned, a half may be misspelled as well: `it selfe`.
    Doubts merges() {
        const HashIndex &lexicon = words.known.lexicon.index, &pairs = words.known.memory.tokens;
        struct Pair {
            size_t index;
            uint64_t joined, apart;  // hashes
        };
        Doubts& found = all_doubts.emplace_back(Doubts{Doubts::MERGE});
        constexpr size_t AT_ONCE = 48;  // tokens, whose trips to the two tables overlap
        std::vector<Pair> adjacent;
        for (size_t from = 0; from < batch.size(); from += AT_ONCE) {
            adjacent.clear();
            for (size_t index = from; index < std::min(from + AT_ONCE, batch.size() - 1); ++index) {
                batch.prefetch_after(index);
                if (batch.protections[index] != OPEN || batch.protections[index + 1] != OPEN) continue;
                if (const auto& sentence = batch.sentence_of(index); sentence.isolated || sentence.end == index + 1)
                    continue;
                TextHash joined = batch[index].hash, apart = joined.with(U" ");
                for (const char32_t& letter : batch[index + 1].folded)
                    joined = joined.with({&letter, 1}), apart = apart.with({&letter, 1});
                Pair pair{index, joined.value(), apart.value()};
                lexicon.prefetch(pair.joined), pairs.prefetch(pair.apart);
                adjacent.push_back(pair);
            }
            for (auto [index, joined, apart] : adjacent) {
                bool is_word = lexicon.find(joined) >= 0, is_remembered = pairs.find(apart) >= 0;
                bool by_guess = !is_word && words.screens && (has_guess(index) || has_guess(index + 1));
                if (!is_word && !is_remembered && !by_guess) continue;
                Text word = by_guess ? meant(index) + meant(index + 1) : batch[index].folded + batch[index + 1].folded;
                if (is_remembered || lexicon.find(View(word)) >= 0)
                    found.starts.push_back(index), found.merged.push_back(word);
            }
        }
        return found;
    }

    // The number of its sentence, and its start and end there.
    std::tuple<size_t, size_t, size_t> place_of(const Site& site) const {
        auto [sentence, start] = batch.place_of(site.start);
        return {sentence, start, start + site.end - site.start};
    }

    // Sites of `length` tokens, except where there is no shortlist.
    void add(const std::vector<size_t>& starts, size_t length,
             const std::vector<std::shared_ptr<Shortlist>>& shortlists) {
        for (size_t i = 0; i < starts.size(); ++i) {
            size_t start = starts[i], position = batch.place_of(start).second;
            if (shortlists.at(i))
                sites.push_back({start, start + length, starts_at(batch.around(start), position), shortlists[i]});
            else if (length == 1)
                stops[start] = Gate::NO_CANDIDATES;
        }
        auto place = [](const Site& site) { return std::pair(site.end - site.start, site.start); };
        std::sort(sites.begin(), sites.end(), [&](auto& a, auto& b) { return place(a) < place(b); });
    }
};
