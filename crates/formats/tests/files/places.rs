//! Rows that have only a postcode or a town. The lists are made up, in the layouts of GeoNames.

use pmedian_formats::{DemandFile, Error, Input, Inputs, ReadOptions, read_study, write_rows};

use crate::make::zip;
use crate::{assert_noticed, assert_refused, defaults, values, warnings};

/// Each line is a country, a code, a town, a region, its code, a longitude and a latitude.
fn postcodes(lines: &str) -> Vec<u8> {
    let line = |line: &str| {
        let [country, code, town, region, short, lon, lat] =
            line.split('|').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        format!("{country}\t{code}\t{town}\t{region}\t{short}\t\t\t\t\t{lat}\t{lon}\t4\n")
    };
    lines.split("; ").map(line).collect::<String>().into()
}

/// Each line is a town, its other names, its kind, a country, a region, its people and a longitude.
fn towns(lines: &str) -> Vec<u8> {
    let line = |line: &str| {
        let [name, others, kind, country, region, people, lon] =
            line.split('|').collect::<Vec<_>>()[..]
        else {
            panic!("{line}")
        };
        format!(
            "7\t{name}\t{name}\t{others}\t45\t{lon}\tP\t{kind}\t{country}\t\t{region}\t\t\t\t{people}\t\t9\tUTC\t2020-01-01\n"
        )
    };
    lines.split("; ").map(line).collect::<String>().into()
}

fn europe() -> Vec<u8> {
    postcodes(
        "DE|01776|Aldorf|Sachsen|SN|13|50; DE|01776|Bedorf|Sachsen|SN|13.5|51; \
         DE|80331|Mühlstadt|Bayern|BY|11|48; DE|80333|Mühlstadt|Bayern|BY|11.125|48; \
         DE|11111|Neudorf|Bayern|BY|10|49; DE|22222|Neudorf|Hessen|HE|9|50; \
         DE|01234|Cedorf|Sachsen|SN|14|51; NL|1234|Dijk|Utrecht|09|5|52; \
         GB|E1|Eastby|England|ENG|-1|51; GB|E11|Leyby|England|ENG|-2|52; US|02134|Allby|Maine|ME|-71|42",
    )
}

fn place(rows: &str, lists: &[Vec<u8>], options: &ReadOptions) -> Result<DemandFile, Error> {
    let mut inputs = Inputs::new(Input::bytes(rows.into(), "rows"));
    inputs.places.extend(lists.iter().map(|list| Input::bytes(list.clone(), "list")));
    read_study(&inputs, options).map(|files| files.file)
}

#[track_caller]
fn longitudes(rows: &str, lists: &[Vec<u8>]) -> Vec<f64> {
    values(&place(rows, lists, &defaults()).unwrap()).iter().map(|row| row[0]).collect()
}

#[test]
fn a_code_is_at_the_mean_of_its_lines_and_the_rows_stay_as_they_were() {
    let list = zip(&[("readme.txt".into(), b"About".into()), ("DE.txt".into(), europe())]);
    let rows = "Shops\nShop;PLZ;Ort;Menge\nA;1776;;2\nB;80331;x;3\nC;99999;Bedorf;4\nSumme;;;9";
    let file = place(rows, &[list], &defaults()).unwrap();
    assert_eq!(values(&file), [[13.25, 50.5, 2.0], [11.0, 48.0, 3.0], [13.5, 51.0, 4.0]]);
    for phrase in [
        "1 row with a weight of 3 by postcode;",
        "of 2 by postcode with its leading zeros",
        "of 4 by town",
    ] {
        assert_noticed(&file.notices, phrase);
    }
    assert_eq!(warnings(&file), [""; 0]);
    let mut out = Vec::new();
    write_rows(&mut out, &file, &[0]).unwrap();
    assert_eq!(out, b"Shop,PLZ,Ort,Menge,lon,lat\nA,1776,,2,13.25,50.5\n");
}

#[test]
fn codes_are_known_however_they_are_spelt() {
    for (code, lon) in [
        ("D-01776", 13.25),
        ("1776.0", 13.25),
        ("1 776", 13.25),
        ("０１７７６", 13.25),
        ("01776 Aldorf", 13.25),
        ("01234", 14.0),
        ("1234 AB", 5.0),
        ("1234ab", 5.0),
        ("NL-1234", 5.0),
        ("e1 1aa", -1.0),
        ("E11AA", -1.0),
        ("E1 1", -1.0),
        ("E111AA", -2.0),
        ("02134-5678", -71.0),
        ("21345678", -71.0),
    ] {
        assert_eq!(longitudes(&format!("name,Zip Code\nA,{code}"), &[europe()]), [lon], "{code}");
    }
}

#[test]
fn namesakes_are_told_apart_or_refused() {
    let lists = [europe()];
    assert_refused(place("id,postcode\nA,1234", &lists, &defaults()), &["any of 2", "--country"]);
    let mut dutch = defaults();
    dutch.country = Some("nl".into());
    assert_eq!(values(&place("id,postcode\nA,1234", &lists, &dutch).unwrap())[0][0], 5.0);
    let rows = "postcode,city,country\n1234,,Deutschland\n1234,,NLD\n1234,Dijk,";
    assert_eq!(longitudes(rows, &lists), [14.0, 5.0, 5.0]);

    assert_refused(
        place("id,town\nA,Neudorf", &lists, &defaults()),
        &["any of 2", "Hessen", "region"],
    );
    let rows = "town,state\nNeudorf,Hessen\nNEUDORF,BY\n\"Neudorf, HE\",\nMuehlstadt,Sales south";
    assert_eq!(longitudes(rows, &lists), [9.0, 10.0, 9.0, 11.0625]);
    assert_refused(place("town,state\nAldorf,Hessen", &lists, &defaults()), &["another region"]);
    assert_refused(
        place("zip,country\n80331,France", &lists, &defaults()),
        &["nothing in the country \"FR\""],
    );
}

#[test]
fn a_citys_one_code_across_a_border_is_no_other_town() {
    let city = Vec::from_iter((1..6).map(|code| format!("DE|{code}|Hafen|Hafen|HH|10|53")));
    let list = postcodes(&format!("{}; DE|6|Hafen|Umland|SH|10.09375|53", city.join("; ")));
    assert_eq!(longitudes("id,town\nA,Hafen", &[list]), [10.015_625]);
}

#[test]
fn a_file_of_towns_has_other_names_and_no_town_wins_by_its_size() {
    let list = towns(
        "Bigton|Grossstadt,Littleby|PPLC|DE|02|900000|1; Bigton||PPL|DE|05|90|2; Littleby||PPL|DE|05|50|3; \
         Midton||PPL|DE|02|7000|4; Tiny|Midton|PPL|DE|02|10|5; Midton||PPLQ|DE|02|0|6",
    );
    let lists = [list, "DE.02\tBavaria\tBavaria\t7\nDE.05\tHesse\tHesse\t8\n".into()];
    let rows = "city,region\nGroßstadt,\nMidton,\nBigton,Hesse\nLittleby,Hesse";
    assert_eq!(longitudes(rows, &lists), [1.0, 4.0, 2.0, 3.0]);
    for town in ["Bigton", "Littleby"] {
        assert_refused(place(&format!("id,city\nA,{town}"), &lists, &defaults()), &["any of 2"]);
    }
}

#[test]
fn the_rest_are_listed_and_left_out_only_if_that_is_asked() {
    let rows = "id,zip,demand\nA,80331,5\nB,77777,2\nC,,1";
    let phrases = [
        "row 3",
        "does not have \"77777\"",
        "2 rows with a weight of 3",
        "rows 3 and 4",
        "--skip-bad-rows",
    ];
    assert_refused(place(rows, &[europe()], &defaults()), &phrases);
    let file = place(rows, &[europe()], &defaults().with_skip_bad_rows(true)).unwrap();
    assert_eq!(values(&file), [[11.0, 48.0, 5.0]]);
    assert_noticed(&warnings(&file), "no one place for 2 rows with a weight of 3: \"77777\"");
    assert_refused(place(rows, &[], &defaults()), &["geonames.org", "--places"]);
}

#[test]
fn any_table_with_positions_is_a_list_and_rows_keep_their_own_positions() {
    let list = "GEOID,INTPTLAT,INTPTLONG\n601,18,179.5\n601,18,-179\n00602,19,-67".into();
    assert_eq!(longitudes("zip,lon,lat\n00601,,\n602,,\n602,7,8", &[list]), [-179.75, -67.0, 7.0]);
}

#[test]
fn sites_are_placed_too() {
    let text = |text: &str| Input::bytes(text.into(), "text");
    let inputs = Inputs::new(text("lon,lat\n1,2"))
        .with_fixed(text("depot,town\nNorth,Dijk"))
        .with_places(Input::bytes(europe(), "list"));
    let files = read_study(&inputs, &defaults()).unwrap();
    assert_eq!(files.fixed_points()[0].x, 5.0);
    let today = files.read_sites(&text("depot,plz\nOld,80331"), "baseline", None, &defaults());
    assert_eq!(today.unwrap().points[0].x, 11.0);
}

#[test]
fn a_list_that_is_cut_within_a_line_is_refused() {
    let list = europe();
    let cut = list[..list.len() - 4].to_vec();
    assert_refused(place("id,zip\nA,80331", &[cut], &defaults()), &["list, row 11", "cut short"]);
}
