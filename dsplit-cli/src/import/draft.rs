//! One way to read a table: the lists of a coefficient file, before its order is known.

use super::cells::{Cell, near, sum};
use dsplit_core::diagnostic::Span;
use dsplit_core::name::Kind;
use dsplit_core::read::{Data, Member, Value};
use serde_json::{Map, json};

#[derive(Clone)]
enum List {
    Plain(Vec<Cell>),
    Rows(Vec<Vec<Cell>>),
}

#[derive(Clone)]
pub struct Draft {
    pub kind: Kind,
    lists: Vec<(&'static str, List)>,
    /// The flags that would choose it.
    pub flags: Vec<&'static str>,
    /// Below this order the reading is more likely wrong than right.
    pub least: u32,
    pub standing: Standing,
    pub notes: Vec<String>,
}

/// How a reading fares against another of the same order. Any but a plain one must reach its least order, whatever is claimed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    /// The reading is a rare convention, and loses a tie.
    Yields,
    Plain,
    /// The reading meets more conditions for its order, which chance would not, and wins a tie.
    Prevails,
}

fn text(cell: &Cell) -> &str {
    if cell.text.is_empty() { "0" } else { &cell.text }
}

impl Draft {
    pub fn new(kind: Kind) -> Self {
        Self {
            kind,
            lists: Vec::new(),
            flags: Vec::new(),
            least: 2,
            standing: Standing::Plain,
            notes: Vec::new(),
        }
    }

    /// Makes it a reading that only an order of 3 or more bears out, with a note for the user.
    pub fn guessed(mut self, standing: Standing, note: &str) -> Self {
        self.notes.push(note.into());
        Self { standing, least: self.least.max(3), ..self }
    }

    /// Adds a list, unless it is empty.
    pub fn list(mut self, key: &'static str, cells: Vec<Cell>) -> Self {
        self.lists.extend((!cells.is_empty()).then_some((key, List::Plain(cells))));
        self
    }

    /// Adds a matrix, less the zeros on and above its diagonal.
    pub fn rows(mut self, key: &'static str, mut rows: Vec<Vec<Cell>>, diagonal: usize) -> Self {
        for (i, row) in rows.iter_mut().enumerate() {
            while row.len() > i + diagonal && row.pop_if(|cell| cell.is_zero()).is_some() {}
        }
        self.lists.push((key, List::Rows(rows)));
        self
    }

    /// Adds further sets of weights. Those that sum to 0 are of the error, and not of a method.
    pub fn estimators(self, sets: Vec<Vec<Cell>>) -> Self {
        let (errors, methods): (Vec<_>, Vec<_>) =
            sets.into_iter().partition(|set| near(sum(set), 0.0));
        let mut methods = methods.into_iter();
        let (first, second) = (methods.next(), methods.next());
        // Authors often list the error's weights beside those that they are the difference of.
        let b = self.get("b").unwrap_or_default();
        let restates = |error: &Vec<Cell>| {
            let gaps =
                b.iter().zip(first.iter().flatten()).map(|(x, y)| (x.value() - y.value()).abs());
            first.is_some() && gaps.zip(error).all(|(gap, e)| (gap - e.value().abs()).abs() < 1e-6)
        };
        match errors.into_iter().find(|error| !restates(error)) {
            Some(error) => self.list("b_error", error).list("b_low", first.unwrap_or_default()),
            None => self
                .list("b_hat", first.unwrap_or_default())
                .list("b_low", second.unwrap_or_default()),
        }
    }

    fn get(&self, wanted: &str) -> Option<&[Cell]> {
        self.lists.iter().find_map(|(key, list)| match list {
            List::Plain(cells) if *key == wanted => Some(&cells[..]),
            _ => None,
        })
    }

    /// Exchanges the result and the embedded method. Returns whether it has both.
    pub fn swap(&mut self) -> bool {
        let lengths = ["b", "b_hat"].map(|key| self.get(key).map(<[_]>::len));
        for (key, _) in &mut self.lists {
            *key = match *key {
                "b" => "b_hat",
                "b_hat" => "b",
                other => other,
            };
        }
        self.kind == Kind::Butcher && lengths[0] == lengths[1]
    }

    pub fn same(&self, other: &Self) -> bool {
        self.kind == other.kind && self.json() == other.json()
    }

    /// Where its first number stands.
    pub fn span(&self) -> Span {
        let first = |(_, list): &(_, List)| match list {
            List::Plain(cells) => cells.first().map(|cell| cell.span),
            List::Rows(rows) => rows.iter().flatten().next().map(|cell| cell.span),
        };
        self.lists.iter().find_map(first).unwrap_or_default()
    }

    /// Its lists, with every digit that the authors gave.
    pub fn json(&self) -> Map<String, serde_json::Value> {
        let plain = |cells: &Vec<Cell>| cells.iter().map(text).collect::<serde_json::Value>();
        let entry = |(key, list): &(&str, List)| match list {
            List::Plain(cells) => (key.to_string(), plain(cells)),
            List::Rows(rows) => {
                (key.to_string(), json!(rows.iter().map(plain).collect::<Vec<_>>()))
            }
        };
        self.lists.iter().map(entry).collect()
    }

    /// The draft as the compiler takes it, so that the compiler's errors point into the user's file.
    pub fn value(&self, order: u32, tolerance: f64) -> Value {
        let start = self.span();
        let word = |text: &str, span| Value { span, data: Data::Quoted(text.into()) };
        let list = |items: Vec<Value>| Value {
            span: items.first().map_or(start, |first| first.span),
            data: Data::List(items),
        };
        let plain = |cells: &Vec<Cell>| {
            list(cells.iter().map(|cell| word(text(cell), cell.span)).collect())
        };
        let lists = self.lists.iter().map(|(key, entries)| match entries {
            List::Plain(cells) => (*key, plain(cells)),
            List::Rows(rows) => (*key, list(rows.iter().map(plain).collect())),
        });
        let header = [
            ("kind", self.kind.word().into()),
            ("order", order.to_string()),
            ("tolerance", format!("{tolerance:e}")),
        ];
        let members = header
            .into_iter()
            .map(|(key, text): (_, String)| (key, word(&text, start)))
            .chain(lists);
        let member =
            |(key, value): (&str, Value)| Member { key: key.into(), span: value.span, value };
        Value { span: start, data: Data::Object(members.map(member).collect()) }
    }
}
