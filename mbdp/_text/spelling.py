"""A segmentation of phonemes, shown in the spelling of its gold words, as in the paper's Table 2.

`what's+that` is two gold words taken for one, and `no- -se` is one cut in two.
"""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise

from .corpus import Word
from .english import FROM_IPA

# How English writes each of Brent's symbols. These only guide where a spelling is cut.
_WRITTEN = """
    p p,pp  b b,bb  t t,tt,ed  d d,dd,ed  k k,c,ck,q,ch,x  g g,gg  m m,mm,mb  n n,nn,kn  N ng,n
    f f,ff,ph,gh  v v  T th  D th  s s,ss,c,'s  z z,s,zz,'s,es  S sh,s  Z zh,s  h h,wh  c ch,tch,t
    G j,g,dg  l l,ll,'ll  r r,rr,wr  y y  w w,u  W wh  L le,el,al  M om  ~ en,on,n  I i,e,y
    E e,ea,a,ai  & a  A u,o,a  a o,a  O aw,o,a,au  U oo,u,ou  6 a,e,o,u,i  i ee,y,e,ea,ie,ey
    e ay,a,ai,ey  9 i,y,igh,ye,eye  Q ow,ou  o o,oa,ow,oe  u oo,ou,o,u,ew,oe  7 oy,oi  3 ir,er,ur
    R er,or  # ar,are  % or,oor,ore  * air,ere,ear,are  ( ear,ere  ) our,ure
""".split()  # noqa: SIM905
_LETTERS = {symbol: ways.split(",") for symbol, ways in zip(_WRITTEN[::2], _WRITTEN[1::2])}


def in_spelling(
    found: Sequence[Word], gold: Sequence[Word], spellings: Mapping[Word, str]
) -> list[str]:
    """Each word found, in letters. A gold word with no known spelling is an ellipsis."""
    letters = []
    for word in gold:
        known = spellings.get(word, "").partition("/")[0]
        letters += _shares(word, known) if known else ["…"] + [""] * (len(word) - 1)
    edges = {0, *accumulate(map(len, gold))}
    result = []
    for a, b in pairwise([0, *accumulate(map(len, found))]):
        text = "".join("+" * (i > a and i in edges) + letters[i] for i in range(a, b))
        result.append("-" * (a not in edges) + (text or "…") + "-" * (b not in edges))
    return result


@lru_cache(50_000)
def _shares(word: Word, spelling: str) -> list[str]:
    """The letters that go with each symbol, by the cheapest alignment."""
    if len(word) > 40 or len(spelling) > 4 * len(word):
        return [spelling] + [""] * (len(word) - 1)
    best: dict[int, tuple[float, list[str]]] = {0: (0.0, [])}
    for symbol in word:
        plain = symbol.replace("ː", "")
        usual = [plain[:1], *_LETTERS.get(FROM_IPA.get(plain, plain), [])]
        before, best = best, {}
        for start, (cost, shares) in before.items():
            for end in range(start, min(start + 4, len(spelling)) + 1):
                share = spelling[start:end]
                way = (cost + _cost(share.lower(), usual), [*shares, share])
                best[end] = min(best.get(end, way), way)
    return best[len(spelling)][1]


def _cost(share: str, usual: list[str]) -> float:
    if share in usual:
        return 0
    if share.removesuffix("e") in usual:  # a silent e
        return 0.3
    return 1 + abs(len(share) - 1.2) - 0.5 * share.startswith(tuple(usual))
