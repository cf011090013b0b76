//! Tables of distances, and the sites' files beside them.

use pmedian_formats::{Error, Filter, Input, Inputs, ReadOptions, StudyFiles, read_study};
use pmedian_geom::seeded_rng;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use crate::make::xlsx;
use crate::{assert_noticed, assert_refused, defaults, warnings};

const TOWNS: &str = "name,demand\nAsh,2\nElm,3\nOak,1";
const PLOTS: &str = "name,rent\nNorth,10\nSouth,20";
const LONG: &str =
    "from,to,km\nNorth,Ash,1\nNorth,Elm,2\nNorth,Oak,3\nSouth,Ash,4\nSouth,Elm,5\nSouth,Oak,6.5";
const TABLE: [[f64; 3]; 2] = [[1.0, 2.0, 3.0], [4.0, 5.0, 6.5]];

pub(crate) fn input(bytes: impl AsRef<[u8]>, name: &str) -> Input {
    Input::bytes(bytes.as_ref().into(), name)
}

fn study(
    towns: &str,
    plots: Option<&str>,
    table: &str,
    options: &ReadOptions,
) -> Result<StudyFiles, Error> {
    let mut inputs = Inputs::new(input(towns, "towns")).with_distances(input(table, "table"));
    inputs.candidates = plots.map(|plots| input(plots, "plots"));
    read_study(&inputs, options)
}

fn usual(table: &str) -> Result<StudyFiles, Error> {
    study(TOWNS, Some(PLOTS), table, &defaults())
}

/// The distances from each site.
pub(crate) fn matrix(files: &StudyFiles) -> Vec<Vec<f64>> {
    let table = files.distances.as_ref().unwrap();
    let rows = || 0..table.points();
    table.columns().iter().map(|column| rows().map(|row| column.distance(row)).collect()).collect()
}

#[test]
fn every_layout_gives_the_same_table() {
    let layouts = [
        LONG.to_owned(),
        LONG.replace("from,to,km", "a,b,c"),
        LONG.replace("from,to,km\n", ""),
        LONG.replace("from,to,km", "Routes of May\n\nfrom,to,km").replace(',', ";").replace('.', ","),
        "distance,town,plot,people\n1,Ash,North,9\n4,Ash,South,9\n2,Elm,North,8\n5,Elm,South,8\n3,Oak,North,7\n6.5,Oak,South,7".into(),
        ",North,South\nOak,3,6.5\nAsh,1,4\nElm,2,5".into(),
        "name,demand,North,South\nOak,1,3,6.5\nAsh,2,1,4\nElm,3,2,5".into(),
        "plot,Ash,Elm,Oak\nNorth,1,2,3\nSouth,4,5,6.5".into(),
        ",town,North,South\n0,Oak,3,6.5\n1,Ash,1,4\n2,Elm,2,5".into(),
        "North,town,South,Remarks\n3,Oak,6.5,checked\n1,Ash,4,\n2,Elm,5,new".into(),
        "town,North,South,Min,Total\nOak,3,6.5,3,9.5\nAsh,1,4,1,5\nElm,2,5,2,7".into(),
        format!("Route,Route,Values\n{LONG}"),
    ];
    for table in layouts {
        for plots in [Some(PLOTS), None] {
            let files = study(TOWNS, plots, &table, &defaults())
                .unwrap_or_else(|error| panic!("{table}: {error}"));
            assert_eq!(matrix(&files), TABLE, "{table}");
            assert_eq!(files.candidates.as_ref().unwrap().rows.name(1).unwrap(), "South");
            assert_eq!(warnings(&files.file), [""; 0], "{table}");
            assert!(!files.file.rows.has_positions());
        }
    }
}

#[test]
fn an_accent_matches_whether_or_not_it_is_joined_to_its_letter() {
    let (towns, table) = (TOWNS.replace("Elm", "Köln"), LONG.replace("Elm", "Ko\u{308}ln"));
    assert_eq!(matrix(&study(&towns, None, &table, &defaults()).unwrap()), TABLE);
}

#[test]
fn seeded_tables_are_read_as_written_whatever_their_ids() {
    for round in 0..1500 {
        let mut rng = seeded_rng(20, &[round]);
        let (points, sites) = (rng.random_range(2..9), rng.random_range(2..7));
        let [point, site] =
            *[["p", "s"], ["", ""], ["n", "n"], ["0", "s "]].choose(&mut rng).unwrap();
        let (share, is_wide, has_sites) =
            (*[1.0, 0.4].choose(&mut rng).unwrap(), rng.random(), rng.random());
        let mut distance = |s: usize, p: usize| {
            let is_given = s == p % sites || p == s % points || rng.random_bool(share);
            if is_given { f64::from(rng.random_range(0..12)) } else { f64::INFINITY }
        };
        let expected: Vec<Vec<f64>> =
            (0..sites).map(|s| (0..points).map(|p| distance(s, p)).collect()).collect();
        let ids = |prefix: &str, count: usize| {
            (1..=count).map(|id| format!("{prefix}{id}")).collect::<Vec<_>>()
        };
        let (point_ids, site_ids) = (ids(point, points), ids(site, sites));

        let mut lines = Vec::new();
        for (p, id) in point_ids.iter().enumerate() {
            let cells = site_ids.iter().zip(&expected).map(|(site, from)| (site, from[p]));
            if is_wide {
                lines.push(
                    cells.fold(id.clone(), |line, (_, distance)| format!("{line},{distance}")),
                );
            } else {
                let cells = cells.filter(|(_, distance)| distance.is_finite());
                lines.extend(cells.map(|(site, distance)| format!("{site},{id},{distance}")));
            }
        }
        lines.shuffle(&mut rng);
        // Three columns of small numbers with no word above them could be either layout.
        let headers =
            &["a,b,c", "site,point,distance", "i,j,cost"][usize::from(point.is_empty())..];
        let header = if is_wide {
            format!("id,{}", site_ids.join(","))
        } else {
            (*headers.choose(&mut rng).unwrap()).into()
        };
        let table = format!("{header}\n{}", lines.join("\n"));
        let [towns, plots] =
            [point_ids, site_ids.clone()].map(|ids| format!("id\n{}", ids.join("\n")));
        let files = study(&towns, Some(&*plots).filter(|_| has_sites), &table, &defaults());
        let files = files.unwrap_or_else(|error| panic!("{round} {has_sites}\n{table}\n{error}"));
        let (read, names) = (matrix(&files), &files.candidates.as_ref().unwrap().rows);
        assert_eq!(read.len(), sites, "{round} {has_sites}\n{table}");
        for (index, from) in read.iter().enumerate() {
            let site = site_ids.iter().position(|id| *id == names.name(index).unwrap());
            assert_eq!(
                Some(from),
                site.map(|site| &expected[site]),
                "{round} {has_sites}\n{table}"
            );
        }
    }
}

#[test]
fn the_first_id_is_the_site_among_shared_ids_unless_the_columns_are_given() {
    let (towns, table) = ("name\nA\nB", "u,v,d\nA,A,0\nA,B,1\nB,A,2\nB,B,0");
    assert_eq!(matrix(&study(towns, Some("name\nB"), table, &defaults()).unwrap()), [[2.0, 0.0]]);
    let given = defaults().with_distance_columns(["v", "1", "d"]);
    assert_eq!(matrix(&study(towns, Some("name\nB"), table, &given).unwrap()), [[1.0, 0.0]]);
    let two = "from,to,km,minutes\nA,A,0,0\nA,B,1,2";
    assert_refused(
        study(towns, None, two, &defaults()),
        &["--distance-columns SITE,POINT,DISTANCE"],
    );
}

#[test]
fn fixed_sites_come_first_and_may_be_candidates_too() {
    let inputs = Inputs::new(input(TOWNS, "towns"))
        .with_distances(input(LONG, "table"))
        .with_fixed(input("name\nSouth", "fixed"));
    assert_eq!(matrix(&read_study(&inputs, &defaults()).unwrap()), [TABLE[1], TABLE[0]]);
    let both = read_study(&inputs.with_candidates(input(PLOTS, "plots")), &defaults());
    assert_eq!(matrix(&both.unwrap()), [TABLE[1], TABLE[0], TABLE[1]]);
}

#[test]
fn a_bad_table_gets_its_cause_and_remedy() {
    let cases: [(&str, &str, &[&str]); 9] = [
        ("Elm,2", "Elm,-2", &["table, row 3, column \"km\"", "negative"]),
        ("Elm,2", "Elm,2,5", &["row 3", "4 cells", "--skip-bad-rows"]),
        ("Elm,2", "Elm,far", &["row 3", "\"far\" is not a finite number"]),
        ("6.5", "6.5\nNorth,Ash,9", &["row 8", "twice", "as 9 here and as 1 in row 2"]),
        ("Oak,6.5", "O", &["row 7", "cut short"]),
        ("Oak", "oak", &["1 of the 3 points", "\"Oak\"", "\"oak\"", "letter case"]),
        ("South", "Sud", &["sites", "\"South\"", "\"Sud\"", "--site-name"]),
        ("th,", "th 1,", &["sites", "\"North\"", "\"North 1\""]),
        ("Oak,", "Oak,inf\nx,y,", &["1 of the 3 points", "\"Oak\""]),
    ];
    for (from, to, phrases) in cases {
        assert_refused(usual(&LONG.replace(from, to)), phrases);
    }
    let codes = "id,name\n01067,Ash\n02139,Elm";
    let table = "from,to,km\nS,1067,1\nS,2139,2";
    assert_refused(
        study(codes, None, table, &defaults().with_name("id")),
        &["\"01067\" and \"1067\"", "leading zero"],
    );
    let by_id = study(codes, None, &table.replace("S,", "S,0"), &defaults());
    assert_eq!(matrix(&by_id.unwrap()), [[1.0, 2.0]]);
    assert_refused(
        study("name,x,y\nAsh,0,0\nElm,1,1\nAsh,2,2", None, LONG, &defaults()),
        &["towns, row 4", "also the id of row 2"],
    );

    let many: String = (0..9).map(|point| format!("\nA,{point},1")).collect();
    let towns = "id\n0\n1\n2\n3\n4\n5\n6\n7\n8";
    for twice in ["B,1,2\nB,1,3", "B,1,inf\nB,1,3"] {
        assert_refused(
            study(towns, None, &format!("from,to,km{many}\n{twice}"), &defaults()),
            &["twice"],
        );
    }
}

#[test]
fn what_a_table_lacks_or_has_too_much_is_told() {
    let cases = [
        (LONG.replace("\nSouth,Oak,6.5", ""), "may be cut short"),
        (format!("{LONG}\nSouth,Yew,1"), "\"Yew\""),
        (LONG[..LONG.find("\nSouth").unwrap()].into(), "serve no one: \"South\""),
        (
            ",North,South\nOak,3,\nAsh,1,4\nElm,2,5".into(),
            "a blank distance, as for \"South\" and \"Oak\"",
        ),
    ];
    for (table, phrase) in cases {
        assert_noticed(&warnings(&usual(&table).unwrap().file), phrase);
    }
    let skipping = defaults().with_skip_bad_rows(true);
    let files = study(TOWNS, None, &LONG.replace("Elm,2", "Elm,far"), &skipping).unwrap();
    assert_eq!(matrix(&files)[0], [1.0, f64::INFINITY, 3.0]);
    assert_eq!(matrix(&usual(&format!("{LONG}\nNorth,Ash,1")).unwrap()), TABLE);
}

#[test]
fn a_sheet_or_a_filter_alone_reads_the_demands_file() {
    let sheets = [TOWNS, PLOTS, LONG].map(|text| text.replace(',', "|"));
    let book = xlsx(&[("Towns", &sheets[0]), ("Plots", &sheets[1]), ("Km", &sheets[2])]);
    let options = defaults().with_candidates_sheet("Plots").with_distances_sheet("3");
    assert_eq!(matrix(&read_study(&Inputs::new(input(book, "book")), &options).unwrap()), TABLE);

    let kind = |value| Filter::equal("kind", value);
    let options = defaults()
        .with_filter(kind("town"))
        .with_fixed_filter(kind("depot"))
        .with_candidate_filter(kind("plot"));
    let files =
        read_study(&Inputs::new(input("x,y,kind\n1,2,town\n3,4,Depot\n5,6,plot", "all")), &options)
            .unwrap();
    let firsts = [
        files.file.demand.points(),
        files.fixed_points(),
        &files.candidates.as_ref().unwrap().points,
    ];
    assert_eq!(firsts.map(|points| (points.len(), points[0].x)), [(1, 1.0), (1, 3.0), (1, 5.0)]);
}

#[test]
fn columns_of_amounts_are_read_by_name() {
    let plots = "code;name;x;y;Rent (EUR);room;debt\nA;a;1,5;2;1.200 €;;-1\n\nB;b;3;4;900;5;0";
    let inputs = Inputs::new(input("x,y\n0,0", "towns")).with_candidates(input(plots, "plots"));
    let mut rows =
        read_study(&inputs, &defaults().with_site_name("code")).unwrap().candidates.unwrap().rows;
    assert_eq!(rows.numbers("rent", "opening-cost").unwrap(), [1200.0, 900.0]);
    assert_refused(
        rows.numbers("room", "capacity"),
        &["plots, row 2, column \"room\"", "empty", "--capacity"],
    );
    assert_refused(rows.numbers("debt", "capacity"), &["\"-1\" is out of range"]);
    assert_refused(rows.numbers("size", "capacity"), &["no column \"size\" for --capacity"]);
    rows.keep_only_names();
    assert_eq!((&*rows.name(1).unwrap(), &*rows.place(1)), ("B", "row 4"));
    assert_refused(read_study(&inputs, &defaults().with_site_name("plot")), &["--site-name"]);
}
