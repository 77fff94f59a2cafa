"""Whether a token may change.

    rules      the levels of protection, and every rule by name, with the reason that `combine explain` prints
    patterns   what is not language: addresses, code, measures. The tokenizer applies these.
    words      what depends on the model or the sentence: settled words and names. The rankers ask these.

The user's kept phrases, ignored patterns and own pairs fix tokens too, in `combine.text.user_rules`.

In `Ask Tejal abt it @sam`, `@sam` is an address, `Tejal` looks like a name, and `Ask` and `it` are settled. Only
`abt` goes to the systems, unless the model has a context network, which questions the other words too.
"""
