# Four runs on the stand-in corpus, which needs no download.
corpus: sample
algorithm: [mbdp2, mbdp1, mi, tp]
