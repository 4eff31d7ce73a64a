//! Holds the source to the order of modules that CONTRIBUTING.md draws.

use std::fs;
use std::path::{Path, PathBuf};

fn files_in(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| files_in(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

fn module_of(file: &Path, root: &Path) -> Vec<String> {
    let path = file.strip_prefix(root).unwrap().with_extension("");
    let names = path.iter().map(|name| name.to_string_lossy().into_owned());
    names.filter(|name| name != "mod" && name != "lib").collect()
}

/// The paths in a file's code that begin at `crate` or `super`, from the crate's root.
fn paths_in(text: &str, module: &[String]) -> Vec<Vec<String>> {
    // In an inline module, whose imports are indented, `super` is the file itself.
    let is_left_out = |line: &&str| {
        let code = line.trim_start();
        code.starts_with("//")
            || code.contains("#[doc")
            || code != *line && code.contains("use super")
    };
    let code: Vec<&str> = text.lines().filter(|line| !is_left_out(line)).collect();
    let words = code.iter().flat_map(|line| {
        line.split(|found: char| !(found.is_alphanumeric() || "_:!".contains(found)))
    });
    let resolve = |word: &str| {
        word.split("::").fold(module.to_vec(), |mut path, name| {
            match name {
                "crate" => path.clear(),
                "super" => drop(path.pop()),
                name => path.push(name.into()),
            }
            path
        })
    };
    words
        .filter(|word| word.starts_with("crate::") || word.starts_with("super::"))
        // An exported macro has no path but the root.
        .filter(|word| !word.ends_with('!'))
        .map(resolve)
        .collect()
}

#[test]
fn each_module_imports_only_from_those_before_it() {
    let rows = include_str!("../CONTRIBUTING.md").lines().filter(|line| line.contains(" → "));
    let mut broken = Vec::new();
    assert!(rows.clone().count() >= 4);
    for row in rows {
        let mut names = row.split('`').skip(1).step_by(2);
        let (folder, order): (Vec<&str>, Vec<&str>) =
            (names.next().unwrap().split("::").collect(), names.collect());
        let root = Path::new("../crates").join(folder[0].replace('_', "-")).join("src");
        let rank = |path: &[String]| {
            order.iter().position(|name| path.get(folder.len() - 1).is_some_and(|own| own == name))
        };
        let is_inside = |path: &[String]| {
            path.len() >= folder.len()
                && path.iter().zip(&folder[1..]).all(|(own, name)| own == name)
        };
        for file in files_in(&root) {
            let module = module_of(&file, &root);
            if !is_inside(&module) {
                continue;
            }
            let own = rank(&module).unwrap_or_else(|| panic!("{file:?} has no place in the order"));
            let paths = paths_in(&fs::read_to_string(&file).unwrap(), &module);
            let wrong = paths
                .iter()
                .filter(|path| is_inside(path) && rank(path).is_none_or(|rank| rank > own));
            broken.extend(wrong.map(|path| format!("{}: {}", file.display(), path.join("::"))));
        }
    }
    assert!(
        broken.is_empty(),
        "these import from a later module, or from the root:\n{}",
        broken.join("\n")
    );
}
