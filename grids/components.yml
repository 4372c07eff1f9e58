# A list of grids runs them all.
- corpus: [br, sesotho]
  algorithm: mbdp1
  options:
    phonology: [uniform, types, tokens, bigram, trigram]
    length_mode: [none, 3, 5]
    word_order: [uniform, bigram]
- corpus: [br, sesotho]
  algorithm: [mbdp2, elman]
  seed: [0, 1, 2]  # only stochastic algorithms are repeated
