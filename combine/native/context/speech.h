// Reads a trigram model in pocketsphinx's binary format where it lies. Its own reader copies all 27 MB at every start.
//
// The file has a header, three tables of quantized scores, the unigrams, the bigrams, the trigrams and the words.
// N-grams are filed backwards: a word points to the words that can precede it, and each of those to the words before
// both. The two longer kinds are sorted by word and packed into bits.
#pragma once
#include <cstring>

#include "context/word_model.h"
#include "unicode.h"

// It knows no punctuation, so a mark ends a sentence.
class SpeechModel : public WordModel {
    static constexpr std::string_view MAGIC = "Trie Language Model\3";  // with the order
    static constexpr size_t SCORE_BITS = 16, SCORES = 1 << SCORE_BITS, PADDING_BYTES = 8;
    static constexpr double TO_LOG_10 = 4.3427e-5;  // the file counts in logarithms to the base 1.0001
    static constexpr double LEAST = -8;             // the least score of a word in context
    static constexpr int NONE = -1;

    struct Unigram {
        float score, backoff;
        uint32_t first_bigram;
    };
    struct Packed {  // entries of `entry_bits` each, which begin with a word
        const uint8_t* bytes;
        size_t entry_bits;
        uint32_t field(size_t entry, size_t offset, size_t bits) const {
            size_t bit = entry * entry_bits + offset;
            return read<uint64_t>(bytes + bit / 8) >> bit % 8 & ((1ull << bits) - 1);
        }
    };

    Array<uint8_t> file;
    const uint8_t *bigram_scores, *bigram_backoffs, *trigram_scores, *unigrams;
    Packed bigrams;   // word, backoff, score, first trigram
    Packed trigrams;  // word, score
    uint32_t word_count;
    size_t word_bits, pointer_bits;
    HashIndex words{{}};

    template <class T>
    static T read(const uint8_t* bytes, size_t index = 0) {
        T value;
        std::memcpy(&value, bytes + index * sizeof(T), sizeof(T));
        return value;
    }
    static size_t bits_for(uint32_t most) { return 32 - __builtin_clz(most | 1); }

    // A word in its context, and the entries that the file has for it.
    struct Gram {
        int earlier, last, word;
        size_t previous;  // the gram that ends in `last`
        int bigram = NONE, trigram = NONE;
    };
    using Grams = std::vector<Gram>;

    // For a word among the entries `begin:end`, whose words lie between `lowest` and `highest`.
    struct Search {
        int* found;
        uint32_t word, begin, end, highest, lowest = 0, guess = 0;
    };

    // Nearly every read of the file is a trip to memory, so the searches take turns, and their trips overlap.
    void find_all(const Packed& entries, std::vector<Search>& searches) const {
        while (!searches.empty()) {
            size_t left = 0;
            for (Search& search : searches) {
                if (search.begin >= search.end) continue;
                // Words are numbered evenly enough that guessing by proportion beats halving.
                // The division is of doubles, which is several times quicker.
                double place = double(search.word - search.lowest) * (search.end - search.begin);
                search.guess = search.begin + uint32_t(place / (search.highest - search.lowest + 1.0));
                __builtin_prefetch(entries.bytes + search.guess * entries.entry_bits / 8);
                searches[left++] = search;
            }
            searches.resize(left);
            for (Search& search : searches)
                if (uint32_t word = entries.field(search.guess, 0, word_bits); word == search.word)
                    *search.found = search.guess, search.end = 0;
                else if (word < search.word)
                    search.begin = search.guess + 1, search.lowest = word + 1;
                else
                    search.end = search.guess, search.highest = word - 1;
        }
    }

    void look_up(Grams& grams) const {
        std::vector<Search> searches;
        searches.reserve(grams.size());
        for (Gram& gram : grams)
            if (gram.last != NONE && gram.word != NONE)
                searches.push_back({&gram.bigram, uint32_t(gram.last), read<Unigram>(unigrams, gram.word).first_bigram,
                                    read<Unigram>(unigrams, gram.word + 1).first_bigram, word_count});
        find_all(bigrams, searches);
        size_t pointer = word_bits + 2 * SCORE_BITS;
        for (Gram& gram : grams)
            if (gram.bigram != NONE && gram.earlier != NONE)
                searches.push_back({&gram.trigram, uint32_t(gram.earlier),
                                    bigrams.field(gram.bigram, pointer, pointer_bits),
                                    bigrams.field(gram.bigram + 1, pointer, pointer_bits), word_count});
        find_all(trigrams, searches);
    }

    // Of one of some grams that have been looked up.
    double score_at(const Grams& grams, size_t index) const {
        auto [earlier, last, word, previous, bigram, trigram] = grams[index];
        if (word == NONE) return LEAST;
        float score = read<Unigram>(unigrams, word).score;
        if (bigram != NONE)
            score = read<float>(bigram_scores, bigrams.field(bigram, word_bits + SCORE_BITS, SCORE_BITS));
        else if (last != NONE)
            score += read<Unigram>(unigrams, last).backoff;
        if (trigram != NONE)
            score = read<float>(trigram_scores, trigrams.field(trigram, word_bits, SCORE_BITS));
        else if (int context = grams[previous].bigram; context != NONE)
            score += read<float>(bigram_backoffs, bigrams.field(context, word_bits, SCORE_BITS));
        return std::max(std::trunc(score) * TO_LOG_10, LEAST);
    }

    // Adds a word after the gram `previous`, and returns the new gram's index.
    size_t extend(Grams& grams, size_t previous, int word) const {
        if (word != NONE) __builtin_prefetch(unigrams + word * sizeof(Unigram));
        grams.push_back({grams[previous].last, grams[previous].word, word, previous});
        return grams.size() - 1;
    }

    static bool is_mark(View word) { return word.empty() || !is_alphanumeric(word[0]); }
    double unigram(int number) const { return std::trunc(read<Unigram>(unigrams, number).score) * TO_LOG_10; }

    // The gram that is only context, and comes first.
    Gram context_of(const Words& left) const {
        Gram gram{NONE, NONE, NONE, 0};
        for (View word : left) {
            gram.last = is_mark(word) ? NONE : gram.word;
            gram.word = words.find(is_mark(word) ? START : word);
        }
        return gram;
    }

    std::vector<int> numbers_up_to_a_mark(const Words& right) const {
        std::vector<int> numbers;
        numbers.reserve(right.size());
        for (View word : right) {
            numbers.push_back(words.find(is_mark(word) ? END : word));
            if (is_mark(word)) break;
        }
        return numbers;
    }

  public:
    explicit SpeechModel(Array<uint8_t> bytes) : file(bytes) {
        const uint8_t* at = file.data;
        auto take = [&](size_t size) {
            if (size > size_t(file.data + file.size - at)) throw std::invalid_argument("it is cut short");
            return (at += size) - size;
        };
        if (std::memcmp(take(MAGIC.size()), MAGIC.data(), MAGIC.size()))
            throw std::invalid_argument("it is no trigram model");
        word_count = read<uint32_t>(take(4));
        size_t bigram_count = read<uint32_t>(take(4)), trigram_count = read<uint32_t>(take(4));
        take(4);  // unused
        for (const uint8_t** table : {&bigram_scores, &bigram_backoffs, &trigram_scores})
            *table = take(SCORES * sizeof(float));
        unigrams = take((word_count + size_t(1)) * sizeof(Unigram));
        word_bits = bits_for(word_count), pointer_bits = bits_for(trigram_count);
        auto packed = [&](size_t count, size_t bits) {
            return Packed{take(((count + 1) * bits + 7) / 8 + PADDING_BYTES), bits};
        };
        bigrams = packed(bigram_count, word_bits + 2 * SCORE_BITS + pointer_bits);
        trigrams = packed(trigram_count, word_bits + SCORE_BITS);

        size_t letter_count = read<uint32_t>(take(4));
        const uint8_t* letters = take(letter_count);
        std::vector<uint64_t> hashes;
        Text word;  // in ASCII, and ended by a 0
        for (size_t i = 0; i < letter_count; ++i)
            if (letters[i])
                word += letters[i];
            else
                hashes.push_back(hash_text(word)), word.clear();
        if (hashes.size() != word_count) throw std::invalid_argument("its words do not match its header");
        words = HashIndex(owned(HashIndex::build(hashes)));
    }

    std::optional<double> alone(View word) const override {
        int number = words.find(word);
        return number == NONE ? std::nullopt : std::optional(unigram(number));
    }

    std::pair<double, double> fit(const Words& left, const Words& middle, const Words& right) const override {
        Grams grams;
        grams.reserve(1 + middle.size() + right.size());
        grams.push_back(context_of(left));
        for (View word : middle) extend(grams, grams.size() - 1, words.find(word));
        for (int number : numbers_up_to_a_mark(right)) extend(grams, grams.size() - 1, number);
        look_up(grams);
        double own = 0, after = 0;
        for (size_t i = 1; i < grams.size(); ++i) (i <= middle.size() ? own : after) += score_at(grams, i);
        return {own, after};
    }

    std::vector<Fit> fit_each(const Words& left, const Words& texts, const Words& right) const override {
        for (View text : texts) words.prefetch(hash_text(text));
        const std::vector<int> following = numbers_up_to_a_mark(right);
        Grams grams;
        grams.reserve(1 + texts.size() * (2 + following.size()));
        grams.push_back(context_of(left));
        std::vector<size_t> ends;  // of each text's own grams, which those of the right side follow
        ends.reserve(texts.size());
        for (View rest : texts) {
            size_t previous = 0;
            while (!rest.empty()) {
                View word = rest.substr(0, rest.find(U' '));
                previous = extend(grams, previous, words.find(word));
                rest.remove_prefix(std::min(word.size() + 1, rest.size()));
            }
            ends.push_back(grams.size());
            for (int number : following) previous = extend(grams, previous, number);
        }
        look_up(grams);
        std::vector<Fit> fits(texts.size());
        for (size_t text = 0, i = 1; text < texts.size(); ++text) {
            for (; i < ends[text]; ++i) {
                fits[text].alone += grams[i].word == NONE ? NOT_A_NUMBER : unigram(grams[i].word);
                fits[text].own += score_at(grams, i);
            }
            for (; i < ends[text] + following.size(); ++i) fits[text].after += score_at(grams, i);
        }
        return fits;
    }
};
