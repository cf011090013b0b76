//! One seed gives the same bytes, however the work is done.

use crate::support::{Run, SMALL, UNBROKEN, rows};

#[test]
fn on_any_number_of_threads() {
    for threads in ["2", "7"] {
        let run = Run::new(SMALL);
        run.succeed(&["--threads", threads]);
        run.assert_holds(&UNBROKEN);
    }
}

#[test]
fn with_and_without_vector_instructions() {
    let corner = "surfaces = ['strong']\np = [2, 15]\nsamples = [10]\nrandom_starts = 5";
    let (vector, scalar) = (Run::new(corner), Run::new(corner));
    assert_eq!(vector.succeed(&[]).stdout, scalar.succeed(&["--scalar"]).stdout);
    scalar.assert_holds(&vector.files());
}

#[test]
fn for_a_cell_whatever_else_is_in_the_design() {
    let run = Run::new(SMALL.replace("[2, 5]", "[5]").replace("'3x3', ", ""));
    run.succeed(&[]);
    let (files, whole) = (run.files(), rows(&UNBROKEN, "summary.csv"));
    let part = rows(&files, "summary.csv");
    assert_eq!(part.len(), 22);
    assert!(part.iter().all(|row| whole.contains(row)));
}

#[test]
fn but_another_seed_gives_others() {
    let run = Run::new(SMALL);
    run.succeed(&["--seed", "1"]);
    for name in ["maps/strong.csv", "summary.csv", "optima.csv"] {
        assert_ne!(run.files()[name], UNBROKEN[name]);
    }
}
