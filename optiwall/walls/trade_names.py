"""What builders and merchants call the catalogue's products. The lists are assumed, not sourced."""

import re
import unicodedata
from functools import lru_cache

# A hyphen parts the words of one name.
_NAMES = {
    "gypsum": """gypsum moisture-resistant plasterboard plaster-board drywall dry-wall
        wallboard sheetrock gwb gyp gyproc gyprock gib rigips gipskarton gipsbauplatte
        gips gkb gkbi placo placoplatre platre pladur carton-yeso yeso-laminado yeso
        pyl cartongesso gesso-cartonado gipsplaat gipsskiva gipsplade
        gipsowo-kartonowa green-board greenboard mr гкл гипсокартон 石膏板 纸面石膏板
        普通纸面石膏板""",
    "gypsum-x": """gypsum-x type-x type-c firecode firecode-x firecode-c fire
        fire-rated fire-resistant fireboard fireline pink-board fyrchek placoflam gkf
        gkfi feuerschutz coupe-feu гкло 耐火纸面石膏板 耐火石膏板""",
    "gypsum-dense": """gypsum-dense blue-board dense high-density extra-dense
        soundbloc soundblock soundchek diamant phonique acoustic schallschutz
        schallschutzplatte hartgips 高密度石膏板""",
    "gypsum-fibre": """gypsum-fibre fermacell gipsfaser rigidur fibres-gypse gessofibra gipsvezel
        гвл""",
    "gypsum-damped": "gypsum-damped damped sound-damping quietrock soundbreak",
    "osb": "osb osb-3 oriented-strand",
    "plywood": "plywood ply sperrholz contreplaque contrachapado compensato multiplex",
    "glass-wool": """glass-wool glasswool fibreglass glass-fibre fibre-glass isover
        apr glaswolle laine-de-verre lana-de-vidrio lana-di-vetro la-de-vidro glaswol
        glasull welna-szklana стекловата 玻璃棉""",
    "mineral-wool": """mineral-wool mineralwolle laine-minerale lana-mineral
        lana-minerale rockwool rock-wool stone-wool stonewool roxul safe-n-sound safb
        steinwolle laine-de-roche lana-de-roca lana-di-roccia la-de-rocha steenwol
        stenull welna-skalna 岩棉""",
    "polyester": "polyester",
    "cellulose": "cellulose zellulose ouate-de-cellulose celulosa cellulosa",
    "concrete": "concrete beton stahlbeton hormigon calcestruzzo",
    "dense-block": "dense-block dense-concrete-block dense-aggregate-block solid-concrete-block",
    "hollow-concrete": """hollow-concrete hollow-block cmu concrete-block cinder-block
        breeze-block parpaing hohlblock 混凝土空心砌块""",
    "gypsum-concrete": "gypsum-block gips-wandbauplatte carreau-de-platre",
    "brick": "brick solid-brick clay-brick vollziegel brique-pleine ladrillo-macizo mattone-pieno",
    "hollow-brick": """hollow-brick hollow-clay perforated-brick clay-block hochlochziegel hlz
        poroton porotherm brique-creuse ladrillo-hueco mattone-forato""",
    "calcium-silicate": "calcium-silicate ks kalksandstein sand-lime silikat kalkzandsteen",
    "aac": """aac aerated-concrete aircrete ytong hebel thermalite porenbeton gasbeton
        alc beton-cellulaire hormigon-celular cellenbeton 加气块""",
    "clt": "clt cross-laminated-timber xlam x-lam brettsperrholz",
    "plaster": "plaster render mortar putz enduit intonaco",
    "resilient": "resilient resilient-bar resilient-channel rc rc-1 rc1 federschiene",
}
_FILLERS = """board boards panel panels sheet sheets batt batts roll rolls slab slabs block blocks
    insulation unfaced regular standard platte platten plaque plaques panneau rouleau placa lastra
    plaat plyta de di du of knauf siniat usg bd rb kraft faced"""
# These say what kind of board it is, and mean nothing beside another product.
_QUALITIES = {"dense", "acoustic", "schallschutz", "phonique", "fire"}
_PRODUCT_OF = {name: product for product, names in _NAMES.items() for name in names.split()}
_PRODUCT_OF |= dict.fromkeys(_FILLERS.split(), "")
_LONGEST = max(name.count("-") for name in _PRODUCT_OF) + 1
_COMPOUND_ENDING = re.compile(r"(?<=\w{4})(?:platten?|plaat)$")


def folded(text: str) -> str:
    """In lower case and without accents."""
    signs = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l").replace("ø", "o"))
    return "".join(sign for sign in signs if not unicodedata.combining(sign))


def _products_in(words: list[str]) -> set[str] | None:
    found: dict[str, str] = {}
    while words:
        names = ("-".join(words[:count]) for count in range(min(_LONGEST, len(words)), 0, -1))
        name = next((name for name in names if name in _PRODUCT_OF), None)
        if name is None:
            return None
        found[name], words = _PRODUCT_OF[name], words[name.count("-") + 1 :]
    plain = {product for name, product in found.items() if name not in _QUALITIES} - {""}
    is_wool = bool(plain) and plain <= {"glass-wool", "mineral-wool", "polyester"}
    return plain if is_wool else set(found.values()) - {""}


@lru_cache(maxsize=1024)
def traded_product(text: str) -> str | None:
    """The built-in product that these words mean; None if any is unknown, since it may matter.

    >>> traded_product("Type X drywall"), traded_product("lightweight drywall")
    ('gypsum-x', None)
    """
    words = re.findall(r"[^\W_]+", folded(text[:200]).replace("fiber", "fibre"))
    words = [word if word in _PRODUCT_OF else _COMPOUND_ENDING.sub("", word) for word in words]
    if len(words) == 1 and words[0] in _QUALITIES:
        return None
    products = _products_in(words) or set()
    if any(product.startswith("gypsum-") for product in products):
        products.discard("gypsum")
    return products.pop() if len(products) == 1 else None
