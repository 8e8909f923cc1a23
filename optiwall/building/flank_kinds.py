"""Whether a flank is a floor, a ceiling or a wall, where its rooms file does not say."""

import re

from optiwall.building.rooms import ALONG_WIDTH, CEILING, FLOOR, WALL, Flank
from optiwall.walls.trade_names import folded

# In order of precedence: a "wall under the roof" is a wall. A * stands for any letters.
_WORDS = {
    WALL: """*wall* partition* facade* fassade* *wand* mur murs cloison* paroi* pared* tabique*
        fachada* muro* parete* facciata muur *vaeg* *vagg* *vegg* scian* seina* стен* перегород*
        фасад* *墙* *牆* *壁*""",
    CEILING: """*ceiling* roof* soffit* *decke decken *dach plafon* toit* techo* cubierta soffitt*
        tetto teto tecto dak *loft *tak himling sufit* strop* katto* потол* крыш* *顶* *頂* *天花*
        *天井* *屋面*""",
    FLOOR: """floor* *floor slab* screed* *boden* *estrich* sol plancher* dalle* chape suelo*
        forjado* solera piso* paviment* solaio laje *vloer* *gulv* *golv* podlog* lattia* пол полы
        перекрыт* стяжк* *楼板* *樓板* *地板* *地面* *楼面* *床*""",
}
_PATTERNS = {
    kind: re.compile("|".join(folded(words).replace("*", r"\w*").split()))
    for kind, words in _WORDS.items()
}


def kind_of(flank: Flank) -> str:
    """The kind that is given; or else that of its name, or of the edge that it follows.

    >>> kind_of(Flank("Decke", 4.5)), kind_of(Flank("north", "width")), kind_of(Flank("north", 3))
    ('ceiling', 'floor', 'wall')
    """
    if flank.kind:
        return flank.kind
    words = re.findall(r"[^\W\d_]+", folded(flank.name).replace("æ", "ae"))
    named = next((k for k, names in _PATTERNS.items() if any(map(names.fullmatch, words))), WALL)
    return FLOOR if named == WALL and flank.length_m == ALONG_WIDTH else named
