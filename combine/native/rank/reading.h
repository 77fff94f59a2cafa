// A batch as the context models read it: each doubtful token is replaced by a guess at what it stands for.
#pragma once
#include "rank/gates.h"
#include "rank/word_facts.h"

class Reading {
    std::vector<WordFacts> type_facts;
    std::vector<const Text*> guesses;    // of each token, or none
    std::vector<uint8_t> guessed;        // its guess is not just the token
    std::vector<uint32_t> items;         // as window.h has a text
    std::vector<uint32_t> starts, ends;  // token n is items[starts[n]:ends[n]]

  public:
    WordTypes& words;
    const Batch batch;
    std::vector<Gate> stops;  // the gate that stopped each token, for `combine explain`

    Reading(WordTypes& words, Batch tokens)
        : type_facts(words.facts(tokens.types)),
          guesses(tokens.size()),
          guessed(tokens.size()),
          words(words),
          batch(std::move(tokens)),
          stops(batch.size()) {}

    const WordFacts& facts(size_t index) const { return type_facts[batch.type_numbers[index]]; }

    // The text must outlive this reading. The network sees it after the next `write_items`.
    void guess(size_t index, const Text& word) {
        guesses[index] = &word;
        guessed[index] = word != batch[index].folded || has_space(word);
    }
    bool has_guess(size_t index) const { return guesses[index]; }

    // What a token probably stands for, which is mostly itself.
    const Text& meant(size_t index) const { return guesses[index] ? *guesses[index] : batch[index].folded; }
    bool is_guessed(size_t index) const { return guessed[index]; }

    void write_items() {
        items.assign(1, Window::EDGE), starts.resize(batch.size()), ends.resize(batch.size());
        items.reserve(2 * batch.size());
        for (const Batch::Sentence& sentence : batch.sentences) {
            for (size_t index = sentence.start; index < sentence.end; ++index) {
                Shape shape = batch.shapes[index];
                starts[index] = items.size();
                if (guesses[index])
                    for (uint32_t number : words.neural->vocabulary.numbers(*guesses[index]))
                        items.push_back(Window::item(number, std::max(shape, LOWER)));
                else
                    items.push_back(Window::item(facts(index).number, shape));
                ends[index] = items.size();
            }
            items.push_back(Window::EDGE);
        }
    }

    // For the network alone.
    void read_as(size_t index, uint32_t word) {
        items[starts[index]] = Window::item(word, std::max(batch[index].shape, LOWER));
    }

    // Has the draft network read a sentence. `place` then says where each of its tokens is.
    void read_in_draft(const Batch::Sentence& sentence, DraftNetwork::States& states) const {
        size_t first = starts[sentence.start];
        words.neural->draft->read(&items[first], ends[sentence.end - 1] - first, states);
    }
    size_t place(size_t index) const { return starts[index] - starts[batch.sentence_of(index).start]; }

    Window around(size_t start, size_t end) const { return {items.data(), starts[start], ends[end - 1]}; }
};
