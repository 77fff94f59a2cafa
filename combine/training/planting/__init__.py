"""Plants errors in standard text, so that the ranker can learn from far more sentences than anyone has labelled.

Most sentences get none. They teach what must stay: rare terms, names, numbers, variables, lines in other languages.
The rest get errors at rates from one in a sentence to one word in three, so the forest also learns that the
evidence a change needs depends on how careless the line is.

    errors       the ways in which one word can go wrong
    sentences    a style of writing, and how it is applied to a sentence
    built_words  errors in compounds that no list has, and respelled letters
    recipes      the styles for a model that has labelled data to imitate
    text_alone   those for a model that has none, and pairs for its systems
"""
