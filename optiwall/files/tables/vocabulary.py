"""The words with which meters and laboratories label their spectra.

The patterns are for text as `folded` leaves it: lower case, with no accents. They cover English,
German, French, Spanish, Italian, Portuguese, Dutch, the Nordic languages, Polish and Chinese.
"""

import re


def _any(words: str, chinese: str = "") -> str:
    """Whole words. A `*` stands for any letters, and a `_` for a space, a hyphen or nothing."""
    choices = "|".join(words.split()).replace("*", "[a-z]*").replace("_", "[ -]?")
    return "|".join([rf"(?<![a-z0-9])(?:{choices})(?![a-z])", *chinese.split()])


SOURCE = _any(
    "source* src sending send sende* sander* sandar* emis* emitt* emett* trasmitt* transmitting"
    " sorgente fuente fonte quell* kilde* zend* nadawcz* lahetys* lauter?_raum",
    "声源室? 发声室? 聲源室? 發聲室? 音源室?",
)
RECEIVING = _any(
    "receiv* rcv recv empfang* empfaenger* recep* recet* riceve* ricezione inmision modtage*"
    " mottag* mottak* ontvang* odbiorcz* vastaanot* leiser?_raum",
    "接收室? 接受室 受声室? 受聲室? 受音室?",
)
BACKGROUND = _any(
    "back_ground* bkg* bgn ambient residu* noise_floor hintergrund* fremd* grundger* grundpegel"
    " stoe?r(?:ger|pegel|schall)* ruhe* fond fondo fundo bdf baggrund* bakgrun* achtergrond*"
    " stoor* tlo tla tausta* ^(?:noise|rauschen|bruit|ruido|stoj)$",
    "背景[噪雜]?[声聲音]? 本底噪?声? 暗騒音",
)
TIME = _any(
    r"reverb(?!*_(?:room|chamber))* riverber* decay* nachhall* e[ft]terklang* nagalm* poglos*"
    " jalkikaiun*",
    "混响(?!室)(?:时间)? [混殘残][響](?!室)(?:時間)?",
)
IMPACT = _any(
    "impact_(?:sound|noise|level|spl|pressure)* tapping* ispl *trittschall* hammerwerk"
    " (?:bruits?|niveau)_de_chocs? machine_a_chocs? (?:bruits?_)?d'impacts? de_impactos? calpestio"
    " percussao *trinn?lyd* *stegljud* contactgeluid* uderzeniow* askelaani* ^impacto?s?$",
    "撞击声? 撞擊聲? 衝撃音",
)
LEVEL_DIFFERENCE = _any(
    "level_diff* noise_reduction *pegeldifferenz isolement diferencia differenza niv[ea]*_diff*"
    " niv[ea]*(?:skillnad|verschil)",
    "声压级差 声级差",
)
REDUCTION_INDEX = _any(
    "reduction_ind* transmission_loss *schalldae?mm* affaiblissement reduccion reducao"
    " reduk[ts]*tal* fonoisolante",
    "隔声量 隔聲量 透過損失",
)
STANDARDISED = re.compile(_any("e?standardi[sz]* estandari* standard padroni*", "标准化"))
NORMALISED = re.compile(_any("normali* norm normtritt* normschall* normeret", "规范化"))
APPARENT = re.compile(_any("app?arente?s? bau bauschall* tilsynelad* field felt*", "表观"))
NOT_A_RESULT = re.compile(
    _any(
        "st(?:andar)?d?[.]?_dev* uncertaint* deviations? deficienc* *abweichung* *unsicherheit"
        " ecarts? incertitude desviacion* incertidumbre *afvigelse* usikkerhed unterschreitung*"
        " edt snr"
        r" delta_[rl] improvement verbesserung* correction correccion korrekt(?:ur|ion)*"
        r" l2_-_b2? l[azc]?[fsi]?_(?:max|min|peak) l[azc][fs]?\d\d(?!\d)",
        "偏差 标准差 不确定度 修正[值量]",
    )
)
OF_ROOMS = re.compile("|".join((TIME, BACKGROUND, SOURCE, RECEIVING)))
STATISTIC = re.compile(_any("max(?:im*)? min(?:im*)? std sd sigma σ margin", "最大值? 最小值?"))
_NUMBERED = r"[ .:#-]*(?:n[or]?[.°]? ?)?(\d+|[a-z](?![a-z0-9]))"
_SPEAKER_WORDS = _any(
    "(?:loud)?speaker(?:_pos*)? lautsprecher*(?:_pos*)? altavoz haut_parleur enceinte hojt*aler*"
    " (?:source|src|quellen?|sender?|kilde|lydkilde)_pos* pos*_(?:de_)?(?:la_)?(?:source|fuente)"
    " source quelle fuente (?:lyd)?kilde",
    "声源(?:位置|点)? 扬声器(?:位置)?",
)
SPEAKER = re.compile(rf"(?:{_SPEAKER_WORDS}){_NUMBERED}|(?<![a-z0-9])(?:ls|sp|hp|s|q) ?(\d)(?!\d)")
_POSITION_WORDS = _any(
    "pos posi[ctz]* *position* mic micro* mikro* mp point punto punkt *punkt messung mesure"
    " medi[cd]* maling measurement reading repeat rep",
    "测点 位置 传声器 測點",
)
POSITION = re.compile(rf"(?:{_POSITION_WORDS})(?:{_NUMBERED})?|(?<![a-z0-9])[pm]\d+")
SPECIMEN_WORDS = _any(
    "wall partition specimen sample test *wand prue?fling probe bauteil pared tabique muestra"
    " ensayo paroi mur cloison essai *vaeg prove",
    "试件 墙体? 样品",
)
MARKS = {
    "mean": _any("mean av(?:g|erage)* mittel* moy* medi[ao] promedio gennemsnit* middel*", "平均"),
    "total": _any("total* sum summe gesamt* somme suma somma i_alt samlet", "合计 总计 总和"),
    "corner": _any("corner* ecke* eckp* coins? esquina* hjorne*", "角落 墙角"),
    "corrected": _any("corr corrected korr korrig* corrige* corregid*", "修正后"),
    "curve": _any(
        "(?:ref*[.]?|shifted|rating|iso|stc|rw)_(?:curve|contour|values?) ^contour$ r'?_max"
        " (?:bezugs|ref|soll|vurderings)*_(?:kurve|werte?)* (?:courbe|curva|valeurs?)_d[ei]_r[ei]f*"
        " ^ref(?:erence|erenz|erencia|[.])?(?:_[(]db[)])?$",
        "参考曲线 基准曲线 基准值",
    ),
    "weighted": _any(r"l[ac][fs]?_eq db_[(]?[ac][)]? [ac]_weighted"),
}
VARIANTS = {  # like marks, but each is also the symbol of a role
    "T30": _any(r"(?:t|rt|tr)_30(?!\d)"),
    "first": _any(r"(?:t|l?b)1(?!\d)"),
    "third": _any(r"(?:t|l?b)3(?!\d)"),
}
LEVEL = re.compile(
    _any("l[azcf]?[fs]?_eq l[pz]f?(?!_[12]) spl level* pegel niveau nivel", "声压级")
)
FILLER = re.compile(
    _any(
        "room raum salle local sala recinto rum time db de du der des la im in of the sound"
        " acoust* ind(?:ex|ice) e?standardi* normali* app?arente?",
        "室",
    )
)
UNIT = re.compile(
    r"(?:[(\[/]|\bin |\ben |\bi |, )\s*(db|ms|s|se[ckg][a-z]*|秒|m\^?2|%|sabins?)\s*(?:[)\]]|$|,)"
    r"|(?:^|(?<=\w) )(db|ms|sec|(?<=\w )s)$"
)
FREQUENCY = re.compile(
    _any(
        "*fre[qck][uvw]* freq frec frek f[mc]? k?hz *band bands banda* bande* *terz* *o[ck]tav*"
        " taajuus czestotliw*",
        "频率 频带 頻率 周波数 частота",
    )
)
VOLUME = re.compile(_any("*volum* vol volym* rumfang tilavuus objetosc ^v2?", "[体體容][积積]"))
AREA = re.compile(
    _any(
        "*area *areal* *flae?che surface superficie aire *oppervlak* powierzchnia"
        r" ^s(?!\d)",  # S1 is a position of the source
        "面[积積]",
    )
)
ANOTHER_SIZE = re.compile(
    _any(
        "floor *boden* grundfl* sol suelo gulv* *absor[pbc]* equival* ae?quival* total* gesamt*"
        " mass* masa weight density kg v1",
        "吸声 地面 密度",
    )
)
IN_A_BUILDING = re.compile(
    r"16283|iso ?140-[457]\b|e ?336\b|19889\.[47]|"
    + _any("in_situ field_(?:test|measurement)s? baumessung am_bau feltmaling*", "现场")
)
