//! Sums and products of columns, limits, and tables that only look like one.

use pmedian_geom::seeded_rng;
use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::make::xlsx;
use crate::{assert_noticed, assert_refused, defaults, read, try_read, warnings};

fn weights(text: &str, formula: &str) -> Vec<f64> {
    try_read(text, &defaults().with_weight(formula)).unwrap().demand.weights().to_vec()
}

#[test]
fn a_seeded_formula_has_the_value_that_it_was_built_with() {
    const COLUMNS: [(&str, f64); 5] =
        [("kg", 2.0), ("Aged 65+", 3.0), ("Rent (EUR)", 5.0), ("2024", 7.0), ("kg_trips", 11.0)];
    fn sum(rng: &mut impl RngExt, depth: usize) -> (String, f64) {
        let (mut text, mut total, mut term) = (String::new(), 0.0, 1.0);
        for place in 0..rng.random_range(2..5) {
            let sign =
                if place == 0 { "" } else { ["+", "*", " + ", " * "][rng.random_range(0..4)] };
            if sign.contains('+') {
                (total, term) = (total + term, 1.0);
            }
            let (factor, value) = match rng.random_range(0..5) {
                0 if depth < 2 => {
                    let (inner, value) = sum(rng, depth + 1);
                    (format!("({inner})"), value)
                }
                1 => ("0.05e+1".into(), 0.5),
                _ => COLUMNS.choose(rng).map(|&(name, value)| (name.into(), value)).unwrap(),
            };
            (text, term) = (text + sign + &factor, term * value);
        }
        (text, total + term)
    }
    let text = "x,y,kg,Aged 65+,Rent (EUR),2024,kg_trips\n0,0,2,3,5,7,11";
    let rows = read(text).rows;
    for round in 0..300 {
        let (formula, value) = sum(&mut seeded_rng(24, &[round]), 0);
        assert_eq!(weights(text, &formula), [value], "{formula}");
        assert_eq!(rows.numbers(&formula, "load").unwrap(), [value], "{formula}");
    }
}

#[test]
fn a_name_wins_over_a_formula_and_a_bare_number_is_a_column() {
    let text = "x;y;a;b;a+b;A B\n0;0;2;1,5;7;9";
    let cases = [("a+b", 7.0), ("b+a", 3.5), ("a*b", 3.0), ("3", 2.0), ("3*A", 6.0), ("A B", 9.0)];
    cases.iter().for_each(|(formula, value)| assert_eq!(weights(text, formula), [*value]));
    let refused = |text: &str, formula: &str| try_read(text, &defaults().with_weight(formula));
    assert_refused(refused(text, "a*c"), &["no column \"c\" for --weight"]);
    assert_refused(refused(text, "a+-3"), &["row 2", "comes to \"-1.0\""]);
    assert_refused(refused("x,y,a,b\n0,0,1,2\n1,1,3,", "a*b"), &["row 3, column \"b\"", "empty"]);
    for broken in ["a+", "(a", "*a", &"(a".repeat(900)] {
        assert!(refused("x,y,a,b\n0,0,1,2", &format!("b*{broken}")).is_err(), "{broken}");
    }
}

#[test]
fn totals_are_left_out_however_the_rows_are_weighed() {
    let text = "name,x,y,demand,trips\nA,0,0,1,4\nB,3,1,2,\nC,7,9,4,5\nTotal,1,1,7,9";
    let file = try_read(text, &defaults().with_weight("demand+trips")).unwrap();
    assert_eq!(file.demand.weights(), [5.0, 2.0, 9.0]);
    assert_noticed(&warnings(&file), "counts as 0 in the sum, in row 3");
    let mut unweighted = defaults();
    unweighted.unweighted = true;
    assert_eq!(try_read(text, &unweighted).unwrap().demand.weights(), [1.0; 3]);
}

#[test]
fn a_limit_may_be_blank_or_infinite() {
    let rows = read("x,y,room,none\n0,0,5,\n1,1,,\n2,2,inf,\n3,3,Unlimited,").rows;
    let (limits, notices) = rows.limits("2*room", "capacity").unwrap();
    assert_eq!(limits, [10.0, f64::INFINITY, f64::INFINITY, f64::INFINITY]);
    assert_noticed(&[notices[0].to_string()], "blank in row 3, which means no limit");
    assert_refused(rows.limits("none", "capacity"), &["empty"]);
    assert_refused(rows.numbers("room", "opening-cost"), &["empty"]);
}

#[test]
fn a_second_table_is_never_read_under_the_first_header() {
    let skipping = defaults().with_skip_bad_rows(true);
    let first = "name,x,y,demand\nA,0,0,1\nB,1,1,2\n\nPossible\n";
    for header in ["name,x,y,rent", "Site,Lat,Lon,Size", "name,y,x,demand"] {
        let text = format!("{first}{header}\nC,2,2,3");
        assert_refused(try_read(text, &skipping), &["row 6", "second header"]);
    }
    let repeated = try_read(format!("{first}name,x,y,demand\nC,2,2,3"), &skipping);
    assert_eq!(repeated.unwrap().demand.total_weight(), 6.0);
}

#[test]
fn a_type_of_customer_is_no_facility_and_a_long_id_is_rounded() {
    let types = "x,y,Client_Type\n0,0,Assembly Plant\n1,1,Grocer\n2,0,Retail Hub";
    assert_eq!(warnings(&read(types)), [""; 0]);
    assert_noticed(&warnings(&read(types.replace("Retail Hub", "Depot"))), "\"Depot\"");
    let book = xlsx(&[("Data", "id|x|y\n12345678901234500|0|0\n12345678901234500|1|1")]);
    assert_noticed(&warnings(&read(book)), "over 15 digits");
}
