// Searches a corpus for strings of characters through its suffix array (Manber and Myers 1993).
#pragma once
#include <map>

#include "tables.h"

class SuffixArray {
    // The suffixes that share their first `depth` characters.
    struct Range {
        const uint32_t *first, *last;
        size_t depth;
        size_t size() const { return last - first; }
    };
    Array<uint32_t> letters, suffixes;

    Range all() const { return {suffixes.data, suffixes.data + suffixes.size, 0}; }

    View at(size_t place, size_t length) const {
        return View(reinterpret_cast<const char32_t*>(letters.data), letters.size).substr(place, length);
    }

    const uint32_t* lower_bound(Range range, View text) const {
        return std::partition_point(range.first, range.last,
                                    [&](uint32_t place) { return at(place + range.depth, text.size()) < text; });
    }

    Range narrow(Range range, View text) const {
        auto continues = [&](uint32_t place) { return at(place + range.depth, text.size()) == text; };
        const uint32_t* first = lower_bound(range, text);
        bool found = first != range.last && continues(*first);
        return {first, found ? std::partition_point(first, range.last, continues) : first, range.depth + text.size()};
    }

    // The longest match is beside the place where the text would be sorted in.
    size_t longest_prefix(View text) const {
        size_t place = lower_bound(all(), text) - suffixes.data, longest = 0;
        for (size_t i = place - (place > 0); i <= place && i < suffixes.size; ++i) {
            View found = at(suffixes[i], text.size());
            size_t shared = std::mismatch(found.begin(), found.end(), text.begin()).first - found.begin();
            longest = std::max(longest, shared);
        }
        return longest;
    }

    // Visits each run of up to `most` further letters by which the range goes on within a word.
    template <class Visit>
    void continuations(Range range, size_t most, Text& run, Visit visit) const {
        visit(range);
        while (most && range.size()) {
            View letter = at(*range.first + range.depth, 1);
            if (letter.empty()) {
                ++range.first;
                continue;
            }
            Range longer = narrow(range, letter);
            range.first = longer.last;
            if (letter[0] <= U' ') continue;
            run += letter;
            continuations(longer, most - 1, run, visit);
            run.pop_back();
        }
    }

  public:
    SuffixArray(Array<uint32_t> letters, Array<uint32_t> suffixes) : letters(letters), suffixes(suffixes) {}

    size_t count(const Text& text) const { return narrow(all(), text).size(); }

    // Each character is worth the length of the longest match that covers it, up to `longest`.
    // Item n is the mean worth, from 0 to 1, if matches of under n characters count for nothing.
    std::vector<float> coverage(const Text& text, size_t longest) const {
        std::vector<size_t> covering(text.size());
        for (size_t start = 0; start < text.size(); ++start) {
            size_t length = longest_prefix(View(text).substr(start, longest));
            for (size_t i = start; i < start + length; ++i) covering[i] = std::max(covering[i], length);
            if (start + length == text.size()) break;
        }
        std::vector<float> scores(longest + 1);
        for (size_t length : covering) scores[length] += length;
        for (size_t n = longest; n-- > 0;) scores[n] += scores[n + 1];
        for (float& score : scores) score /= std::max<size_t>(longest * text.size(), 1);
        return scores;
    }

    // What the corpus makes of the word `text[start:end]`, and how often: up to `widest` of its letters give way to as
    // many others, with `context` characters on either side of the gap that match.
    std::map<Text, size_t> fill_gaps(const Text& text, size_t start, size_t end, size_t context, size_t widest) const {
        std::map<Text, size_t> words;
        for (size_t gap = std::max(start, context); gap <= std::min(end, text.size()); ++gap) {
            Range before = narrow(all(), View(text).substr(gap - context, context));
            Text filler;
            continuations(before, widest, filler, [&](Range range) {
                for (size_t after = gap; after <= std::min(gap + widest, end) && after + context <= text.size();
                     ++after)
                    if (size_t times = narrow(range, View(text).substr(after, context)).size()) {
                        size_t& most =
                            words[text.substr(start, gap - start) + filler + text.substr(after, end - after)];
                        most = std::max(most, times);
                    }
            });
        }
        return words;
    }
};
