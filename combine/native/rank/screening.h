// Questions every common standard word, cheaply.
//
// In `I could not weight any longer`, one pass of the network scores `weight` and its few confusions. `wait` fits so
// much better, and is so likely a source of `weight`, that the word is a suspect. In edited prose one word in a hundred
// is.
//
// Where a model has a draft network, that reads sentences with few errors first, at a tenth of the cost. The full
// network then reads the words that the draft has doubts about. It reads the others only if their sentence turns out
// to need a change, so that no confidence rests on the draft.
#pragma once
#include "rank/reading.h"

class Screening {
    static constexpr size_t BESIDE = 2;  // tokens on either side of a real-word error, which may hide another

    Reading& text;
    const Batch& batch;
    const Policy::Screening& limits;
    const Policy::Filter& filter;
    std::vector<float> evidence;      // against each token
    std::vector<uint32_t> meant;      // the confusion that gave it
    std::vector<uint8_t> is_drafted;  // only the draft has read the token
    struct Counts {
        size_t screened = 0, likely_errors = 0, lower_case_errors = 0;
    };
    std::vector<Counts> counts;  // of each sentence

    // `fit` gives the score of the token's word, and then that of each rival.
    template <class Fit>
    void record(size_t index, Fit fit) {
        const WordFacts& facts = text.facts(index);
        float own = fit(facts.number), best = NEVER;
        uint32_t likeliest = 0;
        for (const Rival& rival : facts.rivals) {
            float support = fit(rival.number) + rival.log_odds;
            likeliest = support > best ? rival.number : likeliest, best = std::max(best, support);
        }
        fits[index] = own, evidence[index] = best - own, meant[index] = likeliest;
    }

    void weigh(const std::vector<size_t>& indexes) {
        constexpr size_t AT_ONCE = 1024;  // so that the questions stay in the cache
        Questions questions;
        for (size_t first = 0; first < indexes.size(); first += AT_ONCE) {
            const size_t *begin = &indexes[first], *end = begin + std::min(AT_ONCE, indexes.size() - first);
            questions.clear();
            std::for_each(begin, end, [&](size_t index) {
                questions.move_to(text.around(index, index + 1));
                questions.add(text.facts(index).number);
                for (const Rival& rival : text.facts(index).rivals) questions.add(rival.number);
            });
            std::vector<float> scores = text.words.neural->network->fit(questions);
            const float* score = scores.data();
            std::for_each(begin, end, [&](size_t index) {
                record(index, [&](uint32_t) { return *score++; });
                is_drafted[index] = false;
            });
        }
    }

    // Less than this hardly ever leads to a change.
    float needed_evidence(size_t index) const {
        if (!filter.screening) return NEVER;
        return likely_errors(index) ? limits.least_evidence : filter.draft->evidence_in_careful_text;
    }

    // For the screened tokens of one sentence. Adds to `doubts` those that the full network must read.
    void weigh_in_draft(const size_t* begin, const size_t* end, DraftNetwork::States& states,
                        std::vector<size_t>& doubts) {
        constexpr ptrdiff_t AHEAD = 4;  // tokens between asking for their rivals' rows and using them
        const DraftNetwork& draft = *text.words.neural->draft;
        float needed = needed_evidence(*begin);
        auto prefetch_rows = [&](size_t index) {
            draft.prefetch_word(text.facts(index).number);
            for (const Rival& rival : text.facts(index).rivals) draft.prefetch_word(rival.number);
        };
        std::for_each(begin, begin + std::min(AHEAD, end - begin), prefetch_rows);
        text.read_in_draft(batch.sentence_of(*begin), states);
        vectorized([&](auto) {
            for (const size_t* index = begin; index < end; ++index) {
                if (end - index > AHEAD) prefetch_rows(index[AHEAD]);
                record(*index,
                       [&, place = text.place(*index)](uint32_t word) { return draft.fit(states, place, word); });
            }
        });
        std::for_each(begin, end, [&](size_t index) {
            float margin =
                text.facts(index).is_often_wrong ? filter.draft->margin_if_often_wrong : filter.draft->margin;
            is_drafted[index] = true;
            if (evidence[index] >= needed - margin) doubts.push_back(index);
        });
    }

    // Weighs what the draft may, and returns what the full network must.
    std::vector<size_t> after_the_draft(const std::vector<size_t>& screened) {
        // It is kept, since glibc cannot reuse a freed aligned block of this size, and the heap would grow.
        thread_local DraftNetwork::States states;
        states.sweep.forget();
        std::vector<size_t> left;
        const size_t* first = screened.data();
        for (const Counts& own : counts) {
            if (own.screened && suits_the_draft(*first))
                weigh_in_draft(first, first + own.screened, states, left);
            else
                left.insert(left.end(), first, first + own.screened);
            first += own.screened;
        }
        return left;
    }

    // Has the network read the plainest errors as the words that were meant. Returns their unsuspected neighbours.
    std::vector<size_t> mend_plain_errors(const std::vector<size_t>& weighed) {
        std::vector<size_t> near;
        for (size_t index : weighed) {
            if (evidence[index] < limits.evidence_of_a_guess) continue;
            text.read_as(index, meant[index]);
            auto [start, end, isolated] = batch.sentence_of(index);
            for (size_t other = index - std::min(index - start, BESIDE); other < end && other <= index + BESIDE;
                 ++other)
                if (is_screened(other) && !is_suspect(other)) near.push_back(other);
        }
        return near;
    }

    Gate gate_at(size_t index) const {
        if (!filter.screening) return Gate::NONE;
        if (is_drafted[index]) return Gate::DRAFT;
        return is_suspect(index) ? Gate::NONE : Gate::SCREENING;
    }

  public:
    std::vector<float> fits;  // of each token that was screened, in the network; else not a number

    explicit Screening(Reading& text)
        : text(text),
          batch(text.batch),
          limits(text.words.policy.screening),
          filter(text.words.filter),
          evidence(batch.size(), NEVER),
          meant(batch.size()),
          is_drafted(batch.size()),
          counts(batch.sentences.size()),
          fits(batch.size(), NOT_A_NUMBER) {}

    bool is_questioned(size_t index) const {
        return text.words.screens && batch.protections[index] == OPEN && text.facts(index).is_trusted() &&
               !batch.sentence_of(index).isolated;
    }
    bool is_screened(size_t index) const { return text.facts(index).can_be_screened && is_questioned(index); }
    bool is_suspect(size_t index) const { return evidence[index] >= limits.least_evidence; }

    float evidence_against(size_t index) const { return evidence[index]; }
    uint32_t likeliest_confusion(size_t index) const { return meant[index]; }  // in the network's vocabulary
    // In the token's sentence, once `run` has counted them.
    size_t likely_errors(size_t index) const { return counts[batch.sentence_numbers[index]].likely_errors; }

    bool suits_the_draft(size_t index) const {
        const Counts& own = counts[batch.sentence_numbers[index]];
        return filter.draft && own.screened >= filter.draft->words * (1 + own.lower_case_errors);
    }

    // The suspects that are worth judging.
    std::vector<size_t> run() {
        std::vector<size_t> screened, found;
        for (size_t index = 0; index < batch.size(); ++index) {
            Counts& own = counts[batch.sentence_numbers[index]];
            if (text.is_guessed(index)) ++own.likely_errors, own.lower_case_errors += batch.shapes[index] == LOWER;
            if (is_screened(index)) screened.push_back(index), ++own.screened;
        }
        std::vector<size_t> weighed = after_the_draft(screened);
        weigh(weighed);
        weigh(mend_plain_errors(weighed));
        for (size_t index : screened)
            if ((text.stops[index] = gate_at(index)) == Gate::NONE) found.push_back(index);
        return found;
    }

    // Has the full network read all that the draft alone has read, in the sentences of these tokens.
    void complete(const std::vector<size_t>& tokens) {
        std::vector<size_t> drafted;
        for (size_t token : tokens)
            for (size_t index = batch.sentence_of(token).start; index < batch.sentence_of(token).end; ++index)
                if (std::exchange(is_drafted[index], false)) drafted.push_back(index);
        weigh(drafted);
    }
};
