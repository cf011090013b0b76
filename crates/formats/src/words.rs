//! The words by which columns and rows are known, in the most used languages.
//!
//! Letter case, accents and punctuation do not count, so `_` joins the words of one term.

use std::collections::HashSet;
use std::sync::OnceLock;

use pmedian_tables::{is_accent, key};

/// Terms with spaces between them.
pub(crate) struct Words {
    list: &'static str,
    keys: OnceLock<HashSet<String>>,
}

impl Words {
    pub(crate) const fn new(list: &'static str) -> Self {
        Self { list, keys: OnceLock::new() }
    }

    fn keys(&self) -> &HashSet<String> {
        self.keys.get_or_init(|| self.list.split_whitespace().map(key).collect())
    }

    /// Whether the whole text is one of the terms.
    pub(crate) fn has(&self, text: &str) -> bool {
        self.keys().contains(&key(text))
    }

    /// Whether the text is one of the terms, or has one among its words.
    pub(crate) fn is_in(&self, text: &str) -> bool {
        // Chinese and Japanese put no spaces between words.
        let is_run_in = |term: &String| term.starts_with(is_unspaced) && text.contains(term);
        self.has(text)
            || split(text).iter().any(|word| self.keys().contains(word))
            || (text.contains(is_unspaced) && self.keys().iter().any(is_run_in))
    }
}

fn is_unspaced(letter: char) -> bool {
    ('\u{3040}'..='\u{9fff}').contains(&letter)
}

/// Whether a text names the longitude before the latitude, if it names both.
pub(crate) fn has_lon_first(text: &str) -> Option<bool> {
    let text = key(text);
    let first = |lists: [&Words; 3]| {
        lists.into_iter().flat_map(Words::keys).filter_map(|term| text.find(term)).min()
    };
    Some(first([&LON, &SURE_LON, &VAGUE_LON])? < first([&LAT, &SURE_LAT, &VAGUE_LAT])?)
}

/// The words of a text in lower case. A capital after a small letter starts one too.
pub(crate) fn split(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut after_lower = false;
    for letter in text.chars() {
        if after_lower && letter.is_uppercase() {
            spaced.push(' ');
        }
        after_lower = letter.is_lowercase();
        spaced.push(letter);
    }
    // The marks that join letters in the scripts of India are neither letters nor gaps.
    let is_gap = |letter: char| {
        !letter.is_alphanumeric()
            && !is_accent(letter)
            && !('\u{900}'..='\u{eff}').contains(&letter)
    };
    // The ordinal sign is often typed for the degree's.
    let spaced = spaced.replace('º', " ");
    spaced.split(is_gap).map(key).filter(|word| !word.is_empty()).collect()
}

// A role's names count alone or beside a qualifier. Its sure names count beside any word.
pub(crate) static X: Words =
    Words::new("x x_coord x_coordinate coord_x point_x east eastings rechtswert x坐标 x座標");
pub(crate) static Y: Words =
    Words::new("y y_coord y_coordinate coord_y point_y north northings hochwert y坐标 y座標");
pub(crate) static SURE_X: Words = Words::new("easting");
pub(crate) static SURE_Y: Words = Words::new("northing");
pub(crate) static LON: Words = Words::new(
    "long longitud longitudine längengrad laengengrad geografische_länge geographische_länge
     lengtegraad intptlon intptlong długość_geograficzna kinh_độ garis_bujur خط_الطول خط_طول
     طول_البلد طول_بلد طول_جغرافیایی zeměpisná_délka γεωγραφικό_μήκος",
);
pub(crate) static LAT: Words = Words::new(
    "latitud latitudine lattitude breitengrad geografische_breite geographische_breite breedtegraad
     intptlat szerokość_geograficzna vĩ_độ garis_lintang خط_العرض خط_عرض دائرة_العرض عرض_البلد
     عرض_بلد عرض_جغرافیایی zeměpisná_šířka γεωγραφικό_πλάτος",
);
pub(crate) static SURE_LON: Words = Words::new(
    "lon lng longitude 经度 經度 経度 东经 西经 東経 西経 경도 долгота довгота देशांतर देशान्तर रेखांश
     দ্রাঘিমাংশ দ্রাঘিমা bujur boylam ลองจิจูด longtitude logitude 동경 서경 రేఖాంశం தீர்க்கரேகை",
);
pub(crate) static SURE_LAT: Words = Words::new(
    "lat latitude 纬度 緯度 北纬 南纬 北緯 南緯 위도 широта अक्षांश অক্ষাংশ lintang enlem ละติจูด
     북위 남위 అక్షాంశం அட்சரேகை",
);
/// These are also the words for length and width, so they count only if nothing else does.
pub(crate) static VAGUE_LON: Words =
    Words::new("länge laenge lengte długość boylamı wlon elon الطول");
pub(crate) static VAGUE_LAT: Words = Words::new("breite breedte szerokość enlemi nlat slat العرض");
pub(crate) static WEIGHT: Words = Words::new(
    "weight weights w wt demand demands pop population volume quantity qty tonnage
     gewicht bedarf nachfrage menge einwohner bevölkerung poids demande quantité quantite
     peso demanda cantidad volumen población poblacion habitantes quantidade procura população
     populacao domanda quantità popolazione vraag inwoners popyt zapotrzebowanie ludność
     спрос потребность вес объём объем количество население talep ağırlık miktar nüfus
     permintaan bobot berat populasi penduduk jumlah_penduduk nhu_cầu dân_số
     需求 需求量 权重 權重 重量 数量 數量 人口 人口数 需要 需要量 重み 수요 수요량 가중치 인구
     मांग माँग भार वजन मात्रा जनसंख्या চাহিদা ওজন পরিমাণ জনসংখ্যা
     jahresbedarf bevoelkerung besoin попит poptávka ζήτηση efterfrågan miktarı населения 인구수
     ความต้องการ मागणी డిమాండ్ தேவை
     الطلب طلب الوزن وزن الكمية السكان عدد_السكان مانگ آبادی تقاضا جمعیت",
);
/// What may well be the demand, though no column is taken for it unasked.
pub(crate) static AMOUNT: Words = Words::new(
    "sales revenue turnover orders shipments deliveries pallets parcels cases tons tonnes amount load
     inhabitants residents households people persons customers patients students pupils visits trips
     einwohnerzahl umsatz absatz aufträge bestellungen sendungen paletten tonnen haushalte ventes
     commandes palettes habitants ménages ventas pedidos toneladas vendas ordini abitanti спроса
     продажи заказы жителей численность 销量 销售 订单 货量 运量 売上 出荷 注文 物量 판매량 물량",
);
/// What may stand beside a word for demand, as a year may too.
pub(crate) static MEASURE: Words = Words::new(
    "per year yr month week day unit ton pcs average avg mean forecast expected order number no 吨 件
     トン 年 jahr pro an año por ano год т jumlah численность حجم",
);
pub(crate) static NONE: Words = Words::new("");

/// Words that may stand beside a usual name without changing its meaning.
pub(crate) static QUALIFIERS: Words = Words::new(
    "coord coords coordinate coordinates koordinate coordenada point pos position centroid center
     centre geo gps utm wgs wgs84 deg degrees decimal dd rad radians in m km ft mi total annual yearly
     monthly weekly daily customer kg t lb lbs units anual annuelle sum of summe von somme suma soma
     somma de di сумма по полю 求和项 合計 norte sur sul oeste este nord sud ouest geogr",
);
/// Columns of numbers that are no amounts.
pub(crate) static NO_AMOUNT: Words = Words::new(
    "id fid gid uid objectid geoid fips code key no nr num index row node rank year month day date time
     z alt altitude elevation ele height accuracy zone phone x y facility distance share",
);

/// Names of a column that names the rows, the best first. A star stands for any start.
pub(crate) const LABELS: &str = "name label customername customer client sitename site storename \
    store depot nom nombre nome naam place location city town ort *name county address id \
    customerid node rowlabels kunde cliente nazwa nama имя название наименование 名称 名前 이름 नाम নাম \
    الاسم نام";

pub(crate) static POSITION: Words = Words::new(
    "geometry geom the_geom wkt shape position location coordinates coords lat_lon lat_long lat_lng
     lon_lat lng_lat geo_point geo_point_2d geolocation gps koordinaten coordonnées coordenadas координаты 坐标 座標",
);
pub(crate) static ADDRESS: Words = Words::new(
    "address street city town zip zipcode postcode postal plz postleitzahl adresse anschrift straße
     strasse ort stadt rue ville dirección direccion calle ciudad endereço cidade cep indirizzo adres
     адрес город alamat 地址 城市 住所 주소 पता ঠিকানা العنوان",
);

pub(crate) static EAST: Words = Words::new(
    "e east eastern ost osten östlich östliche est este leste timur bt doğu elon в вд восточная 东经 東経
     东 東 동 동경 पूर्व পূর্ব شرق شرقا",
);
pub(crate) static WEST: Words = Words::new(
    "w west western westlich westliche ouest oeste ovest barat bb batı wlon з зд западная 西经 西経
     西 서 서경 पश्चिम পশ্চিম غرب غربا",
);
pub(crate) static NORTH: Words = Words::new(
    "n north northern nord norden nördlich nördliche norte utara lu kuzey nlat с сш северная 北纬 北緯
     北 북 북위 उत्तर উত্তর شمال شمالا",
);
pub(crate) static SOUTH: Words = Words::new(
    "s south southern süd südlich südliche sud sur sul selatan ls güney slat ю юш южная 南纬 南緯
     南 남 남위 दक्षिण দক্ষিণ جنوب جنوبا",
);
/// Words of the languages in which `O` is east, and of those in which it is west.
pub(crate) static GERMANIC: Words = Words::new(
    "länge laenge längengrad breite breitengrad lengte lengtegraad koordinaten ort kunde bedarf menge
     nachfrage gewicht einwohner naam",
);
pub(crate) static ROMANCE: Words = Words::new(
    "longitud longitudine coordenadas coordonnées nombre nome nom cliente demanda demande peso poids
     población população",
);
pub(crate) static HEMISPHERE: Words =
    Words::new("hemisphere hemisferio hemi hem ns ew n_s e_w 南北 东西 東西 полушарие");
/// These mean a hemisphere only beside a word for longitude or latitude.
pub(crate) static DIRECTION: Words = Words::new("dir direction ref");
pub(crate) static NEGATIVE: Words = Words::new("negative neg negativ negativo négatif minus");
pub(crate) static DEGREES: Words = Words::new("d deg degree degrees grad grados graus degrés 度");
pub(crate) static MINUTES: Words = Words::new("m min mins minute minutes minuten minutos 分");
pub(crate) static SECONDS: Words =
    Words::new("s sec secs second seconds sekunden segundos secondes 秒");
pub(crate) static RADIANS: Words = Words::new("rad radian radians radianes bogenmaß 弧度");

pub(crate) static TOTAL: Words = Words::new(
    "total totals subtotal grand_total sum overall all totale totali subtotale totaal subtotaal
     eindtotaal totalt totaux total_général total_general total_geral somme somma suma soma summa summe
     zwischensumme gesamt gesamtsumme gesamtergebnis ergebnis insgesamt razem ogółem celkem összesen
     yhteensä toplam jumlah итог итого всего разом σύνολο 合计 总计 小计 汇总 合計 總計 小計 総計 集計
     합계 총계 소계 المجموع مجموع الإجمالي الاجمالي कुल योग মোট tổng รวม",
);
pub(crate) static AVERAGE: Words = Words::new(
    "average avg mean mittelwert durchschnitt moyenne promedio gemiddelde среднее 平均 平均值 평균",
);

pub(crate) static EXTREME: Words = Words::new("min minimum max maximum nearest closest");

/// What makes a weight a rate, which does not add up.
pub(crate) static DENSITY: Words = Words::new(
    "density dens dichte densité densidad densidade densità плотность 密度 밀도 الكثافة كثافة kepadatan",
);
/// These do so only after a word for `per`: an area alone, such as floor space, is a fair weight.
pub(crate) static AREA: Words =
    Words::new("km2 m2 mi2 км2 м2 sq sqkm sqmi square ha hectare acre capita 平方");
pub(crate) static PER: Words = Words::new("per pro par por je на 每");
pub(crate) static KIND: Words = Words::new(
    "type kind role category class typ art rolle kategorie rôle catégorie tipo rol categoría тип 类型 種別
     区分 유형 구분 jenis tür النوع نوع",
);
pub(crate) static FACILITY: Words = Words::new(
    "depot depots dépôt warehouse warehouses facility facilities supplier suppliers plant factory dc
     hub existing candidate distribution_center distribution_centre lager lieferant werk entrepôt
     fournisseur usine almacén depósito proveedor armazém склад поставщик 仓库 倉庫 vendor
     distribution distribución distribuição fulfillment fulfilment zentrallager magazzino gudang depo
     рц 配送中心 物流中心 物流センター 물류센터 창고 مستودع مخزن गोदाम",
);
/// Those words for a facility with which few other names start.
pub(crate) static DEPOT: Words =
    Words::new("depot dépôt warehouse dc lager entrepôt almacén armazém склад");
/// What may stand before one.
pub(crate) static MAIN: Words = Words::new("main central regional our");
pub(crate) static YES: Words = Words::new("1 true yes y x ja oui sí si sim да 是");
pub(crate) static CUSTOMER: Words =
    Words::new("customer customers client clients demand point kunde cliente клиент 客户 顧客");

pub(crate) static SITE: Words =
    Words::new("site facility warehouse depot candidate dc plant standort lager");
/// What heads the points of a table of distances.
pub(crate) static MARKET: Words = Words::new(
    "customer customers client clients demand point points market markets kunde kunden markt cliente
     clientes mercado marché клиент 客户 顧客",
);
/// What a table may have for each site, beside its distances.
pub(crate) static OF_SITE: Words = Words::new(
    "capacity capacities supply rent fixed_cost fixed_costs opening_cost setup_cost kapazität angebot
     fixkosten capacité offre capacidad oferta requirement requirements",
);
/// What tells apart several tables that stand in one.
pub(crate) static VARIANT: Words = Words::new(
    "year month week quarter period season scenario mode vehicle product jahr monat année año",
);
pub(crate) static COST: Words = Words::new(
    "cost costs charge charges freight spend kosten coût costo coste custo стоимость 成本 费用",
);
/// These make a cost that of all that is sent.
pub(crate) static YEARLY: Words = Words::new("annual yearly monthly weekly lane");
pub(crate) static NO_LIMIT: Words =
    Words::new("inf infinity unlimited no_limit unbegrenzt illimité");
pub(crate) static END_OF_TRIP: Words =
    Words::new("from to origin destination source target von nach");
pub(crate) static DISTANCE: Words = Words::new(
    "distance dist km kilometers kilometres mi miles meters metres length time duration min minutes
     seconds hours cost entfernung distanz fahrzeit durée distancia distância distanza расстояние 距离 距離",
);
