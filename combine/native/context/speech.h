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

    // Words are numbered evenly enough that guessing by proportion beats halving.
    // The division is of doubles, which is several times quicker.
    static size_t guess_place(int64_t word, int64_t highest, int64_t count) {
        return int64_t(double(word * count) / double(highest + 1));
    }

    int find(const Packed& entries, size_t begin, size_t end, uint32_t word) const {
        for (uint32_t lowest = 0, highest = word_count; begin < end;) {
            size_t middle = begin + guess_place(word - lowest, highest - lowest, end - begin);
            uint32_t found = entries.field(middle, 0, word_bits);
            if (found == word) return middle;
            if (found < word)
                begin = middle + 1, lowest = found + 1;
            else
                end = middle, highest = found - 1;
        }
        return NONE;
    }

    int find_bigram(int before, int word) const {
        if (before == NONE || word == NONE) return NONE;
        return find(bigrams, read<Unigram>(unigrams, word).first_bigram, read<Unigram>(unigrams, word + 1).first_bigram,
                    before);
    }

    void prefetch_bigram(int before, int word) const {
        if (before == NONE || word == NONE) return;
        size_t begin = read<Unigram>(unigrams, word).first_bigram, end = read<Unigram>(unigrams, word + 1).first_bigram;
        size_t guess = begin + guess_place(before, word_count, end - begin);
        __builtin_prefetch(bigrams.bytes + guess * bigrams.entry_bits / 8);
    }

    struct History {
        int earlier = NONE, last = NONE;
        int bigram = NONE;  // of the two
    };

    // The score of `word` after `history`, which then moves on.
    double advance(History& history, int word) const {
        auto [earlier, last, context] = history;
        int bigram = find_bigram(last, word);
        history = {last, word, bigram};
        if (word == NONE) return LEAST;
        float score = read<Unigram>(unigrams, word).score;
        if (bigram != NONE)
            score = read<float>(bigram_scores, bigrams.field(bigram, word_bits + SCORE_BITS, SCORE_BITS));
        else if (last != NONE)
            score += read<Unigram>(unigrams, last).backoff;
        int trigram = NONE;
        if (size_t pointer = word_bits + 2 * SCORE_BITS; bigram != NONE && earlier != NONE)
            trigram = find(trigrams, bigrams.field(bigram, pointer, pointer_bits),
                           bigrams.field(bigram + 1, pointer, pointer_bits), earlier);
        if (trigram != NONE)
            score = read<float>(trigram_scores, trigrams.field(trigram, word_bits, SCORE_BITS));
        else if (context != NONE)
            score += read<float>(bigram_backoffs, bigrams.field(context, word_bits, SCORE_BITS));
        return std::max(std::trunc(score) * TO_LOG_10, LEAST);
    }

    static bool is_mark(View word) { return word.empty() || !is_alphanumeric(word[0]); }
    double unigram(int number) const { return std::trunc(read<Unigram>(unigrams, number).score) * TO_LOG_10; }

    History history_after(const Words& left) const {
        History history;
        for (View word : left)
            history = is_mark(word) ? History{NONE, words.find(START)} : History{history.last, words.find(word)};
        history.bigram = find_bigram(history.earlier, history.last);
        return history;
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

    double score_after(History history, const std::vector<int>& numbers) const {
        double score = 0;
        for (int number : numbers) score += advance(history, number);
        return score;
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
        History history = history_after(left);
        double own = 0;
        for (View word : middle) own += advance(history, words.find(word));
        return {own, score_after(history, numbers_up_to_a_mark(right))};
    }

    std::vector<Fit> fit_each(const Words& left, const Words& texts, const Words& right) const override {
        const History before = history_after(left);
        const std::vector<int> following = numbers_up_to_a_mark(right);
        std::vector<Fit> fits(texts.size());
        // Nearly every read of the file is a trip to memory, so the first ones of all the texts are started together.
        for (View text : texts)
            if (int number = words.find(text); number != NONE) {
                prefetch_bigram(before.last, number);
                if (!following.empty()) prefetch_bigram(number, following[0]);
            }
        for (size_t i = 0; i < texts.size(); ++i) {
            History history = before;
            for (View rest = texts[i]; !rest.empty();) {
                View word = rest.substr(0, rest.find(U' '));
                int number = words.find(word);
                fits[i].alone += number == NONE ? NOT_A_NUMBER : unigram(number);
                fits[i].own += advance(history, number);
                rest.remove_prefix(std::min(word.size() + 1, rest.size()));
            }
            fits[i].after = score_after(history, following);
        }
        return fits;
    }
};
