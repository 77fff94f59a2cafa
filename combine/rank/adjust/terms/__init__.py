"""The text's own evidence: which of its odd spellings are terms, and which are errors wherever they stand.

`condensin` looks like a slip in any one sentence. A paper that uses it 61 times, never writes `condensing`, and has no
other errors means it. So the text is read once and scored line by line, and each doubtful form gets one verdict.

    evidence   what is counted in the text, in bounded memory
    verdicts   the features of a form, and the two forests that propose a verdict
    table      a `Term` for each form, and the file in which people read and edit them
    adjuster   applies the verdicts to scored sites
"""
