"""Whether a token may change. Nothing outside this package decides that.

    rules      the levels of protection, and every rule by name, with the reason that `combine explain` prints
    patterns   what is not language: addresses, code, measures. The tokenizer applies these.
    words      what depends on the model or the sentence: settled words and names. The rankers ask these.

In `Ask Tejal abt it @sam`, `@sam` is an address, `Tejal` looks like a name, and `Ask` and `it` are settled. Only
`abt` goes to the systems.
"""
