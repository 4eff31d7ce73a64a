//! The file `docs/best-codes.txt`, which has the best code that is known for each of some settings.
//!
//! A line has a setting, a colon, and the words. A word is its stored bits as a hexadecimal number.

use burst_codes::prelude::*;
use std::fmt;

/// Where the file is, from a package in the top folder.
pub const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/best-codes.txt");

/// Each model, as the command spells it.
const MODELS: [(&str, Model); 4] = [
    ("exact", Model::Exact),
    ("at-most", Model::AtMost),
    ("non-consecutive", Model::NonConsecutive),
    ("window", Model::Window),
];

/// Up to `count` bursts of `burst` symbols under a model, in words of `length` symbols out of `q`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setting {
    /// The error model.
    pub model: Model,
    /// The burst size b.
    pub burst: usize,
    /// The most bursts t.
    pub count: usize,
    /// The size of the alphabet.
    pub q: usize,
    /// The length n.
    pub length: usize,
}

impl fmt::Display for Setting {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { burst, count, q, length, .. } = self;
        write!(f, "{} b={burst} t={count} q={q} n={length}", self.model_name())
    }
}

impl Setting {
    /// The setting that `Display` has written as `text`.
    fn parse(text: &str) -> Self {
        let (name, sizes) = text.split_once(' ').unwrap();
        let (_, model) = *MODELS.iter().find(|(known, _)| *known == name).unwrap();
        let sizes: Vec<usize> = sizes.split(' ').map(|size| size[2..].parse().unwrap()).collect();
        let [burst, count, q, length] = sizes.try_into().unwrap();
        Self { model, burst, count, q, length }
    }

    /// The model, as the command spells it.
    pub fn model_name(self) -> &'static str {
        MODELS.iter().find(|(_, model)| *model == self.model).unwrap().0
    }

    /// The channel, with deletions and insertions alike.
    pub fn channel(self) -> Bursts {
        let alphabet_size = AlphabetSize::new(self.q).unwrap();
        let bursts = Bursts::new(self.model, alphabet_size.bits_for(self.burst)).unwrap();
        bursts.over(alphabet_size).unwrap().times(self.count).unwrap()
    }

    /// The length of a word in bits.
    pub fn bits(self) -> usize {
        AlphabetSize::new(self.q).unwrap().bits_for(self.length)
    }
}

/// Each setting of the file, with its words.
pub fn read() -> Vec<(Setting, Vec<Word>)> {
    let read_line = |line: &str| {
        let (setting, numbers) = line.split_once(':').unwrap();
        let setting = Setting::parse(setting);
        let word = |number: &str| {
            let number = u64::from_str_radix(number, 16).unwrap();
            parse_word(&format!("{number:0width$b}", width = setting.bits())).unwrap()
        };
        (setting, numbers.split_whitespace().map(word).collect())
    };
    std::fs::read_to_string(PATH).unwrap().lines().map(read_line).collect()
}

/// The line of the file for these `words`.
pub fn line(setting: Setting, words: &[Word]) -> String {
    let number = |word: &Word| u64::from_str_radix(&format_word(word), 2).unwrap();
    let numbers: Vec<String> = words.iter().map(|word| format!("{:x}", number(word))).collect();
    format!("{setting}: {}\n", numbers.join(" "))
}
