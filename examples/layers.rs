//! Holds the source to the order of modules that CONTRIBUTING.md draws.

use std::fs;
use std::path::{Path, PathBuf};

/// The names that lead from the root of a crate or a package to a module or an item.
type Names = Vec<String>;

/// What the table calls the Python half of `burst-py`, which is also its folder in that crate.
const PYTHON_PACKAGE: &str = "python/burst_codes";

/// The stems of the files that stand for their folder.
const FOLDER_FILES: [&str; 4] = ["lib", "main", "mod", "__init__"];

/// One row of the table.
struct Order {
    /// The folder of the source files.
    root: PathBuf,
    /// The module whose children are ordered. It is empty for the root.
    parent: Names,
    children: Vec<&'static str>,
}

impl Order {
    fn parse(row: &'static str) -> Self {
        let mut quoted = row.split('`').skip(1).step_by(2);
        let mut place = quoted.next().unwrap().split("::");
        let root = match place.next().unwrap() {
            PYTHON_PACKAGE => Path::new("../crates/burst-py").join(PYTHON_PACKAGE),
            name => source_of(&name.replace('_', "-")),
        };
        Self { root, parent: place.map(String::from).collect(), children: quoted.collect() }
    }

    /// The name that follows the parent's in `path`, if `path` leads through the parent.
    fn child_in<'a>(&self, path: &'a [String]) -> Option<&'a str> {
        path.strip_prefix(&self.parent[..])?.first().map(String::as_str)
    }

    fn rank(&self, child: &str) -> Option<usize> {
        self.children.iter().position(|name| *name == child)
    }

    /// How the `text` of `file` goes against this order.
    fn faults_in(&self, file: &Path, text: &str) -> Vec<String> {
        let module = module_of(file);
        let Some(child) = self.child_in(&module) else { return Vec::new() };
        let Some(own_rank) = self.rank(child) else {
            return vec!["has no place in the order".into()];
        };
        let is_rust = file.extension().is_some_and(|ending| ending == "rs");
        let paths = if is_rust { rust_paths(text, &module) } else { python_paths(text) };
        let fault = |path: Names| match self.rank(self.child_in(&path)?) {
            None => Some(format!("imports {} from the root", path.join("::"))),
            Some(rank) if rank > own_rank => Some(format!("imports the later {}", path.join("::"))),
            Some(_) => None,
        };
        paths.into_iter().filter_map(fault).collect()
    }

    /// How the files go against this order, and the names in it that have no file.
    fn faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        let mut unseen = self.children.clone();
        for path in sources_in(&self.root) {
            let file = path.strip_prefix(&self.root).unwrap();
            let module = module_of(file);
            unseen.retain(|name| self.child_in(&module) != Some(name));
            for fault in self.faults_in(file, &fs::read_to_string(&path).unwrap()) {
                faults.push(format!("{} {fault}", path.display()));
            }
        }
        for name in unseen {
            faults.push(format!("{} has no module {name}", self.root.display()));
        }
        faults
    }
}

fn table() -> Vec<Order> {
    let lines = include_str!("../CONTRIBUTING.md").lines();
    lines.filter(|line| line.contains("` → `")).map(Order::parse).collect()
}

fn source_of(crate_name: &str) -> PathBuf {
    Path::new("../crates").join(crate_name).join("src")
}

fn sources_in(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let ending = path.extension().and_then(|ending| ending.to_str());
        if path.is_dir() {
            files.extend(sources_in(&path));
        } else if let Some("rs" | "py" | "pyi") = ending {
            files.push(path);
        }
    }
    files
}

/// The module that `file` holds. Its path begins below the root.
fn module_of(file: &Path) -> Names {
    let path = file.with_extension("");
    let names = path.iter().map(|name| name.to_string_lossy().into_owned());
    names.filter(|name| !FOLDER_FILES.contains(&name.as_str())).collect()
}

/// The paths in a Rust file's code that begin at `crate` or `super`, from the crate's root.
fn rust_paths(text: &str, module: &[String]) -> Vec<Names> {
    let is_code = |line: &&str| {
        let code = line.trim_start();
        // In an inline module, whose imports are indented, `super` is the file itself.
        let is_own_item = code != *line && code.contains("use super");
        !code.starts_with("//") && !code.contains("#[doc") && !is_own_item
    };
    let ends_word = |found: char| !found.is_alphanumeric() && !"_:!".contains(found);
    let resolve = |word: &str| {
        let mut path = module.to_vec();
        for name in word.split("::") {
            match name {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                name => path.push(name.into()),
            }
        }
        path
    };
    text.lines()
        .filter(is_code)
        .flat_map(|line| line.split(ends_word))
        .filter(|word| word.starts_with("crate::") || word.starts_with("super::"))
        // An exported macro has no path but the root.
        .filter(|word| !word.ends_with('!'))
        .map(resolve)
        .collect()
}

/// The names in its own package that a Python file imports, also inside a function or for a type.
fn python_paths(text: &str) -> Vec<Names> {
    let mut paths = Vec::new();
    for line in text.lines() {
        let words: Vec<&str> = line.split([' ', ',']).filter(|word| !word.is_empty()).collect();
        let modules: Vec<&str> = match words[..] {
            ["from", "." | "burst_codes", "import", ref names @ ..] => {
                names.iter().copied().take_while(|word| !["as", "#"].contains(word)).collect()
            }
            ["import", "burst_codes", ..] => vec!["burst_codes"],
            ["from", module, "import", ..] | ["import", module, ..] => {
                Vec::from_iter(module.trim_start_matches("burst_codes").strip_prefix('.'))
            }
            _ => Vec::new(),
        };
        paths.extend(modules.into_iter().map(|module| vec![module.to_string()]));
    }
    paths
}

#[test]
fn each_module_imports_only_from_those_before_it() {
    let faults: Vec<String> = table().iter().flat_map(Order::faults).collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn each_crate_has_an_order_and_so_has_the_python_package() {
    let table = table();
    let has_order =
        |root: &Path| table.iter().any(|order| order.parent.is_empty() && order.root == root);
    for entry in fs::read_dir("../crates").unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        assert!(has_order(&source_of(&name)), "{name}");
    }
    assert!(has_order(&Path::new("../crates/burst-py").join(PYTHON_PACKAGE)));
}

#[test]
fn each_way_to_import_a_later_module_is_found() {
    let order = Order::parse("| `burst_cli` | `early` → `middle` → `late` |");
    let count = |file: &str, text: &str| order.faults_in(Path::new(file), text).len();
    for (file, text) in [
        ("middle.rs", "use crate::NAME;"),
        ("middle.rs", "use super::NAME::{One, Other};"),
        ("middle/mod.rs", "    let item = crate::NAME::item();"),
        ("middle/inner.rs", "use super::super::NAME::Item;"),
        ("middle.py", "from .NAME import item"),
        ("middle.py", "    from . import early, NAME as other"),
        ("middle.py", "import burst_codes.NAME"),
        ("middle.pyi", "from burst_codes.NAME import ("),
    ] {
        assert_eq!(count(file, &text.replace("NAME", "early")), 0, "{text}");
        assert_eq!(count(file, &text.replace("NAME", "late")), 1, "{text}");
        assert_eq!(count(file, &text.replace("NAME", "ItemOfRoot")), 1, "{text}");
    }
    assert_eq!(count("middle.rs", "use crate::{early::Item, late::Item};"), 1);
    assert_eq!(count("middle.py", "import burst_codes as bc"), 1);
    assert_eq!(count("unlisted.rs", ""), 1);
    for root in ["main.rs", "lib.rs", "__init__.py"] {
        assert_eq!(count(root, "use crate::late;\nfrom .late import item"), 0);
    }
}
