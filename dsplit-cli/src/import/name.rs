//! The names that authors give their coefficients: `a[3,1]`, `b*[2]`, `\hat{b}_{2}`, `γ₃`, `a31`.

/// A list's name in plain lower-case letters, and the digits of each index.
#[derive(Clone, Debug, PartialEq)]
pub struct Name {
    pub list: String,
    pub indices: Vec<String>,
}

/// What a second set of weights is called.
pub const ESTIMATORS: [&str; 14] = [
    "bhat",
    "bh",
    "b*",
    "b'",
    "bstar",
    "btilde",
    "bembedded",
    "bembed",
    "berror",
    "berr",
    "e",
    "er",
    "d",
    "blow",
];
const OTHERS: [&str; 18] = [
    "a", "b", "c", "w", "v", "alpha", "beta", "gamma", "gamma1", "gamma2", "gamma3", "delta",
    "chat", "omega", "weight", "weights", "rho", "zeta",
];

impl Name {
    pub fn parse(word: &str) -> Option<Self> {
        let mut plain = String::new();
        for c in word.trim_end_matches(':').chars().flat_map(char::to_lowercase) {
            match c {
                'α' => plain += "alpha",
                'β' | 'ß' => plain += "beta",
                'γ' => plain += "gamma",
                'δ' => plain += "delta",
                'ζ' => plain += "zeta",
                'ρ' => plain += "rho",
                'ω' => plain += "omega",
                'ĉ' => plain += "chat",
                '\u{302}' => plain += "hat",
                '∗' => plain += "*",
                '₀'..='₉' => plain.extend(char::from_digit(c as u32 - '₀' as u32, 10)),
                '\\' | '^' | '$' | '{' | '}' => {}
                c => plain.push(c),
            }
        }
        let numbered = ["gamma1", "gamma2", "gamma3"].iter().find(|name| {
            plain.starts_with(**name) && !plain[6..].starts_with(|c: char| c.is_ascii_digit())
        });
        let from = numbered.map_or(0, |name| name.len());
        let end = plain[from..]
            .find(|c: char| c.is_ascii_digit() || "[(".contains(c))
            .map_or(plain.len(), |at| from + at);
        let (list, rest) = plain.split_at(end);
        // `a_i` and `a[k]` stand for the whole list.
        let list = ["_ij", "_i,j", "_i", "_j", "_k"]
            .iter()
            .find_map(|index| list.strip_suffix(index))
            .unwrap_or(list)
            .replace('_', "");
        let list = match ["hat", "widehat", "tilde"]
            .iter()
            .find_map(|mark| Some((list.strip_prefix(mark)?, mark)))
        {
            Some((letter, mark)) => format!("{letter}{}", mark.trim_start_matches("wide")),
            None => list,
        };
        let parts = rest
            .split(|c| "[](),_ ".contains(c))
            .filter(|part| !part.is_empty() && !["i", "j", "k"].contains(part));
        let indices: Vec<String> = parts.map(str::to_owned).collect();
        let sound = list.starts_with(|c: char| c.is_ascii_alphabetic())
            && list.chars().all(|c| c.is_ascii_alphanumeric() || "*'".contains(c))
            && indices.iter().all(|index| index.bytes().all(|b| b.is_ascii_digit()));
        sound.then_some(Self { list, indices })
    }

    /// Whether a scheme can have such a list.
    pub fn is_known(&self) -> bool {
        ESTIMATORS.iter().chain(&OTHERS).any(|known| *known == self.list)
    }

    /// Whether it heads a column of indices.
    pub fn counts(&self) -> bool {
        self.indices.is_empty()
            && ["i", "j", "k", "n", "stage", "index"].contains(&self.list.as_str())
    }
}
