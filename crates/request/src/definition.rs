//! The definition of one option.

use pmedian_scenario::{Input, Inputs};

use crate::types::Type;
use crate::{Task, Value};

/// How far a command goes. It takes the options of its own scope, and of those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Scope {
    /// Reading the demand, as `sample` does.
    Read,
    /// Stating the problem, as `verify` does.
    Verify,
    /// Solving it, and reporting.
    Solve,
}

/// What an option takes, so that a front end can ask for it in its own way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// On or off.
    Switch,
    /// A whole number.
    Whole,
    /// A whole number, or a range such as `2..10`.
    Range,
    /// A number.
    Number,
    /// Numbers, in a list or with commas between them.
    Numbers,
    /// A number, or a column.
    Amount,
    /// A column or a sheet, by its name or its number.
    Column,
    /// Columns, in a list or with commas between them.
    Columns,
    /// A condition on rows.
    Filter,
    /// One of these words.
    Choice(&'static [&'static str]),
    /// Any other text.
    Text,
    /// A file of rows to read, or a table in memory.
    Table,
    /// Any other file to read.
    File,
    /// A file to write.
    Output,
}

impl Kind {
    /// Whether it names a file.
    pub fn is_path(self) -> bool {
        matches!(self, Self::Table | Self::File | Self::Output)
    }
}

/// Parses a value into its field, or says what to give instead.
type Apply = dyn Fn(&mut Task, &Value) -> Result<(), String> + Send + Sync;

/// All that is known of an option.
pub struct Definition {
    /// As a flag, less its dashes.
    pub name: &'static str,
    /// What it takes.
    pub kind: Kind,
    /// What stands for its value in the help.
    pub placeholder: &'static str,
    /// One sentence, with no full stop.
    pub help: &'static str,
    /// The heading that the help has it under.
    pub group: Option<&'static str>,
    /// The first scope that takes it.
    pub scope: Scope,
    /// Whether it takes several values.
    pub repeats: bool,
    /// Whether it says only what to write or to print, so that it is not saved with a study.
    pub is_output: bool,
    /// For a column of numbers, the option whose table has that column.
    pub column_of: Option<&'static str>,
    pub(crate) needs: Option<&'static str>,
    excludes: &'static [&'static str],
    pub(crate) apply: Box<Apply>,
}

/// A field of the task, which keeps one value or a list of them.
pub(crate) trait Field<T>: 'static {
    const IS_LIST: bool = false;

    fn put(&mut self, value: T);
}

impl<T: 'static> Field<T> for T {
    fn put(&mut self, value: T) {
        *self = value;
    }
}

impl<T: 'static> Field<T> for Option<T> {
    fn put(&mut self, value: T) {
        *self = Some(value);
    }
}

impl<T: 'static> Field<T> for Vec<T> {
    const IS_LIST: bool = true;

    fn put(&mut self, value: T) {
        self.push(value);
    }
}

/// The tables of distances, of which the first has a field of its own.
impl Field<Input> for Inputs {
    const IS_LIST: bool = true;

    fn put(&mut self, value: Input) {
        self.add_distances(value);
    }
}

/// An option that parses its value into a field. If that is a `Vec`, the option may be repeated.
pub(crate) fn option<T: 'static, F: Field<T>>(
    name: &'static str,
    Type { kind, placeholder, parse }: Type<T>,
    field: fn(&mut Task) -> &mut F,
    help: &'static str,
) -> Definition {
    Definition {
        name,
        kind,
        placeholder,
        help,
        group: None,
        scope: Scope::Solve,
        repeats: F::IS_LIST,
        is_output: kind == Kind::Output,
        column_of: None,
        needs: None,
        excludes: &[],
        apply: Box::new(move |task, value| parse(value).map(|parsed| field(task).put(parsed))),
    }
}

impl Definition {
    /// It is refused without this other option.
    pub(crate) fn needs(self, other: &'static str) -> Self {
        Self { needs: Some(other), ..self }
    }

    /// It is refused beside these, and they and it replace each other in a study that is overridden.
    pub(crate) fn excludes(self, others: &'static [&'static str]) -> Self {
        Self { excludes: others, ..self }
    }

    /// Sets [`Self::is_output`].
    pub(crate) fn output(self) -> Self {
        Self { is_output: true, ..self }
    }

    /// Sets [`Self::column_of`], which lets Python give a value for each row.
    pub(crate) fn column_of(self, table: &'static str) -> Self {
        Self { column_of: Some(table), ..self }
    }

    /// It takes one value, though it shares a list with other options.
    pub(crate) fn once(self) -> Self {
        Self { repeats: false, ..self }
    }

    /// Whether one of the two rules the other out.
    pub fn conflicts_with(&self, other: &Self) -> bool {
        self.excludes.contains(&other.name) || other.excludes.contains(&self.name)
    }

    /// The values that a request keeps for one that is given.
    ///
    /// # Errors
    /// If the option cannot take it. The text says what to give instead.
    pub fn accept(&self, value: Value) -> Result<Vec<Value>, String> {
        let values = match (self.kind, value) {
            (kind, Value::Text(path)) if kind.is_path() => vec![Input::from(path).into()],
            (Kind::Numbers, Value::Text(list)) => list.split(',').map(Value::from).collect(),
            (_, value) => vec![value],
        };
        values.iter().try_for_each(|value| (self.apply)(&mut Task::blank(), value))?;
        Ok(values)
    }
}
