//! The layout that docs/source.md describes is the one that the source has.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use crate::support::repository;

const CRATES: [&str; 6] =
    ["mapper/src", "generator/src", "tools/src", "sim/src", "synth/src", "src"];

/// Each file under a folder, without its tests.
fn sources(path: &Path) -> Vec<(PathBuf, String)> {
    if path.is_dir() {
        return fs::read_dir(path)
            .unwrap()
            .flat_map(|entry| sources(&entry.unwrap().path()))
            .collect();
    }
    let name = path.file_name().unwrap().to_str().unwrap();
    if !name.ends_with(".rs") || ["tests.rs", "testing.rs", "samples.rs"].contains(&name) {
        return Vec::new();
    }
    let text = fs::read_to_string(path).unwrap().replace('\r', "");
    vec![(path.into(), text.split("#[cfg(test)]\nmod tests {").next().unwrap().into())]
}

fn first_word(text: &str) -> &str {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').next().unwrap()
}

/// For each of a crate's top modules, the others that its code names.
fn uses(root: &str) -> BTreeMap<String, BTreeSet<String>> {
    let mut uses = BTreeMap::<_, BTreeSet<_>>::new();
    for (path, text) in sources(&repository(root)) {
        let module = first_word(path.strip_prefix(repository(root)).unwrap().to_str().unwrap());
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        let named = code.flat_map(|line| line.split("crate::").skip(1)).flat_map(|rest| match rest
            .strip_prefix('{')
        {
            Some(list) => list.split(", ").map(first_word).collect(),
            None => vec![first_word(rest)],
        });
        uses.entry(module.into())
            .or_default()
            .extend(named.filter(|name| *name != module).map(String::from));
    }
    let modules: BTreeSet<_> = uses.keys().cloned().collect();
    uses.values_mut().for_each(|named| named.retain(|name| modules.contains(name)));
    uses
}

/// The modules that are in a cycle, or depend on one.
fn tangled(mut uses: BTreeMap<String, BTreeSet<String>>) -> Vec<String> {
    while let Some(free) =
        uses.iter().find(|(_, named)| named.iter().all(|name| !uses.contains_key(name)))
    {
        uses.remove(&free.0.clone());
    }
    uses.into_keys().collect()
}

#[test]
fn no_crate_has_a_cycle_among_its_modules() {
    for root in CRATES {
        assert_eq!(tangled(uses(root)), [""; 0], "{root}");
    }
    let mut with_cycle = uses("synth/src");
    with_cycle.get_mut("flow").unwrap().insert("asic".into());
    assert!(tangled(with_cycle).contains(&"flow".into()));
}

#[test]
fn each_part_of_the_generator_knows_only_those_above_it_in_the_manual() {
    let page = fs::read_to_string(repository("docs/source.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.starts_with("| in `generator/src`"));
    let rows = table.skip(2).take_while(|line| line.starts_with('|'));
    let names = rows.flat_map(|row| row.split('|').nth(1).unwrap().split('`').skip(1).step_by(2));
    let order: Vec<_> = names.map(first_word).collect();
    for (module, named) in uses("generator/src").into_iter().filter(|entry| entry.0 != "lib") {
        let place = order.iter().position(|name| *name == module);
        let above = &order[..place.unwrap_or_else(|| panic!("the manual lacks {module}"))];
        for name in named {
            assert!(above.contains(&&*name), "{module} knows {name}");
        }
    }
}

#[test]
fn no_two_types_share_a_name() {
    let mut homes = BTreeMap::new();
    for (path, text) in CRATES.iter().flat_map(|root| sources(&repository(root))) {
        for line in text.lines() {
            let item = ["pub ", "pub(crate) ", "pub(super) "]
                .iter()
                .find_map(|scope| line.trim_start().strip_prefix(scope))
                .unwrap_or(line.trim_start());
            // An indented `type` belongs to a trait.
            let kinds = if line.starts_with(' ') {
                &["struct ", "enum "][..]
            } else {
                &["struct ", "enum ", "trait ", "type "]
            };
            let name = kinds.iter().find_map(|kind| item.strip_prefix(kind)).map(first_word);
            if let Some(name) = name.filter(|name| !name.is_empty()) {
                let other = homes.insert(name.to_owned(), path.clone());
                assert_eq!(other, None, "{name} is also in {}", path.display());
            }
        }
    }
    assert!(homes.contains_key("Interface"));
}
