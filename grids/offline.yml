# The offline learner, which is not incremental, in eight languages. Its settings were chosen on
# br, sesotho, german, italian and japanese; the other three were held out.
- corpus: [br, sesotho, german, spanish]
  algorithm: offline
  seed: [0, 1, 2]
- corpus: [italian, farsi, hungarian, japanese]
  algorithm: offline
  seed: [0, 1, 2]
  size: 10000
