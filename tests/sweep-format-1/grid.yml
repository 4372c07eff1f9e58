corpus: text.txt
algorithm: [mbdp1, random]
options: {phonology: bigram}
seed: 4
shuffle: 1
size: 2
