"""A person reviews the edits on a page, and what they decide makes the document and teaches the model.

    combine review book.xml -o page.html        proofs.py gathers the text, its words and its edits;
                                                word_types.py orders them; page.py joins them with assets/,
                                                and commands.py writes its advice on what to run next
    the page saves book.decisions.json          decisions.py reads that file
    combine book.xml --decisions ...            placing.py finds each edit's place; applying.py writes the document
    combine train ... --base MODEL              teaching.py turns the decisions into training pairs;
                                                checking.py lists those that the new model does not repeat

Start reading at `decisions.py`, and for the page at `assets/review.js`. Nothing here is public.
"""
