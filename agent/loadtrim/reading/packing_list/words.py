"""The words of packing lists, in lower case and without accents."""

import re
import unicodedata
from functools import lru_cache


def _table(meanings: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in meanings.items() for word in words.split()}


# "ton" has no size: it may be 907, 1,000 or 1,016 kg.
UNITS = _table(
    {
        "m": "m mtr mtrs metre metres meter meters metros м 米",
        "cm": "cm cms centimetre centimetres centimeter centimeters см 厘米",
        "mm": "mm millimetre millimetres millimeter millimeters мм 毫米",
        "in": "in ins inch inches",
        "ft": "ft foot feet",
        "kg": "kg kgs kgm kilo kilos kilogram kilograms kilogramm кг 公斤 千克",
        "t": "t to mt tonne tonnes tonnen т 吨",
        "lb": "lb lbs pound pounds",
        "g": "g gram grams",
        "ton": "ton tons",
    }
)

# A header is understood when each of its words is here, or is a unit.
MEANINGS = _table(
    {
        "length": "length 长 长度 len lgth lg l long lange laenge longueur lengte longitud largo lunghezza comprimento dlugosc langd длина",
        "width": "width 宽 宽度 w wide wid breadth b breite largeur breedte ancho anchura larghezza largura szerokosc bredd ширина",
        "height": "height 高 高度 h ht high hohe hoehe hauteur hoogte alto altura altezza wysokosc hojd высота",
        "volume": "volume vol cbm m3 volumen 体积",
        "depth": "depth d",
        "dimensions": "dimensions 尺寸 dimension dims dim size measurements measurement abmessungen abmessung afmetingen medidas dimensiones dimensioni wymiary габариты размеры",
        "weight": "weight 重量 gew weights wt wgt mass masse gewicht poids peso waga masa vikt вес масса",
        "gross": "gross 毛重 gr grs gw brutto brut bruto lordo брутто",
        "net": "net 净重 liquido nett nw netto neto нетто",
        "each": "each 单件 每件 ea per unit einzel unitaire unitario pro je par por",
        "total": "total 总计 合计 totals tot line row extended ext sum gesamt totale totaal",
        "quantity": "quantity qty qnty quant count 数量 qtd qta nb nbre liefermenge anzahl anz menge quantite qte aantal cantidad cant quantita quantidade ilosc antal количество колво",
        "pieces": "pieces 件数 rolls bundles drums coils bags kolli packstucke stck unidades pcs pces units items packages pkgs pallets plts cartons ctns cases crates boxes skids colli colis stuck stueck stk paletten palettes stuks bultos шт",
        "thing": "item piece pc pce pallet plt package pkg carton ctn case crate box skid hu cargo load product part article artikel palette articulo material shipment артикул",
        "id": "id sku sscc ref reference code barcode serial tag marks",
        "number": "no nr num number pos position nummer numero",
        "name": "name naam nom nombre",
        "label": "label 品名 名称 描述 ware waren marchandise merce mercancia description desc descr goods contents commodity bezeichnung beschreibung designation omschrijving descripcion descrizione opis наименование",
        "stop": "stop stops drop dropoff stopp arret parada",
        "sequence": "sequence seq order delivery unloading livraison",
        "destination": "destination 目的地 dest destino destinazione bestemming ziel zielort lieferort entladeort entladestelle abladestelle lieferadresse city town ort stadt ville ciudad citta address adresse город",
        "receiver": "consignee 收货人 customer client receiver recipient empfanger kunde destinataire destinatario cliente klant odbiorca получатель",
        "place": "place location point site lieu",
        "cg": "cg cog",
        "start": "start",
        "left": "left",
        "uom": "uom",
        "": "预估 of de en x incl inkl including shipped ship ordered est estimated overall outer outside packed actual shipping approx",
    }
)

# Headers for the roles that a column may have beside its own. An "order" is no consignment, but in
# a list that has nothing better it names the rows.
SECOND_MEANINGS = _table(
    {
        "loading-metres": "ldm ml lademeter laadmeter laadmeters laadmtr mpl flakmeter lastmeter",
        "pallet-type": "type typ tipo art kind soort packaging packing verpackung verpackungsart packmittel lademittel ladehilfsmittel ladungstrager ladungstraeger palettentyp palettenart pallettype emballage support embalaje imballo verpakking opakowanie",
        "consignment": "consignment shipment sendung sendungsnummer sendungsnr zending zendingnummer envoi expedition envio spedizione przesylka",
        "priority": "priority prio prioritat prioritaet priorite prioridad priorita prioridade prioriteit priorytet prioritet urgency dringlichkeit приоритет",
    }
)
ORDERS = frozenset("order po auftrag auftragsnummer bestellung commande pedido ordine".split())

# The names of standard pallets, without spaces and without the word "pallet". FP is the German
# forwarder's "Flachpalette".
PALLET_TYPES = _table(
    {
        "euro": "eur euro epal ep eup eu fp flach eurepal epaleuro europe eur1 euro1 epal1 120x80",
        "industrial": "industrial industry industrie industrielle ind ip fin blok uk eur2 eur3 euro2 euro3 epal2 epal3 120x100 100x120",
        "half": "half halfeuro halb halbe halve demi hp dusseldorfer duesseldorfer eur6 euro6 epal6 epal7",
        "box": "gitterbox gitterboxen gitterboxes gibo gb gibox eurogitterbox epalgitterbox dbgitterbox",
        "gma": "gma 48x40 48x40in",
    }
)

# What a cell may say of a row's priority.
URGENCY = _table(
    {
        "urgent": "urgent critical rush express highest must asap dringend eilig kritisch urgente spoed pilne срочно",
        "high": "high important hoch wichtig haute haut elevee alta alto hoog wysoki hog высокии",
        "normal": "normal standard medium regular mittel normale moyenne media normaal gemiddeld normalny sredni обычныи среднии",
        "low": "low lowest optional niedrig gering basse bas faible baja bajo bassa baixa laag niski lag низкии",
    }
)

# A header with a "sure" word is about pickups. One with another is, if its cells bear that out.
PICKUPS = _table(
    {
        "sure": "pickup pickups collect collected collection abholung abholort abholadresse abholstelle ladestelle beladestelle ladeort beladeort enlevement ramassage collecte recogida coleta ritiro ophalen ophaaladres laadplaats laadadres odbior zaladunek hamtning upphamtning забор погрузка погрузки 提货 提货地 装货地",
        "from": "from von van fran откуда",
        "origin": "origin shipper sender supplier consignor absender lieferant versender herkunft expediteur fournisseur origine provenance origen remitente proveedor origem remetente mittente fornitore afzender leverancier nadawca dostawca avsandare отправитель поставщик 发货人 始发地",
        "": "at in s d di da место",
    }
)
# After "From", these head a destination or the last of a range of numbers.
UP_TO = frozenset("to till until bis nach tot naar куда".split())
# In a cell, these name the place where a round begins and ends.
DEPOTS = frozenset(
    "depot warehouse yard base hub home lager hof entrepot almacen deposito magazzino magazijn magazyn depa склад 仓库".split()
)

# Written as one word in German and Dutch.
_COMPOUND = re.compile(
    r"((?:brutto|netto|bruto|gesamt|einzel|stuck|totaal|artikel)(?=gew|nummer|nr)"
    r"|stapel(?=gew|last|fa[ck]tor|lagen|anzahl|verbot|hohe|hoehe|hoogte))"
)
_SPELT_OUT = {
    "stuckzahl": "anzahl",
    "stuck gewicht": "einzel gewicht",
    "кол во": "колво",
    "g w": "gw",
    "n w": "nw",
    "q ty": "qty",
    "drop off": "dropoff",
    "pick(ed)? up": "pickup",
    "loading (place|point|address|stop)": "pickup",
    "place of loading": "pickup",
    "load(ing)? (metres?|meters?|mtrs?)": "ldm",
    "metres? (de )?plancher( lineaires?)?": "ldm",
    "metres? lineaires?": "ldm",
    "linear (feet|foot|ft)": "ldm ft",
    "ldm (per|pro|je) (consignment|shipment|sendung)": "ldm total",
    "1 (is )?highest": "lowest first",
    # Odoo heads an exported field with its path. A package type's weight is only its tare.
    "(package / )?package type / (length|width|height)": r"package \2",
    "(lieu de chargement|lugar de carga|luogo di carico|miejsce zaladunku)": "pickup",
    "handling unit": "hu",
    "handling units": "units",
    "hus": "units",
    "to load": "",
    "(un|non)stackable": "not stackable",
    "unstapelbar": "nicht stapelbar",
    "niepietrowaln[ya]": "nie pietrowalny",
    "нештабелируемыи": "не штабелируемыи",
    "doublestack": "double stack",
    "topload": "top load",
    "(temp|temperature) [cf]": "temp",
    "ship to": "destination",
    "shipped to": "destination",
    "deliver to": "destination",
    "delivery to": "destination",
    "nombre de": "quantite",
    "gewichtseinheit": "gewicht unit",
    "carried forward": "subtotal",
    "brought forward": "subtotal",
    "metric tons": "t",
    "metric ton": "t",
}

TOTALS = frozenset(
    "total totals tot ttl totaux totales insgesamt summa toplam celkem 合计 总计 totale totaal totalt sum summe gesamt gesamtsumme suma razem итого всего".split()
)
SUBTOTALS = frozenset("subtotal subtotals subtotaal subtotale zwischensumme ubertrag 小计".split())

# In a remark on the weights, these say that something is not in them.
LEFT_OUT = frozenset(
    "excl excluding exclude excludes exclusive without plus add extra ohne zzgl exkl hors sans".split()
)

PACKAGES = frozenset(
    "piece pc pce pallet palette pal plt package pkg carton ctn case crate box skid hu".split()
)
# Of the words for pieces, these may count what is inside a package.
LOOSE = frozenset(
    "pieces pcs pces units items stuck stueck stk stck stuks unidades шт 件数".split()
)
# As a header over numbers, these may mean how many, or else a price or a running number.
MAY_COUNT = PACKAGES | frozenset("amount number nombre nos no nr num numero".split())

# Headers over numbers that play no part in a plan, and are known not to count the cargo.
OTHER_FIGURES = frozenset(
    """price prices cost value rate preis wert prix valeur precio valor prezzo prijs цена 单价 金额
    usd eur gbp chf cny rmb vat tax duty date datum fecha year week day time eta etd 日期
    order po so invoice waybill awb bol cmr tracking container seal auftrag commande pedido batch lot charge hs hts tariff un adr freight class nmfc ean
    zip postcode postal plz phone tel dock door gate bay bin zone aisle priority
    tare tara тара тары 皮重 density diameter dia thickness area ldm cft cuft cube temp temperature
    remark remarks note notes comment comments bemerkung 备注 model type grade version
    stackable stack layers tiers line row pos position index sn sr sl lfd lp 序号""".split()
)

YES = frozenset(
    "yes y true ja j wahr waar sant oui vrai si s sim verdadero verdadeiro vero tak t prawda да д истина 是 是的".split()
)
NO = frozenset(
    "no n false f nein falsch nee neen onwaar nej falskt non faux nao falso nie falsz нет н ложь 否 不是".split()
)

# What a header or a cell says of a deed, as in "do not rotate" or "Drehen erlaubt".
MODIFIERS = _table(
    {
        "not": "not no non never nicht kein keine niet geen nao nie ej inte ingen не нельзя 不 勿 请勿",
        "allowed": "allowed allow allows permitted permit possible can may ok erlaubt zulassig moglich darf kann autorise autorisee permis permise peut toegestaan mag permitido permitida permitir permite puede pode consentita consentito dozwolony dozwolone mozna tillaten tillatet far разрешен разрешено можно 可 可以 允许 能 可否 能否",
        "forbidden": "forbidden prohibited verboten verbot interdit interdite verboden prohibido prohibida proibido proibida vietato vietata zakaz forbjuden forbjudet запрещен запрещено 禁止 严禁",
        "": "do does is be must please it item items pallet pallets cargo on the floor horizontal horizontally 90 deg degrees flag bitte werden etre worden se ser de 是否 水平",
    }
)

# A quarter turn on the floor. The kinds of word are those of a `Topic`.
TURNING = _table(
    {
        "able": "rotatable rotateable rotable turnable drehbar rotierbar pivotable orientable tournable draaibaar roteerbaar girable giravel rotacionavel girabile ruotabile obracalny obracalna roterbar vridbar поворачиваемыи",
        "act": "rotate rotation rotating turn turning drehen drehung pivoter tourner draaien roteren rotatie girar giro rotar rotacion rotacao rodar ruotare girare rotazione obracac obrot obracanie rotera roteras vrida vridas поворот поворачивать вращение вращать разворот 旋转 转向",
        "done": "rotated turned gedreht gedraaid pivote tourne girado ruotato",
        "state": "orientation ausrichtung orientierung orientatie orientacion orientacao orientamento orientacja orientering ориентация 方向 朝向",
        "free": "free freely any either both unlocked frei beliebig egal libre vrij vrije livre libero libera dowolna fri valfri любая свободная 任意 不限",
        "fixed": "fixed locked lock keep lengthwise lengthways fest feste fix fixiert gesperrt langs fixe verrouillee bloquee vast vaste fija fijo bloqueada fixa fisso fissa bloccato stala fast фиксированная 固定 锁定",
        "apart": "up upright upside over tip tilt flip oben aufrecht stehend kippen haut debout rechtop boven arriba cima alto gora upp верх 向上 朝上 倒置",
    }
)

# Stacking and its rules. The first four kinds are those of a `Topic`.
STACKING = _table(
    {
        "able": "stackable stackability stapelbar stapelbarkeit stapelfahig gerbable gerbables empilable superposable stapelbaar apilable apilables remontable empilhavel impilabile sovrapponibile pietrowalny pietrowalna pietrowalne sztaplowalny staplingsbar staplbar штабелируемыи штабелируемая штабелируется",
        "act": "stack stacking stapel stapeln stapelung gerber gerbage empiler empilage empilement stapelen stapeling apilar apilamiento apilado remontar empilhar empilhamento impilare impilamento sovrapporre pietrowac pietrowanie pietrowania sztaplowanie stapla staplas stapling штабелировать штабелирование штабелирования штабель штабеле 堆叠 堆码 叠放 堆放 堆垛",
        "done": "stacked gestapelt gestapeld gerbe empile empilhado impilato",
        "free": "any unlimited unrestricted beliebig unbegrenzt",
        "fragile": "fragile fragiles breakable crushable zerbrechlich bruchempfindlich druckempfindlich breekbaar fragiel fragil fragili kruche kruchy delikatne omtalig omtaligt brackligt хрупкии хрупкое хрупкая 易碎 易碎品 怕压",
        "floor": "floor ground bottom boden unten sol vloer bodem onderop suelo piso abajo chao terra pavimento podloga podlodze golv golvet пол полу 地面 底层 落地",
        "only": "only nur uniquement seulement alleen enkel solo solamente somente apenas so soltanto tylko endast bara только 仅 仅限 只能 只",
        "top": "top above atop bearing oben obenauf darauf dessus bovenop boven encima arriba superior cima sopra superiore gorze gory ovanpa сверху верх 顶部 上方",
        "nothing": "nothing nichts rien niets nada niente nic inget ничего",
        "load": "load loading loaded last belastung charge belasting carga carico obciazenie belastning нагрузка 载荷 负载",
        "burden": "auflast topplast bovenbelasting bovenlast sovraccarico sobrecarga nacisk 承重 承压",
        "capacity": "capacity tragfahigkeit traglast belastbarkeit draagvermogen portata nosnosc barighet",
        "most": "max maximum maximal maximale maximales maximaler maximaal maxi most limit limite maximo maxima massimo massima maks maksymalna maksymalne maksymalny макс максимум максимальная максимальное 最大 最多 极限 限制",
        "layers": "layers layer tiers tier levels lagen ebenen couches niveaux capas niveles alturas camadas niveis strati livelli warstw warstwy lager ярусов ярусы слоев 层数 层",
        "factor": "factor faktor facteur fattore coefficient",
        "count": "number nr num count qty quantity anzahl nombre nb aantal numero liczba ilosc antal количество колво число",
        "high": "high hoch hoog",
        "per": "per pro par por each",
        "group": "group class code category gruppe klasse groupe classe grupo",
        "measure": "height n kn dan newton m2 cm2 ft2 sq sqm sqft psi psf kpa",
        "": "double of in au a al en op na pa на em di du le el goods cartons boxes pieces pcs units 放",
    }
)

# The letter that stands for a measure in a formula, as in "Masse m [t]".
SYMBOLS = {"weight": "mgwp", "length": "la", "width": "bwl", "height": "h", "quantity": "n"}

# Chinese has no spaces, so its known words are cut out, the longest first.
_HAN = "[\u4e00-\u9fff]"
_HAN_WORDS = re.compile(
    "|".join(
        sorted(
            (
                w
                for w in (*MEANINGS, *PICKUPS, *UNITS, *OTHER_FIGURES)
                if re.fullmatch(f"{_HAN}{{2,}}", w)
            ),
            key=lambda word: (-len(word), word),
        )
    )
)
_HAN_SPELT_OUT = {"总(?=[毛净重数件])": " 总计 ", "单(?=[毛净重])": " 单件 ", r"\b重\b": "重量"}


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text[:200]))
    text = unicodedata.normalize("NFKD", text.casefold().replace("ł", "l"))
    text = text.replace("(s)", "s")
    text = "".join(char for char in text if not unicodedata.combining(char))
    text = re.sub(
        r"\b([lwbhd])x([lwbhd])(?:x([lwbhd]))?(?![a-z])", r"\1 \2 \3", text.replace("_", " ")
    )
    text = _COMPOUND.sub(r"\1 ", text.replace("#", " no ").replace('"', " in ").replace("/", " / "))
    if re.search(_HAN, text):
        text = re.sub(f"{_HAN}+", r" \g<0> ", text)
        for written, meant in _HAN_SPELT_OUT.items():
            text = re.sub(written, meant, text)
        text = _HAN_WORDS.sub(r" \g<0> ", text)
    text = " ".join(re.findall(r"\w+|/", text))
    for written, meant in _SPELT_OUT.items():
        text = re.sub(rf"\b{written}\b", meant, text)
    return tuple(text.split())
