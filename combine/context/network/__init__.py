"""The context network: a small neural model of how well a word fits between its neighbours.

For the gap in `I could not _ any longer`, each of the four words on either side becomes a vector, the sum of one for
the word, one for its ending and one for its letter case. The next six on either side give their mean. Hidden layers
turn all this into one vector for the gap, and a candidate's score is its own vector times that one.

The score estimates pointwise mutual information, in nats: how much likelier the word is here than anywhere. So `wait`
scores well above 0, `weight` below, and no sum over the vocabulary is needed.

    vocabulary   the words that it knows, and the classes that stand for all others
    model        its files, and scoring in compiled code from 8-bit weights
    corpus       training text as numbers on disk
    layers       dense layers in training
    fit          training, with NumPy alone
    distil       training of the draft network, a narrow copy that saves time on edited prose
"""
