"""`--rank learned`: two forests of boosted trees.

The first forest sees a token alone. For `wit` it gets a row of features for each candidate: every system's score and
rank, the remembered pairs, frequency, spelling and sound. It makes `with` the likeliest, and keeps a shortlist. This
work is cached by word type, and it is all that `suggest` needs.

The second sees the token in its sentence. It gets a row for the token and for each word of the shortlist, with how well
each fits its neighbours, and so `wit` becomes `with` in `come wit me` but stays in `a dry wit`. A softmax over the rows
gives the confidences.

    filter       which tokens are judged at all, as native/rank/survey.h finds them
    candidates   the first stage, which runs in native/rank/shortlist.h
    features     every feature's name and meaning
    score        the second stage, which runs in native/rank/sentence_stage.h
    forest       the saved trees, bound to features by name
    fitting/     training
"""
