"""What the title of a column of runs says, in the main European languages and Chinese."""

import re
import unicodedata
from collections.abc import Collection

from optiwall.text.words import tidy

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
_UNDECOMPOSED = str.maketrans({"ø": "o", "æ": "ae", "ł": "l"})


def _any_of(words: str) -> str:
    """Words are written as `_plain` leaves them."""
    return f"(?:{'|'.join(words.split())})"


_NUMBER = _any_of("no nr n num number nummer numero id 号 编号 序号")
_RUN = _any_of(
    "run trial test exp expt experiment order stdorder standardorder runorder arrayrow row"
    " rep repl replicate replication repeat repetition versuchs? lauf wiederholung wdh reihenfolge"
    " ensayo prueba corrida experimento orden replica repeticion essai experience ordre"
    " forsogs? korsel gentagelse raekkefolge prova ripetizione proef herhaling 试验 实验 重复"
)
_COUNTER = re.compile(rf"{_NUMBER}|(?:{_NUMBER}(?:de|d'?)?)?{_RUN}{_NUMBER}?")
_REMARK = re.compile(
    _any_of(
        "id notes? remarks? comments? date bemerkung(?:en)? anmerkung(?:en)? kommentar(?:er)? datum"
        " notas? observaciones comentarios? fecha remarques? commentaires? bemaerkning(?:er)?"
        " noter dato opmerking(?:en)? 备注 日期"
    )
)
_COLUMN = _any_of("column col spalte columna colonne kolonne sojle colonna kolom term 列 项")
_EMPTY = _any_of(
    "blank empty error err dummy unassigned unused vacant spare residual leere? fehler freie?"
    " unbelegt vaci[ao] enblanco libre sinasignar vide erreur nonaffectee tom fejl ubrugt ledig"
    " notused nichtbelegt sinusar nonutilisee ikkebrugt ubenyttet"
    " vuota errore lege? fout 空 空白 误差 誤差"
)
_EMPTY_COLUMN = re.compile(rf"(?:{_COLUMN}(?:de|d'?|\d+)?)?{_EMPTY}{_COLUMN}?e?\d*")
_STATISTIC = re.compile(
    _any_of(
        r"mean\w* average\w* avg s σ sd std stdev stddev standarddeviation variance range sum total"
        r" snr?\w{0,2} snratio signaltonoise\w* mittel\w* mw summe standardabw\w* spannweite"
        r" media promedio suma desviacion\w* rango moyenne somme ecarttype etendue sb"
        r" middel\w* gennemsnit\w* spredning standardafvigelse"
        r" 平均\w* 均值\d? 合计 标准差 极差 信噪比"
    )
)
_LEVEL_TOTAL = re.compile(r"[kt]\d|k?i{1,3}|r|delta|rank|优\w+|主次\w*")
_IMPACT_RATING = r"l'?n[tr]?w(?:ci\d*)?"
_RATING = re.compile(
    rf"(?:r'?w|d(?:2m)?nt?e?w)(?:c(?:tr)?\d*)?|r'?a(?:tr)?|dnta(?:tr)?|stc|oitc|{_IMPACT_RATING}"
)
_LOWER_IS_BETTER = re.compile(
    _any_of(
        r"^(?:l'?nt?\d*(?:hz)?|l[pa]a?|la?eq|laf?max|l2|tau)$ τ"
        r" ^leak leakage ^leck ^fuga ^fuite ^laek ^utaet 漏 ^cost kosten ^cout$ omkostning"
        r" ^price ^preis ^precio ^prix ^pris$ 成本 价格 transmissioncoefficient transmissionsgrad"
        r" coeficientedetransmision (?:coefficient|facteur)detransmission transmissionskoeffi"
        r" impact trittschall dechoc trinlyd 撞击声"
    )
)
_A_GAIN = re.compile(
    _any_of(
        "δ delta reduc improve saving insulation minderung verbesser dammung schutz mejora"
        " aislamiento amelior isol forbedr daemp 改善 隔声"
    )
)


def _plain(text: str) -> str:
    """Small letters without accents, digits and primes."""
    signs = unicodedata.normalize("NFKD", tidy(text.replace("º", "o")).casefold())
    return "".join(s for s in signs.translate(_UNDECOMPOSED) if s.isalnum() or s == "'")


def _readings(title: str) -> list[str]:
    """The title without what is in brackets, and without a unit that is in none."""
    outside = _plain(_BRACKETS.sub("", title))
    return [outside, re.sub("(?:in|en|i)?dba?$", "", outside)]


def _says(pattern: re.Pattern[str], title: str) -> bool:
    return any(map(pattern.fullmatch, _readings(title)))


def names_a_counter(title: str) -> bool:
    """Of runs or of replicates."""
    return title.strip() == "#" or _says(_COUNTER, title)


def names_remarks(title: str) -> bool:
    return _says(_REMARK, title)


def names_a_statistic(title: str) -> bool:
    return _says(_STATISTIC, title)


def names_a_total_row(label: str) -> bool:
    """Such as K1, k2 and R, which textbooks print under the runs."""
    return _says(_LEVEL_TOTAL, label) or names_a_statistic(label)


def names_a_rating(title: str) -> bool:
    return _says(_RATING, title)


def names_an_adaptation_term(title: str) -> bool:
    return bool(re.fullmatch(r"c(?:tr|i)?\d*", _readings(title)[1]))


def names_an_empty_column(title: str, titles: Collection[str]) -> bool:
    """An array's column with no factor on it. E is one, unless it follows a factor D."""
    outside = _BRACKETS.sub("", title).strip()
    if letter := re.fullmatch(r"([eE])[ _]?\d?", outside):
        before = "D" if letter[1] == "E" else "d"
        is_in_a_series = any(_BRACKETS.sub("", other).strip() == before for other in titles)
        if not is_in_a_series and outside == title.strip():
            return True
    parts = [outside, re.sub(r"^\w[ :=]+", "", outside), *_BRACKETS.findall(title)]
    if not _plain(title) or (_plain(title) == "e" and not outside):
        return True
    return any(_EMPTY_COLUMN.fullmatch(_plain(part)) for part in parts)


def lower_is_better(title: str) -> bool:
    """Impact levels, sound levels, transmission coefficients, leaks and costs."""
    if re.search(f"(?<!δ)(?<!delta){_IMPACT_RATING}", _plain(title)):
        return True
    return any(map(_LOWER_IS_BETTER.search, _readings(title))) and not _A_GAIN.search(_plain(title))
