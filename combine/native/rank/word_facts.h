// What is known of a word type before any system is asked. It is worked out once, and kept for later batches.
#pragma once
#include <mutex>

#include "context/draft.h"
#include "context/network.h"
#include "context/vocabulary.h"
#include "context/word_forms.h"
#include "text/familiarity.h"
#include "text/hash_cache.h"

// For each common standard word, the words that a writer may have meant. See context/confusions.py.
struct Confusions {
    HashIndex words;
    Array<uint32_t> starts;
    Strings meant;
    Array<float> log_probabilities;
};

// The network, and what is always trained with it.
struct NeuralModels {
    std::shared_ptr<const ContextNetwork> network;
    std::shared_ptr<const DraftNetwork> draft;  // most models have none
    Vocabulary vocabulary;
    Array<float> priors;  // of the vocabulary's entries, in the network's text
    WordForms forms;
    Confusions confusions;

    // Not a number if the network knows any of the words only by its class.
    double log_prior(View text) const {
        size_t space = text.find(U' ');
        int number = vocabulary.index.find(text.substr(0, space));
        return (number >= 0 ? priors[number] : NOT_A_NUMBER) +
               (space == View::npos ? 0 : log_prior(text.substr(space + 1)));
    }
};

struct Rival {
    uint32_t number;  // in the network's vocabulary
    float log_odds;   // of having been meant
};

struct Rivals {
    const Rival *first = nullptr, *last = nullptr;
    const Rival* begin() const { return first; }
    const Rival* end() const { return last; }
};

// Small and plain, so that a batch can copy those of its types into one array.
struct WordFacts {
    Familiarity familiarity;
    bool is_standard;
    // These spare a pass over a sentence the reading of its letters.
    bool is_accented = false, is_regional = false;
    bool is_joiner = false;        // a hyphen or a slash
    bool is_stray_letter = false;  // one that is no word by itself
    bool opens_as_address = false;
    uint64_t hash = 0;
    // The rest needs a network.
    bool takes_capital = false, can_be_screened = false;
    bool is_often_wrong = false;  // in the running text of the training pairs
    uint32_t number = 0;
    float frequency = 0, foreign_gain = 0, changed_share = NOT_A_NUMBER;
    Rivals rivals;

    bool is_trusted() const { return familiarity <= REAL_WORD; }
};

// Safe in threads.
class WordTypes {
    static constexpr size_t CACHE_SLOTS = 1 << 16;
    static constexpr double MOST_FOREIGN_GAIN = 5;  // nats either way, so that no one word decides a line's language

    std::mutex lock;
    HashCache<WordFacts> cache{CACHE_SLOTS};  // by the hash of the word
    // The rivals of every screened word so far. They never move, and there are only as many as the model has.
    std::vector<Rival> all_rivals;
    std::vector<Rivals> rivals_by_row;  // of the confusions

    WordFacts describe(View word) {
        const Lexicon& lexicon = known.lexicon;
        WordFacts facts{known.familiarity(word), lexicon.is_standard(word)};
        facts.hash = hash_text(word);
        facts.is_accented = !is_ascii(word);
        facts.is_regional = !policy.regional_words.empty() && policy.regional_words.count(Text(word));
        facts.is_joiner = word == U"-" || word == U"/";
        facts.is_stray_letter = word.size() == 1 && policy.one_letter_words.find(word[0]) == Text::npos;
        for (View opening : {U"@", U"#", U"http"}) facts.opens_as_address |= starts_with(word, opening);
        if (!neural) return facts;
        facts.takes_capital = lexicon.takes_capital(word);
        facts.number = neural->vocabulary.number(word.substr(0, word.find(U' ')));
        facts.frequency = lexicon.log_frequency(word);
        facts.foreign_gain =
            std::clamp(neural->forms.foreign_frequency(word) - facts.frequency, -MOST_FOREIGN_GAIN, MOST_FOREIGN_GAIN);
        int row = screens ? neural->confusions.words.find(word) : -1;
        if (row < 0) return facts;
        Rivals& own = rivals_by_row[row];
        if (!own.first) {
            auto found = rivals(word);
            if (!found) return facts;
            own.first = all_rivals.data() + all_rivals.size();
            for (const auto& [other, log_odds] : *found)
                all_rivals.push_back({neural->vocabulary.number(other), float(log_odds)});
            own.last = own.first + found->size();
        }
        Outcomes outcomes = known.memory.outcomes(word);
        if (outcomes.changed + outcomes.kept)
            facts.changed_share = float(outcomes.changed) / (outcomes.changed + outcomes.kept);
        facts.can_be_screened = true, facts.rivals = own;
        facts.is_often_wrong = filter.draft && outcomes.changed > filter.draft->often_wrong * outcomes.kept;
        return facts;
    }

    static Policy::Filter usable(Policy::Filter filter, const NeuralModels* neural) {
        if (!neural || !neural->draft) filter.draft.reset();
        return filter;
    }

    // Those that `describe` will read, each in a table of some megabytes.
    void prefetch_entries(uint64_t hash) const {
        known.lexicon.index.prefetch(hash), known.memory.tokens.prefetch(hash);
        if (!neural) return;
        known.lexicon.spellings.prefetch(hash), neural->vocabulary.index.prefetch(hash);
        neural->forms.prefetch(hash), neural->confusions.words.prefetch(hash);
    }

  public:
    const KnownWords known;
    const std::shared_ptr<const NeuralModels> neural;  // or none
    const Policy policy;
    const Policy::Filter filter;  // the policy's, less the draft if the model has none
    const bool screens;           // whether standard words are judged

    WordTypes(const KnownWords& known, std::shared_ptr<const NeuralModels> neural, const Policy& policy)
        : known(known),
          neural(neural),
          policy(policy),
          filter(usable(policy.filter, neural.get())),
          screens(neural && policy.judges_standard_words) {
        if (!screens) return;
        all_rivals.reserve(neural->confusions.meant.size() + known.memory.standards.size() + 1);
        rivals_by_row.resize(neural->confusions.starts.size);
    }

    // What may have been meant, with log odds. Nothing for a word that must go to the forests unscreened.
    std::optional<std::vector<std::pair<Text, double>>> rivals(View word) const {
        int row = screens ? neural->confusions.words.find(word) : -1;
        if (row < 0) return {};
        Outcomes outcomes = known.memory.outcomes(word);
        // A shortening such as `u` fits well wherever the text is informal, which is just where it should change.
        if (outcomes.has_taught_change || outcomes.changed > policy.screening.most_changes * outcomes.kept) return {};
        std::vector<std::pair<Text, double>> found;
        const Confusions& confusions = neural->confusions;
        double prior = known.lexicon.log_prior(word);
        for (uint32_t i = confusions.starts[row]; i < confusions.starts[row + 1]; ++i) {
            double gain =
                std::min(known.lexicon.log_prior(confusions.meant[i]) - prior, policy.screening.most_prior_gain);
            found.emplace_back(confusions.meant[i],
                               confusions.log_probabilities[i] + policy.screening.prior_weight * gain);
        }
        for (const Remembered& entry : outcomes.has_change ? known.memory.look_up(word) : std::vector<Remembered>()) {
            if (entry.standard == word) continue;
            if (has_space(entry.standard)) return {};
            double log_odds = policy.screening.remembered_odds + std::log((entry.times + 1.0) / (outcomes.kept + 1));
            auto same =
                std::find_if(found.begin(), found.end(), [&](auto& one) { return one.first == entry.standard; });
            if (same == found.end())
                found.emplace_back(entry.standard, log_odds);
            else
                same->second = std::max(same->second, log_odds);
        }
        return found;
    }

    std::vector<WordFacts> facts(const std::vector<const Token*>& types) {
        std::lock_guard guard(lock);
        std::vector<uint64_t> hashes;
        for (const Token* token : types) hashes.push_back(token->hash.value());
        std::vector<WordFacts> all;
        all.reserve(types.size());
        for (size_t i = 0; i < types.size(); ++i) {
            constexpr size_t AHEAD = 8;
            if (i + AHEAD < types.size()) cache.prefetch(hashes[i + AHEAD]);
            if (size_t next = i + AHEAD / 2; next < types.size() && !cache.find(hashes[next]))
                prefetch_entries(hashes[next]);
            const WordFacts* found = cache.find(hashes[i]);
            all.push_back(found ? *found : cache.add(hashes[i], describe(types[i]->folded)));
        }
        return all;
    }
};
