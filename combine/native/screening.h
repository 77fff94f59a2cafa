// Questions every common standard word, cheaply.
//
// In `I could not weight any longer`, one pass of the network scores `weight` and its few confusions. `wait` fits so
// much better, and is so likely a source of `weight`, that the word is a suspect. In edited prose one word in a hundred
// is.
//
// Where a model has a draft network, that reads long sentences with few errors first, at a fifth of the cost. The full
// network then reads the words that the draft has doubts about, and those that are often wrong, like `to`. It reads the
// others only if their sentence turns out to need a change, so that no confidence rests on the draft.
#pragma once
#include "reading.h"

class Screening {
    // In nats: a confusion's lead in fit, plus its log odds of having been meant.
    static constexpr float LEAST_EVIDENCE = 0.5, LEAST_EVIDENCE_IN_OLD_TEXT = -2, EVIDENCE_OF_A_GUESS = 6;
    // In a sentence without a likely error, for a model that passes plain words. On less, it hardly ever changes one.
    static constexpr float LEAST_EVIDENCE_AMONG_RIGHT_WORDS = 3;
    // From this evidence on, the draft has doubts. That is so of one word in ten of edited prose, and of nearly every
    // real-word error.
    static constexpr float LEAST_EVIDENCE_IN_THE_DRAFT = -2.5;
    // The draft reads a sentence with so many screened words, and as many again for each likely error.
    static constexpr size_t WORDS_FOR_THE_DRAFT = 14;
    static constexpr size_t BESIDE = 2;  // tokens on either side of a real-word error, which may hide another

    Reading& text;
    const Batch& batch;
    float least_evidence;
    std::vector<float> evidence;      // against each token
    std::vector<uint32_t> meant;      // the confusion that gave it
    std::vector<uint8_t> is_drafted;  // only the draft has read the token
    struct Counts {
        size_t screened = 0, likely_errors = 0;
    };
    std::vector<Counts> counts;  // of each sentence

    void weigh(const ContextNetwork& network, const std::vector<size_t>& indexes) {
        constexpr size_t AT_ONCE = 1024;  // so that the questions stay in the cache
        bool is_draft = &network == text.words.neural->draft.get();
        Questions questions;
        for (size_t first = 0; first < indexes.size(); first += AT_ONCE) {
            const size_t *begin = &indexes[first], *end = begin + std::min(AT_ONCE, indexes.size() - first);
            questions.clear();
            std::for_each(begin, end, [&](size_t index) {
                questions.move_to(text.around(index, index + 1));
                questions.add(text.facts(index).number);
                for (const Rival& rival : text.facts(index).rivals) questions.add(rival.number);
            });
            std::vector<float> scores = network.fit(questions);
            const float* score = scores.data();
            std::for_each(begin, end, [&](size_t index) {
                fits[index] = *score++, is_drafted[index] = is_draft;
                float best = NEVER;
                for (const Rival& rival : text.facts(index).rivals)
                    if (float support = *score++ + rival.log_odds; support > best)
                        best = support, meant[index] = rival.number;
                evidence[index] = best - fits[index];
            });
        }
    }

    float needed_evidence(size_t index) const {
        bool is_careful = text.words.passes_plain_words() && !counts[batch.sentence_numbers[index]].likely_errors;
        return is_careful ? LEAST_EVIDENCE_AMONG_RIGHT_WORDS : least_evidence;
    }

    // Weighs what the draft may, and returns what the full network must.
    std::vector<size_t> after_the_draft(const std::vector<size_t>& screened) {
        std::vector<size_t> drafted, left;
        for (size_t index : screened)
            (suits_the_draft(index) && !text.facts(index).is_often_wrong ? drafted : left).push_back(index);
        if (!drafted.empty()) weigh(*text.words.neural->draft, drafted);
        for (size_t index : drafted)
            if (evidence[index] >= LEAST_EVIDENCE_IN_THE_DRAFT) left.push_back(index);
        return left;
    }

    // Has the network read the plainest errors as the words that were meant. Returns their unsuspected neighbours.
    std::vector<size_t> mend_plain_errors(const std::vector<size_t>& weighed) {
        std::vector<size_t> near;
        for (size_t index : weighed) {
            if (evidence[index] < EVIDENCE_OF_A_GUESS) continue;
            text.read_as(index, meant[index]);
            auto [start, end, isolated] = batch.sentence_of(index);
            for (size_t other = index - std::min(index - start, BESIDE); other < end && other <= index + BESIDE;
                 ++other)
                if (is_screened(other) && !is_suspect(other)) near.push_back(other);
        }
        return near;
    }

  public:
    std::vector<float> fits;  // of each token that was screened, in the network; else not a number

    Screening(Reading& text, bool is_old_text)
        : text(text),
          batch(text.batch),
          least_evidence(is_old_text ? LEAST_EVIDENCE_IN_OLD_TEXT : LEAST_EVIDENCE),
          evidence(batch.size(), NEVER),
          meant(batch.size()),
          is_drafted(batch.size()),
          counts(batch.sentences.size()),
          fits(batch.size(), NOT_A_NUMBER) {}

    bool is_questioned(size_t index) const {
        return text.words.screens && batch[index].protection == OPEN && text.facts(index).is_trusted() &&
               !batch.sentence_of(index).isolated;
    }
    bool is_screened(size_t index) const { return text.facts(index).can_be_screened && is_questioned(index); }
    bool is_suspect(size_t index) const { return evidence[index] >= least_evidence; }

    bool suits_the_draft(size_t index) const {
        auto [screened, likely_errors] = counts[batch.sentence_numbers[index]];
        return text.words.passes_plain_words() && text.words.neural->draft &&
               screened >= WORDS_FOR_THE_DRAFT * (1 + likely_errors);
    }

    // The suspects that are worth judging.
    std::vector<size_t> run() {
        std::vector<size_t> screened, found;
        for (size_t index = 0; index < batch.size(); ++index) {
            Counts& own = counts[batch.sentence_numbers[index]];
            own.likely_errors += text.is_guessed(index);
            if (is_screened(index)) screened.push_back(index), ++own.screened;
        }
        const ContextNetwork& network = *text.words.neural->network;
        std::vector<size_t> weighed = after_the_draft(screened);
        weigh(network, weighed);
        weigh(network, mend_plain_errors(weighed));
        for (size_t index : screened)
            if (evidence[index] >= needed_evidence(index)) found.push_back(index);
        return found;
    }

    // Has the full network read all that the draft alone has read, in the sentences of these tokens.
    void complete(const std::vector<size_t>& tokens) {
        std::vector<size_t> drafted;
        for (size_t token : tokens)
            for (size_t index = batch.sentence_of(token).start; index < batch.sentence_of(token).end; ++index)
                if (std::exchange(is_drafted[index], false)) drafted.push_back(index);
        if (!drafted.empty()) weigh(*text.words.neural->network, drafted);
    }
};
