// The words that the network knows. Any other word is read as a class: `brindled` as ` -led`, `1987` as ` 0000`.
#pragma once
#include "context/window.h"
#include "lexicon.h"
#include "unicode.h"

// One spelling for all the ways to type a quote, a dash or `and`.
inline View usual_spelling(View folded) {
    static constexpr std::pair<View, View> SAME[] = {
        {U"&", U"and"}, {U"“", U"\""}, {U"”", U"\""},  {U"``", U"\""}, {U"''", U"\""},
        {U"„", U"\""},  {U"‘", U"'"},  {U"…", U"..."}, {U"–", U"—"},   {U"--", U"—"},
    };
    for (auto [written, usual] : SAME)
        if (folded == written) return usual;
    return folded;
}

// From the narrowest to the widest. A class begins with a space, which no word does.
inline std::vector<Text> word_classes(View word) {
    constexpr size_t LONGEST_ENDING = 3, LONGEST_NUMBER = 6;
    for (View start : {U"@", U"#", U"http", U"www."})
        if (word.size() > 1 && starts_with(word, start)) return {};
    if (word == U"\uFFFC") return {};  // OBJECT in text/tokens.py
    auto last = [&](size_t letters) { return Text(word.substr(word.size() - std::min(letters, word.size()))); };
    if (std::any_of(word.begin(), word.end(), is_decimal)) {
        Text pattern = U' ' + last(LONGEST_NUMBER);
        std::replace_if(pattern.begin(), pattern.end(), is_decimal, U'0');
        return {pattern, U" 0"};
    }
    std::vector<Text> classes;
    for (size_t length = std::min(LONGEST_ENDING, word.size()); length; --length)
        classes.push_back(U" -" + last(length));
    return classes;
}

struct Vocabulary {
    HashIndex index;

    uint32_t class_number(View word) const {
        for (const Text& name : word_classes(word))
            if (int number = index.find(View(name)); number >= 0) return number;
        return Window::UNKNOWN;
    }

    uint32_t number(View word) const {
        int number = index.find(word = usual_spelling(word));
        return number >= 0 ? number : class_number(word);
    }

    // The entry that stands for each word of a folded text. There is at least one.
    std::vector<uint32_t> numbers(View text) const {
        if (!has_space(text)) return {number(text)};
        std::vector<uint32_t> numbers;
        for (View word : words_of(text)) numbers.push_back(number(word));
        return numbers;
    }
};
