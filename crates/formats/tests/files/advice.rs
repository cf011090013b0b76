//! Tables as people have them: each is read as meant, or its message has advice that works.

use pmedian_formats::{Error, Inputs, ReadOptions, StudyFiles, read_study};

use crate::distances::{input, matrix};
use crate::make::xlsx;
use crate::{assert_refused, defaults};

const INF: f64 = f64::INFINITY;
const TOWNS: &str = "name,demand\nAsh,20\nElm,3\nOak,100\nYew,7";
const PLOTS: &str = "name,rent\nNorth,10\nSouth,20";
const WIDE: &str = "town,North,South\nAsh,11,14.5\nElm,12,15\nOak,13,16\nYew,17,18";
const TABLE: [[f64; 4]; 2] = [[11.0, 12.0, 13.0, 17.0], [14.5, 15.0, 16.0, 18.0]];
const SQUARE: [[f64; 4]; 4] =
    [[0.0, 5.0, 6.0, 7.0], [5.0, 0.0, 8.0, 9.0], [6.0, 8.0, 0.0, 4.0], [7.0, 9.0, 4.0, 0.0]];
const NAMES: [&str; 4] = ["Ash", "Elm", "Oak", "Yew"];

fn inputs(towns: &str, plots: Option<&str>, table: &str) -> Inputs {
    let mut inputs = Inputs::new(input(towns, "towns")).with_distances(input(table, "table"));
    inputs.candidates = plots.map(|plots| input(plots, "plots"));
    inputs
}

fn warnings(files: &StudyFiles) -> Vec<String> {
    files.notes().filter(|note| note.is_warning()).map(ToString::to_string).collect()
}

/// Sets the first of these options as a message spells it, and those right after it.
fn obey(message: &str, option: &str, options: &mut ReadOptions) {
    let advice = &message[message.find(&format!("<{option} ")).expect(message)..];
    for flag in advice.split("> ").take_while(|flag| flag.starts_with('<')) {
        let (name, value) = flag[1..].split('>').next().unwrap().split_once(' ').unwrap();
        let value = value.trim_matches('"').to_owned();
        match name {
            "weight" => options.weight = Some(value),
            "key" => options.key = Some(value),
            "weights-sheet" => options.weights_sheet = Some(value),
            "site-table-sheet" => options.site_table_sheet = Some(value),
            "site-table-where" => options.site_table_filters.push(value.parse().unwrap()),
            "where" => options.filters.push(value.parse().unwrap()),
            "distances-where" => options.distance_filters.push(value.parse().unwrap()),
            "no-route" => options.no_route.push(value),
            "symmetric" => options.symmetric = true,
            "sites-down" => options.sites_down = true,
            "unweighted" => options.unweighted = true,
            "distance-columns" => {
                let columns: Vec<_> = value.split(',').map(String::from).collect();
                options.distance_columns = columns.try_into().ok();
            }
            _ => panic!("{message}"),
        }
    }
}

fn marked(name: &str, value: Option<&str>) -> String {
    match value {
        Some("SITE,POINT,DISTANCE") => String::new(),
        _ => format!("<{name} {}>", value.unwrap_or("")),
    }
}

/// Follows the advice of the refusal or of the warnings, which must leave nothing to warn of.
#[track_caller]
fn follow(inputs: &Inputs, option: &str) -> StudyFiles {
    let message = match read_study(inputs, &defaults()) {
        Ok(files) => files.notes().filter(|n| n.is_warning()).map(|n| n.spelled(marked)).collect(),
        Err(error) => error.spelled(marked),
    };
    // Of two values for the weight, the sum comes last.
    let message = message.rsplit("to sum them").next().unwrap();
    let mut options = defaults();
    obey(message, option, &mut options);
    let files = read_study(inputs, &options).unwrap();
    assert_eq!(warnings(&files), [""; 0]);
    files
}

#[track_caller]
fn read_warned(inputs: &Inputs, phrase: &str) -> Vec<Vec<f64>> {
    let files = read_study(inputs, &defaults()).unwrap();
    match &warnings(&files)[..] {
        [] if phrase.is_empty() => {}
        [only] if !phrase.is_empty() && only.contains(phrase) => {}
        all => panic!("{all:?} in place of {phrase:?}"),
    }
    matrix(&files)
}

/// A long table of `TABLE`, whose rows are as `row` writes them from the site, point and distance.
fn long(header: &str, row: impl Fn(&str, &str, f64) -> String) -> String {
    let mut text = header.to_owned();
    for (site, distances) in ["North", "South"].iter().zip(TABLE) {
        NAMES
            .iter()
            .zip(distances)
            .for_each(|(to, km)| text += &format!("\n{}", row(site, to, km)));
    }
    text
}

fn square(corner: &str, cell: impl Fn(usize, usize) -> String) -> String {
    let row = |a: usize| (0..4).fold(NAMES[a].into(), |row: String, b| row + "," + &cell(a, b));
    (0..4).fold(format!("{corner},{}", NAMES.join(",")), |text, a| text + "\n" + &row(a))
}

fn pairs(is_given: impl Fn(usize, usize) -> bool) -> String {
    let all = (0..16).map(|at| (at / 4, at % 4)).filter(|&(a, b)| is_given(a, b));
    all.fold("from,to,km".into(), |text, (a, b)| {
        format!("{text}\n{},{},{}", NAMES[a], NAMES[b], SQUARE[a][b])
    })
}

#[test]
fn what_leaves_no_doubt_is_read_with_no_warning() {
    let router = "origin_id,destination_id,entry_cost,network_cost,exit_cost,total_cost";
    let tables = [
        WIDE.replace("town,", "").replace(',', " "),
        "town,North,South,demand\nAsh,11,14.5,20\nElm,12,15,3\nOak,13,16,100\nYew,17,18,7".into(),
        "town,North,South,Zzz\nAsh,11,14.5,20\nElm,12,15,3\nOak,13,16,100\nYew,17,18,7".into(),
        ",Ash,Elm,Oak,Yew,Supply\nNorth,11,12,13,17,90\nSouth,14.5,15,16,18,80\nDemand,20,3,100,7,"
            .into(),
        long(router, |site, to, km| format!("{to},{site},0.25,{},0.5,{km}", km - 0.75)),
    ];
    let summed = long("site,to,km", |site, to, km| format!("{site},{to},{km}")) + "\nTotal,,116.5";
    for table in tables.into_iter().chain([summed]) {
        for plots in [Some(PLOTS), None] {
            assert_eq!(read_warned(&inputs(TOWNS, plots, &table), ""), TABLE, "{table}");
        }
    }
    let towns = "Customer ID,Customer Name,demand\nAsh,a,1\nElm,b,1\nOak,c,1\nYew,d,1";
    let plots = "Name,Code\nn,North\ns,South";
    assert_eq!(read_warned(&inputs(towns, Some(plots), WIDE), ""), TABLE);

    let compass = inputs(TOWNS, Some("name\nNorth\nSouth"), WIDE);
    assert_eq!(read_warned(&compass, ""), TABLE);

    // Letters name the rows and the columns, and none is a coordinate or a weight.
    let own = ",W,X,Y\nW,0,2,3\nX,2,0,4\nY,3,4,0";
    let expected = [[0.0, 2.0, 3.0], [2.0, 0.0, 4.0], [3.0, 4.0, 0.0]];
    for own in [own.into(), own.replace('W', "7").replace('X', "8").replace('Y', "9")] {
        assert_eq!(read_warned(&inputs(&own, None, &own), ""), expected);
    }
}

#[test]
fn a_table_with_no_ids_follows_the_files_and_positions_can_confirm_that() {
    let bare = "11,14.5\n12,15\n13,16\n17,18";
    let tables = [
        bare.into(),
        format!("North,South\n{bare}"),
        WIDE.replace("town,North,South\n", ""),
        "11,12,13,17\n14.5,15,16,18".into(),
        ",0,1\n0,11,14.5\n1,12,15\n2,13,16\n3,17,18".into(),
    ];
    for table in &tables {
        assert_eq!(
            read_warned(&inputs(TOWNS, Some(PLOTS), table), "in their order"),
            TABLE,
            "{table}"
        );
    }
    let (towns, table) = ("x,y\n0,0\n1,0\n5,0\n9,0", "0,9\n1,8\n5,4\n9,0");
    read_warned(&inputs(towns, Some("x,y\n0,0\n9,0"), table), "");
    read_warned(&inputs(towns, Some("x,y\n9,0\n0,0"), table), "in their order");

    // A filter leaves each row the number that it has in its file.
    let options = defaults().with_filter("x!=1".parse().unwrap());
    let numbered = "id,S\n1,10\n2,20\n3,30\n4,40";
    let files = read_study(&inputs(towns, None, numbered), &options).unwrap();
    assert_eq!(matrix(&files), [[10.0, 30.0, 40.0]]);
}

#[test]
fn a_square_table_runs_as_its_corner_or_a_flag_says() {
    let uneven =
        |corner| square(corner, |a, b| (SQUARE[a][b] * if a < b { 2.0 } else { 1.0 }).to_string());
    let first = |corner, phrase| read_warned(&inputs(TOWNS, None, &uneven(corner)), phrase)[0][1];
    for corner in ["Plant / Market", "Depot", "\\ Customer"] {
        assert_eq!(first(corner, ""), 10.0, "{corner}");
    }
    assert_eq!(first("Customer / Warehouse", ""), 5.0);
    assert_eq!(first("km", "not symmetric"), 5.0);
    assert_eq!(matrix(&follow(&inputs(TOWNS, None, &uneven("")), "sites-down"))[0][1], 10.0);
    let even = square("", |a, b| SQUARE[a][b].to_string());
    assert_eq!(read_warned(&inputs(TOWNS, None, &even), ""), SQUARE);
}

#[test]
fn a_triangle_holds_both_ways_and_a_place_is_at_0_from_itself() {
    let triangle = |filler: &'static str, side: fn(&usize, &usize) -> bool| {
        square("", move |a, b| if side(&a, &b) { SQUARE[a][b].to_string() } else { filler.into() })
    };
    let ragged =
        triangle("", usize::ge).replace(",,,\n", "\n").replace(",,\n", "\n").replace(",\n", "\n");
    let tables = [
        pairs(|a, b| a < b),
        pairs(|a, b| a <= b),
        triangle("0", usize::lt),
        triangle("", usize::ge),
        ragged,
    ];
    for table in tables {
        let all = inputs(TOWNS, None, &table);
        assert_eq!(matrix(&read_study(&all, &defaults()).unwrap()), SQUARE, "{table}");
        assert_eq!(matrix(&follow(&all, "symmetric")), SQUARE, "{table}");
        let two = inputs(TOWNS, Some("name\nYew\nElm"), &table);
        assert_eq!(matrix(&follow(&two, "symmetric")), [SQUARE[3], SQUARE[1]], "{table}");
    }
    let chain = matrix(&follow(&inputs(TOWNS, None, &pairs(|a, b| a + 1 == b)), "symmetric"));
    assert_eq!(chain[1], [5.0, 0.0, 8.0, INF]);
    for table in [pairs(|a, b| a != b), triangle("-", usize::ne)] {
        assert_eq!(read_warned(&inputs(TOWNS, None, &table), "to itself"), SQUARE);
    }
    let one_way = triangle("inf", usize::le);
    assert_eq!(read_warned(&inputs(TOWNS, None, &one_way), "")[0], [0.0, INF, INF, INF]);
}

#[test]
fn any_mark_for_no_route_is_named_with_the_flag_that_settles_it() {
    for mark in ["2147483647", "9999", "1e9", "1.7e308", "-1", "", "NA", "closed", "0"] {
        let is_barred = |site: &str, to: &str| site == "South" && ["Ash", "Yew"].contains(&to);
        let cell = |site: &str, to: &str, km: f64| {
            if is_barred(site, to) { mark.into() } else { km.to_string() }
        };
        let table =
            long("site,to,km", |site, to, km| format!("{site},{to},{}", cell(site, to, km)));
        let files = follow(&inputs(TOWNS, None, &table), "no-route");
        assert_eq!(matrix(&files), [TABLE[0], [INF, 15.0, 16.0, INF]], "{mark}");
    }
    let covered = "id,1,2\n1,0,1\n2,1,1\n3,1,1";
    let files = follow(&inputs("id\n1\n2\n3", None, covered), "no-route");
    assert_eq!(matrix(&files), [[INF, 1.0, 1.0], [1.0; 3]]);
    read_warned(&inputs(TOWNS, None, &long("site,to,km", |a, b, _| format!("{a},{b},0"))), "are 0");
}

#[test]
fn a_second_measure_or_mode_is_named_with_the_flag_that_chooses_it() {
    let two =
        long("site,town,haulage,minutes", |site, to, km| format!("{site},{to},{km},{}", 40.0 - km));
    assert_eq!(matrix(&follow(&inputs(TOWNS, None, &two), "distance-columns")), TABLE);
    let unclear = two.replace("haulage", "km");
    assert_eq!(matrix(&follow(&inputs(TOWNS, None, &unclear), "distance-columns")), TABLE);
    let product = defaults().with_distance_columns(["site", "town", "2*km + minutes + -40"]);
    assert_eq!(matrix(&read_study(&inputs(TOWNS, None, &unclear), &product).unwrap()), TABLE);

    let modes = long("from,to,mode,time", |a, b, km| {
        format!("{a},{b},car,{km}\n{a},{b},foot,{}", 9.0 * km)
    });
    let years = "town,year,North,South\nAsh,2023,11,14.5\nElm,2023,12,15\nOak,2023,13,16\nYew,2023,17,18\n\
        Ash,2024,1,1\nElm,2024,1,1\nOak,2024,1,1\nYew,2024,1,1";
    for table in [&modes, years] {
        assert_eq!(matrix(&follow(&inputs(TOWNS, None, table), "distances-where")), TABLE);
    }
}

#[test]
fn costs_for_a_whole_customer_are_not_weighted_in_silence() {
    let named = long("site,to,total annual cost", |a, b, km| format!("{a},{b},{km}"));
    let towns = "name,demand\nA,10\nB,200\nC,35\nD,900\nE,4\nF,60";
    let grown = "to,N,S\nA,110,150\nB,2600,2000\nC,400,300\nD,9000,14000\nE,50,35\nF,700,900";
    for inputs in [inputs(TOWNS, None, &named), inputs(towns, None, grown)] {
        assert!(follow(&inputs, "unweighted").file.demand.weights().iter().all(|&own| own == 1.0));
    }
}

#[test]
fn a_mistyped_site_gets_a_warning_with_or_without_a_file_of_sites() {
    let table = long("site,to,km", |a, b, km| format!("{a},{b},{km}"));
    for slip in ["Nroth", "north", "N1"] {
        for plots in [Some(PLOTS), None] {
            let table = table.replace("North,Elm", &format!("{slip},Elm"));
            read_warned(&inputs(TOWNS, plots, &table), "may be a slip for \"North\"");
        }
    }
}

#[test]
fn rows_share_the_distances_of_their_id_and_several_tables_are_one() {
    let lines = "name,product,demand\nAsh,a,1\nAsh,b,2\nElm,a,3\nOak,a,4\nYew,b,5\nElm,b,6";
    let read = read_warned(&inputs(lines, None, WIDE), "");
    assert_eq!(read[0], [11.0, 11.0, 12.0, 13.0, 17.0, 12.0]);
    let own = long("site,customer,km,demand", |a, b, km| format!("{a},{b},{km},{}", b.len()));
    let options = defaults().with_name("customer");
    let error = read_study(&inputs(&own, None, &own), &options).unwrap_err();
    let mut options = options;
    obey(&error.spelled(marked), "where", &mut options);
    assert_eq!(matrix(&read_study(&inputs(&own, None, &own), &options).unwrap()), TABLE);

    let mut both = inputs(TOWNS, None, "town,South\nAsh,14.5\nElm,15\nOak,16\nYew,18")
        .with_fixed(input("name\nNorth", "fixed"));
    both.add_distances(input(
        "from,to,km\nNorth,Ash,11\nNorth,Elm,12\nNorth,Oak,13\nNorth,Yew,17",
        "more",
    ));
    assert_eq!(read_warned(&both, ""), TABLE);
    both.add_distances(input(WIDE.replace("13", "31"), "third"));
    assert_refused(read_study(&both, &defaults()), &["third, row 4", "as 13 in row 4 of \"more\""]);
}

#[test]
fn the_advice_on_weights_gives_the_sum() {
    let products = "x,y,Flour demand kg,Sugar demand kg,Salt of the sea (demand in kg) demand\n0,0,1,2,4\n5,5,8,16,32";
    let towns = "id|x|y\nA|0|0\nB|5|5";
    let book = xlsx(&[
        ("Towns", towns),
        ("Customers", "Customers\nA\nB"),
        ("Orders", "id|boxes\nA|3\nB|56\nA|4"),
    ]);
    for (file, option) in [(products.as_bytes(), "weight"), (&book, "weights-sheet")] {
        let files = follow(&Inputs::new(input(file, "towns")), option);
        assert_eq!(files.file.demand.weights(), [7.0, 56.0]);
    }
}

#[test]
fn a_table_of_the_sites_is_joined_by_whatever_ids_it_shares() {
    let rents = |inputs: &Inputs, options: &ReadOptions| -> Result<Vec<f64>, Error> {
        read_study(inputs, options)?.candidates.unwrap().rows.numbers("area*rent", "opening-cost")
    };
    let plots = "name,code,x,y,area\nNorth,7,0,0,2\nSouth,8,1,1,3";
    let plain = Inputs::new(input("x,y\n0,0", "towns")).with_candidates(input(plots, "plots"));
    let with = |table: &str| plain.clone().with_site_table(input(table, "rents"));
    for table in [
        "site,rent\nSouth,20\nWest,1\nNorth,10",
        "rent;code\n20,0;8\n10,0;7",
        ",Values\nsite,rent\nSouth,20\nNorth,10",
    ] {
        assert_eq!(rents(&with(table), &defaults()).unwrap(), [20.0, 60.0]);
    }
    assert_refused(
        rents(&with("site,rent\nsouth,20\nNorth,10"), &defaults()),
        &["rents", "\"South\"", "letter case"],
    );
    assert_refused(
        rents(&with("site,rent\nSouth,?\nNorth,10"), &defaults()),
        &["rents, row 2, column \"rent\""],
    );

    let years = with("site,year,rent\nSouth,1,20\nNorth,1,10\nSouth,2,21\nNorth,2,11");
    let sheets = [
        ("Towns", "x|y\n0|0"),
        ("Plots", &plots.replace(',', "|")),
        ("Rents", "site|Rent\nSouth|20\nNorth|10"),
    ];
    let book = Inputs::new(input(xlsx(&sheets), "book"));
    let cases = [
        (years, defaults(), "site-table-where"),
        (book, defaults().with_candidates_sheet("Plots"), "site-table-sheet"),
    ];
    for (inputs, mut options, option) in cases {
        obey(&rents(&inputs, &options).unwrap_err().spelled(marked), option, &mut options);
        assert_eq!(rents(&inputs, &options).unwrap(), [20.0, 60.0]);
    }
}

#[test]
fn the_sites_have_columns_and_a_system_of_their_own() {
    let first = |towns: &str, plots: &str, options: &ReadOptions| {
        let inputs = Inputs::new(input(towns, "towns")).with_candidates(input(plots, "plots"));
        read_study(&inputs, options).map(|files| files.candidates.unwrap().points[0])
    };
    // The central meridian of UTM zone 32 is 9° east, at 500 km.
    let (degrees, metres) = ("lon,lat\n9,0", "lon,lat\n500000,0");
    assert_refused(first(degrees, "a,b\n9,0", &defaults()), &["--site-lon and --site-lat"]);
    assert_refused(first(degrees, metres, &defaults()), &["--site-crs, and --site-x and --site-y"]);
    let mut options = defaults();
    (options.site_x, options.site_y) = (Some("lon".into()), Some("lat".into()));
    options.site_crs = "EPSG:32632".parse().ok();
    crate::assert_near(first(degrees, metres, &options).unwrap(), [9.0, 0.0], 1e-9);
    assert_refused(first(degrees, "x,y\n500000,0", &options), &["no column \"lon\" for --site-x"]);
    let projected = crate::in_crs("EPSG:32632").with_x("lon").with_y("lat");
    crate::assert_near(first(metres, degrees, &projected).unwrap(), [500_000.0, 0.0], 1e-3);
}
