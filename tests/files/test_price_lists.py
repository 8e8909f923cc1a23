"""Price lists as merchants write them."""

from pathlib import Path

import pytest

from optiwall.files.catalogue_file import read_catalogue
from optiwall.text.errors import InputError

CASES = Path(__file__).parents[1] / "cases"
SQ_FT = 0.09290304


def own_prices(catalogue):
    return {
        f"{p.kind} {p.name} {size:g}": p.prices[size]
        for p in catalogue.products
        for size in p.own_sizes
    }


def test_prices_per_square_foot_are_converted_and_said(cli):
    path = CASES / "01-price-units" / "per_sq_ft.csv"
    rows = cli("catalogue", "--catalogue", path, "--json").json["products"]
    found = [(r["price"], r["labour"]) for r in rows if r["source"] == "yours"]
    assert sum(found, ()) == pytest.approx((5.17, 9.69, 6.67, 10.23, 7.64, 3.77), abs=0.005)
    assert "converted: 'sq ft'" in cli("catalogue", "--catalogue", path).text
    by_column = read_catalogue(CASES / "01-price-units" / "unit_column.csv")
    assert own_prices(by_column) == pytest.approx({"board gypsum 12.7": 5.17}, abs=0.005)


@pytest.mark.parametrize(("name", "unit"), [("per_sheet", "sheet"), ("uom_column", "pack")])
def test_a_sheet_or_pack_of_unknown_area_is_refused(cli, name, unit):
    error = cli("catalogue", "--catalogue", CASES / "01-price-units" / f"{name}.csv").error
    assert f"{unit}' is not given" in error and "price for 1 m²" in error


def test_inches_price_the_stocked_size():
    inch, mm = (read_catalogue(CASES / "10-inch-sizes" / f"{n}_prices.csv") for n in ("inch", "mm"))
    assert inch.products == mm.products
    assert "88.9 as 89 mm" in " ".join(inch.notes)


GYPSUM = "board gypsum 12.5"
LISTS = {
    "name,size_mm,Price (per sheet),area_m2\ngypsum,12.5,10.80,2.88": {GYPSUM: 3.75},
    "name,size_mm,Price per sheet (£),Sheet width (mm),Sheet length (mm)\n"
    "gypsum,12.5,10.80,1200,2400": {GYPSUM: 3.75},
    "name,size_mm,price,Sold as,m² per pack\nmineral-wool,50,38.88,pack,8.64": {
        "fill mineral-wool 50": 4.5
    },
    "name,size_mm,price,UOM,Coverage (sq ft)\nglass-wool,89,40,bag,100": {
        "fill glass-wool 89": 0.4 / SQ_FT
    },
    "name,size_mm,price,how\ngypsum,12.5,10.80,sheet 1.2 x 2.4 m\n"
    "mineral-wool,50,38.88,pack of 8.64 m²\nsteel stud,75,6,3 m length": {
        GYPSUM: 3.75, "fill mineral-wool 50": 4.5, "stud steel 75": 2,
    },
    "name,size_mm,price,unit,width,length,pieces per pack\nrockwool,50,36,pack,600,1200,10": {
        "fill mineral-wool 50": 5
    },
    "name,size_mm,price,unit,Sheet size\ngypsum,12.5,10.80,each,1200x2400": {GYPSUM: 3.75},
    "Product,Size,Unit price\nplasterboard,2400 x 1200 x 12.5 mm,£10.80": {GYPSUM: 3.75},
    "name,size_mm,price\ngypsum,12.5,$0.48/sf": {GYPSUM: 0.48 / SQ_FT},
    "name,size_mm,price_per_sqft\ngypsum,12.5,0.48": {GYPSUM: 0.48 / SQ_FT},
    "NAME,SIZE MM,PRICE USD PER SQ. FT.\ngypsum,12.5,0.48": {GYPSUM: 0.48 / SQ_FT},
    "name,size_mm,Sq ft price\ngypsum,12.5,0.48": {GYPSUM: 0.48 / SQ_FT},
    "name,size_mm,price,VAT rate,Price change (%),Units,Installation notes\n"
    "gypsum,12.5,3,20,5,72,by hand": {GYPSUM: 3},
    "name,size_mm,$/MSF\ngypsum,12.5,480": {GYPSUM: 0.48 / SQ_FT},
    "name,size_mm,Material ($/ft²)\ngypsum,12.5,0.48": {GYPSUM: 0.48 / SQ_FT},
    "name,size_mm,Price (ex VAT)\ngypsum,12.5,3": {GYPSUM: 3},
    "name,size_mm,Price/sheet,Price/m²\ngypsum,12.5,9,3": {GYPSUM: 3},
    "name,thickness,unit,price\ngypsum,1/2,in,3": {"board gypsum 12.7": 3},
    "name,size_mm,price,per\nconcrete,200,150,m³": {"masonry concrete 200": 30},
    "kind,name,size_mm,Price (€/m² or m)\nboard,gypsum,12.5,3\ntrack,steel,75,2": {
        GYPSUM: 3, "track steel 75": 2,
    },
    'SKU,Description,Price,U/M\n1,"5/8"" Type X drywall 4x8",16,EA\n2,2x4x8 stud,4,EA\n'
    '3,R-13 fiberglass batt,0.5,SF\n4,"3-5/8"" 25 ga track",0.6,LF': {
        "board gypsum-x 15.9": 0.5 / SQ_FT, "stud wood 89": 0.5 / 0.3048,
        "fill glass-wool 89": 0.5 / SQ_FT, "track steel 92": 0.6 / 0.3048,
    },
    "Artikel;Bezeichnung;Stärke (mm);Preis netto;ME;Format\n"
    "1;Gipskartonplatte GKB;12,5;7,50 €;Stk;1250 x 2000\n2;CW-Profil;75;2,10 €;lfm;\n"
    "3;UW 75;;1,90 €;lfm;\n4;Steinwolle;60;5,- €;qm;": {
        GYPSUM: 3, "stud steel 75": 2.1, "track steel 75": 1.9, "fill mineral-wool 60": 5,
    },
    "Bezeichnung;Dicke;Preis;PE;Einheit\nGKF;15;550,00;100;m²": {"board gypsum-x 15": 5.5},
    "Désignation;Prix HT (€);Unité;Surface (m²)\nPlaque de plâtre BA13;9,00;plaque;3\n"
    "Laine de verre 45 mm;31,20;rouleau;15,6\nMontant M48;1,20;ml;": {
        GYPSUM: 3, "fill glass-wool 45": 2, "stud steel 48": 1.2,
    },
    "Producto;Espesor (mm);Precio por m²\nLana de roca;40;4,1": {"fill mineral-wool 40": 4.1},
    "Prodotto;Spessore;Prezzo al mq\nCartongesso;12,5;3,2": {GYPSUM: 3.2},
    "Omschrijving;Dikte (cm);Prijs per plaat;Breedte (cm);Lengte (cm)\n"
    "Gipsplaat;1,25;6,24;60;260": {GYPSUM: 4},
    "name,size_mm,price,unit,area\ngypsum,12.5,9,sheet,3\ngypsum,12.5,7,sheet,2.5": {GYPSUM: 2.8},
    "name,size_mm,price,UOM,area_ft2\ngypsum,12.5,16,sheet,32": {GYPSUM: 0.5 / SQ_FT},
    "name,size_mm,price,UOM,Qty per pack (m2)\nroxul,50,9,pack,3": {"fill mineral-wool 50": 3},
    "name,size_mm,Price (CHF),Unit\ngypsum,12.5,1'040.50,100 m2": {GYPSUM: 10.405},
    "name,price,unit\nBA 13,3,m2\n70mm metal C stud 3m,6,each\n2x4,4,8' piece": {
        GYPSUM: 3, "stud steel 70": 2, "stud wood 89": 0.5 / 0.3048,
    },
    "Item,Size,Price each\nC stud,70mm x 3000mm,6\nResilient bar,3m,4.5": {
        "stud steel 70": 2, "channel resilient 13": 1.5,
    },
    "品名,规格,单位,含税单价\n玻璃棉,50厚,㎡,¥9": {"fill glass-wool 50": 9},
    "name,size_mm,price\nresilient,27,2": {"channel resilient 13": 2},
}  # fmt: skip


@pytest.mark.parametrize(("text", "prices"), LISTS.items(), ids=range(len(LISTS)))
def test_each_list_gives_the_prices_worked_by_hand(write, text, prices):
    catalogue = read_catalogue(write("list.csv", text))
    assert own_prices(catalogue) == pytest.approx(prices)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,size_mm,Price (per firkin)\ngypsum,12.5,3", "'per firkin' is not a unit"),
        ("name,size_mm,price,UOM\ngypsum,12.5,3,XYZ", "'XYZ' is not a unit"),
        ("name,size_mm,price,anything\ngypsum,12.5,3,tonne", "'tonne' is not a unit"),
        ("name,size_mm,price\ngypsum,12.5,3 a go", "is not a unit"),
        ("name,size_mm,price,Unit of sale\ngypsum,12.5,3,bushel", "'bushel' is not a unit"),
        ("name,size_mm,price,notes\ngypsum,12.5,9,price is per sheet", "sheet' is not given"),
        ("Prices per sq ft\nname,size_mm,price\ngypsum,12.7,0.48", "title gives the unit 'sq ft'"),
        ("name,size_mm,price (€/Stück)\ngypsum,12.5,9", "area of 'stück'"),
        ("name,size_mm,price\ngypsum,12.5,POA", "'POA' is not a price"),
        ("name,size_mm,Preis je Platte\ngypsum,12.5,9", "area of 'je platte' is not given"),
        ("name,size_mm,Sheet price\ngypsum,12.5,9", "area of 'sheet' is not given"),
        ("name,size_mm,price,unit\ngypsum,12.5,9,unité", "area of 'unité' is not given"),
        ("name,size_mm,price,unit,width,length\nroxul,50,36,pack,600,1200", "area of 'pack'"),
        ("name,price\n1/2 in drywall 4x8,16", "could be for a piece"),
        ("name,size_mm,price,unit,area\ngypsum,12.5,9,sheet,2880000", "Check its unit"),
        ("name,size_mm,Price ($/sq ft)\nsteel stud,92,1", "a stud is priced per m"),
        ("name,size_mm,Price (€/m²),unit\ngypsum,12.5,3,sq ft", "given as both"),
        ("name,size_mm,Net price,Gross price\ngypsum,12.5,3,4", "two columns give price"),
        ("name,size_mm,price,currency\ngypsum,12.5,$3,EUR", r"prices in \$ and EUR"),
        ("name,size_mm,price\nCW 75,100,2", "name says 75 mm"),
        ("kind,name,size,price\nstud,wood,3.5,2", "or with its unit"),
        ("name,size_mm,price\nlightweight drywall,12.7,2", "unknown material"),
    ],
)
def test_what_cannot_be_converted_is_refused(write, text, words):
    with pytest.raises(InputError, match=words):
        read_catalogue(write("list.csv", text))


def test_labour_is_in_its_own_unit_or_else_the_prices(write):
    for heading, labour in (("Labour (€/m²)", 6), ("Labour", 2)):
        text = f"name,size_mm,Price per sheet,{heading},area_m2\ngypsum,12.5,9,6,3"
        catalogue = read_catalogue(write("list.csv", text))
        assert catalogue.product("gypsum", "board").labour == labour
        assert any("labour converted" in note for note in catalogue.notes) == (labour == 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("name,size_mm,price,Discount\ngypsum,12.5,3,10", "not used: 'Discount'"),
        ("name,size_mm,price,poisson\nglass-wool,50,3,0.2", "not used: poisson of a fill"),
        ("name,size_mm,price\ngypsum,12.5,0", "taken as free: gypsum 12.5 mm"),
        ("name,size_mm,price,labour\ngypsum,25,,4", "without a price are not used: gypsum 25"),
        ("name,size_mm,price\nBoards,,\nosb,11,4\nTotal,,4", "left out: 'Boards', 'Total'"),
        ("name,size_mm,Price Smiths\ngypsum,15,4", "'Price Smiths' taken as 1 m²"),
        ("name,size_mm,price,area_m2\ngypsum,15,9,3", "size of a piece' taken as 1 m²"),
        ("name,size_mm,Price (€/m²)\nsteel stud,75,2", "for a stud' taken as 1 m"),
        ("name,size_mm,price\nGKF,15,4", "'GKF' as board gypsum-x"),
    ],
)
def test_nothing_is_dropped_or_read_otherwise_without_a_note(write, text, words):
    assert words in " ".join(read_catalogue(write("list.csv", text)).notes)


def test_labour_may_have_a_unit_column_of_its_own(write):
    text = "name,size_mm,price,labour,Price unit,Labour unit\ngypsum,12.7,0.48,9,sq ft,m2"
    assert read_catalogue(write("list.csv", text)).product("gypsum", "board").labour == 9


def within(prices):
    return pytest.approx(prices, abs=0.006)


def test_a_masonry_units_width_is_the_walls_thickness():
    catalogue = read_catalogue(CASES / "22-masonry-unit-sizes" / "preise.csv")
    wanted = {"masonry calcium-silicate 115": 30.52, "masonry aac 300": 50.84}
    assert own_prices(catalogue) == within(wanted)
    assert "115 mm of 240 x 115 x 71" in " ".join(catalogue.notes)


def test_shop_titles_are_read_and_screws_are_left_out():
    catalogue = read_catalogue(CASES / "32-shop-titles" / "basket.csv")
    assert own_prices(catalogue) == within(
        {GYPSUM: 3.75, "board gypsum 15": 5, "stud wood 89": 2.5, "board osb 11": 6}
        | {"fill mineral-wool 50": 5}
    )
    (left_out,) = (note for note in catalogue.notes if note.code == "unused")
    assert "Drywall Screws" in left_out


# Synthetic titles, each priced at 1: its unit, the product, and the m² or m that it holds.
TITLES = [
    ("Dense concrete block 440 x 215 x 100mm", "each", "masonry dense-block 100", 0.44 * 0.215),
    ("Aircrete block 440 x 140 x 215mm", "each", "masonry aac 140", 0.44 * 0.215),
    ("Facing brick 215 x 102.5 x 65mm", "each", "masonry brick 102.5", 0.215 * 0.065),
    ("Poroton Planziegel 248 x 365 x 249 mm", "Stk", "masonry hollow-brick 365", 0.248 * 0.249),
    ("Кирпич полнотелый 250х120х65", "шт", "masonry brick 120", 0.25 * 0.065),
    ("加气块 600*200*100", "块", "masonry aac 100", 0.6 * 0.2),
    ("Parpaing 50 x 20 x 20 cm", "u", "masonry hollow-concrete 200", 0.5 * 0.2),
    (
        "8 in. x 8 in. x 16 in. concrete block",
        "each",
        "masonry hollow-concrete 190",
        0.2032 * 0.4064,
    ),
    ("1/2 in. x 4 ft. x 8 ft. Gypsum Board", "each", "board gypsum 12.7", 32 * SQ_FT),
    ('Drywall 4x8 5/8" Type X', "sheet", "board gypsum-x 15.9", 32 * SQ_FT),
    ("2 in. x 4 in. x 96 in. Prime Whitewood Stud", "each", "stud wood 89", 2.4384),
    ("2 in. x 6 in. x 92-5/8 in. KD stud", "each", "stud wood 140", 92.625 * 0.0254),
    ("3-5/8 in. x 10 ft. 25-Gauge Steel Drywall Stud", "each", "stud steel 92", 3.048),
    ("4 x 8 x 1/2 drywall", "sheet", "board gypsum 12.7", 32 * SQ_FT),
    ("Type C 15mm plasterboard", "m2", "board gypsum-x 15", 1),
    ("Concrete C25 200mm", "m2", "masonry concrete 200", 1),
    ("Plaque BA 13 250 x 120", "u", GYPSUM, 3),
    ("Rockwool 1200x600x100mm 6 slabs per pack", "pack", "fill mineral-wool 100", 4.32),
    ("Glaswolle 60 mm 9,375 m²", "Pkt", "fill glass-wool 60", 9.375),
    ("362T125-18", "LF", "track steel 92", 0.3048),
    (
        "R-13 Kraft Faced Batt 15 in. x 93 in. (106 sq. ft.)",
        "bag",
        "fill glass-wool 89",
        106 * SQ_FT,
    ),
    ("10 Pack Rockwool Slab 50mm 1200 x 600", "each", "fill mineral-wool 50", 7.2),
    ("Mineral wool batt for stud walls 100mm", "m2", "fill mineral-wool 100", 1),
    ("Metal U Track 72mm x 3m", "length", "track steel 70", 3),
    ("Sawn timber C16 47 x 100mm x 2.4m", "length", "stud wood 100", 2.4),
    ("Knauf Gipskartonplatte GKB HRAK 2000 x 1250 x 12,5 mm", "Stk", GYPSUM, 2.5),
    ("CW-Profil 75/50/0,6 mm, 2600 mm", "Stk", "stud steel 75", 2.6),
    ("UW 50 Rahmenprofil 4 m", "Stk", "track steel 50", 4),
    (
        "Steinwolle Trennwandplatte 1000 x 625 x 40 mm, 12 Stück",
        "Paket",
        "fill mineral-wool 40",
        7.5,
    ),
    ("Plaque de plâtre BA13 NF 2,5 x 1,2 m", "plaque", GYPSUM, 3),
    ("Rail R48 pour plaque de plâtre, 3 m", "u", "track steel 48", 3),
    ("Montant de 70 en 2,50 m", "u", "stud steel 70", 2.5),
    ("Гипсокартон Кнауф ГКЛ 2500х1200х12,5 мм", "лист", GYPSUM, 3),
    ("Профиль стоечный ПС 75/50 3 м 0,6 мм", "шт", "stud steel 75", 3),
    ("ПН 75/40", "пог. м", "track steel 75", 1),
    ("Профиль для гипсокартона ПН-6 100х40х3000 мм", "шт", "track steel 100", 3),
    ("Минеральная вата 1000х600х50 мм (10 шт, 6 м2)", "упак", "fill mineral-wool 50", 6),
    ("纸面石膏板 2400×1200×12mm", "张", "board gypsum 12", 2.88),
    ("12厚耐火石膏板", "㎡", "board gypsum-x 12", 1),
    ("75 竖龙骨", "米", "stud steel 75", 1),
    ("75天地龙骨 3米", "根", "track steel 75", 3),
    ("岩棉 50mm 80kg/m3", "平方米", "fill mineral-wool 50", 1),
]


@pytest.mark.parametrize(("title", "unit", "product", "holds"), TITLES, ids=range(len(TITLES)))
def test_each_title_gives_its_product_and_its_measure(write, title, unit, product, holds):
    quoted = title.replace('"', '""')
    catalogue = read_catalogue(write("list.csv", f'name,price,unit\n"{quoted}",1,{unit}'))
    assert own_prices(catalogue) == pytest.approx({product: 1 / holds})


@pytest.mark.parametrize(
    "title",
    [
        "Lightweight plasterboard 12.5mm",
        "Plasterboard access panel 300 x 300 x 25mm",
        "Drywall carrier",
        "CD 60/27 Profil",
        "Профиль потолочный ПП 60/27",
        "自攻螺丝 25mm",
        "Widget 50mm",
        "Plaster 25 kg",
    ],
)
def test_a_row_that_is_not_known_is_left_out_unless_it_is_the_only_one(write, title):
    text = f"name,price,unit\n{title},5,box\n"
    catalogue = read_catalogue(write("list.csv", f"{text}osb 11 mm,6,m2"))
    assert own_prices(catalogue) == {"board osb 11": 6}
    assert f"left out: '{title}'" in " ".join(catalogue.notes)
    with pytest.raises(InputError, match="no row can be read"):
        read_catalogue(write("list.csv", text))


def test_a_block_that_may_be_laid_either_way_needs_its_thickness(write):
    text = "name;price;unit;size_mm\nГазобетон 600х300х200;9;шт;"
    with pytest.raises(InputError, match="could be 200 or 300 mm"):
        read_catalogue(write("list.csv", text))
    found = own_prices(read_catalogue(write("list.csv", f"{text}300")))
    assert found == pytest.approx({"masonry aac 300": 75})


@pytest.mark.parametrize(
    ("text", "currency", "prices"),
    [
        (
            "№;Наименование;Ед. изм.;Кол-во;Цена с НДС, руб.;Сумма, руб.\n"
            "1;ГКЛ 2500х1200х12,5;шт;2;450;900\n2;ПС 75/50;м.п.;1;95;95\n;Итого;;;;995",
            "RUB",
            {GYPSUM: 150, "stud steel 75": 95},
        ),
        ("Материал;Толщина, мм;Цена за м2, ₽\nГВЛ;10;300", "RUB", {"board gypsum-fibre 10": 300}),
        (
            "序号,材料名称,规格型号,单位,单价（元）\n1,纸面石膏板,2400*1200*12,张,36\n"
            "2,竖龙骨,75*50*0.6,米,8\n3,天地龙骨,U75,米,7\n4,加气块,600*240*100,块,7.2",
            "元",
            {
                "board gypsum 12": 12.5,
                "stud steel 75": 8,
                "track steel 75": 7,
                "masonry aac 100": 50,
            },
        ),
        (
            "Artikel;Format;Preis (€/Stk)\nKalksandstein;240 x 115 x 113 mm;0,678",
            "€",
            {"masonry calcium-silicate 115": 25},
        ),
    ],
)
def test_synthetic_lists_in_other_languages(write, text, currency, prices):
    catalogue = read_catalogue(write("list.csv", text))
    assert own_prices(catalogue) == pytest.approx(prices)
    assert catalogue.currency == currency


def doubts(catalogue):
    return " ".join(note for note in catalogue.notes if note.code == "doubtful")


def test_an_assumed_unit_is_said_and_a_far_price_is_warned_of(cli):
    shop, batts = (CASES / "30-price-out-of-all-proportion" / f"{n}.csv" for n in ("shop", "batts"))
    assert "assumed to be for: 1 m² of board, 1 m of stud" in " ".join(read_catalogue(shop).notes)
    assert "glass-wool 89 mm is 21 times" in doubts(read_catalogue(batts))  # 82.22 against 4
    answer = cli("optimise", "--target", "STC=40", "--catalogue", shop).text
    assert "gypsum 12.7 mm is 4.4 times" in answer and "15.4" not in doubts(read_catalogue(shop))


def test_in_another_currency_a_price_is_judged_by_the_others(write):
    text = "name,size_mm,Price (RUB)\ngypsum,12.5,340\nosb,11,650\nglass-wool,50,24"
    said = doubts(read_catalogue(write("list.csv", text)))
    assert "glass-wool 50 mm is 10 times lower" in said and "typically 100 times" in said
    assert "osb" not in said


def test_a_british_list_gets_an_answer_in_pounds_from_british_stock(cli):
    path = CASES / "44-merchants-list" / "prices.csv"
    prices = own_prices(read_catalogue(path))
    assert len(prices) == 14
    assert prices["track steel 70"] == pytest.approx(5.70 / 3.6)
    assert prices["track steel 48"] == pytest.approx(4.90 / 3.6)
    assert prices["fill glass-wool 25"] == pytest.approx(38 / 24)
    asked = "--code", "england-dwelling", "--rooms", "concrete-frame", "--catalogue", path
    answer = cli("optimise", *asked).text
    assert "£/m²" in answer and "market uk" in answer and "Your own prices are used for" in answer
    assert "at illustrative prices" not in answer


def test_the_user_says_what_columns_mean(cli, write):
    text = "Artikel;Text;Preis;Netto ($/sq ft);Dicke\nosb;GKB 12,5 mm;9;0,5;99"
    given = ("Text=name", "Netto=price", "Dicke=ignore")
    asked = ["--catalogue", write("list.csv", text), *(w for g in given for w in ("--column", g))]
    (row,) = (
        r for r in cli("catalogue", *asked, "--json").json["products"] if r["source"] == "yours"
    )
    assert (row["name"], row["size_mm"], row["price"]) == (
        "gypsum",
        12.5,
        pytest.approx(0.5 / SQ_FT),
    )
    assert "As you asked" in cli("optimise", "--target", "40", *asked).text
