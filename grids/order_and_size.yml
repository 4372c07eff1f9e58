# How far do the scores move with utterance order, corpus size and language?
corpus: [br, sesotho]
algorithm: [mbdp2, mbdp1, mi, tp, olivier]
size: [1000, 4000, none]  # none is the whole corpus
shuffle: [none, 1, 2, 3, 4, 5]  # none is the file's order
