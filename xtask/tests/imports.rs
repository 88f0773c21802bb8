//! No file of the reader, the checker or the batch runner imports, by any way round, from itself.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// A module, as the names on the way to it.
type Module = Vec<String>;

/// The paths that a tree such as `a::{b, c::D}` names.
fn paths(tree: &str) -> Vec<Module> {
    let Some((lead, rest)) = tree.split_once('{') else {
        let names = tree.split(" as ").next().unwrap().split("::").map(str::trim);
        return vec![names.filter(|name| !["", "self"].contains(name)).map(Into::into).collect()];
    };
    let mut depth = 0;
    let parts = rest.trim_end().strip_suffix('}').unwrap().split(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0 && c == ','
    });
    parts
        .filter(|part| !part.trim().is_empty())
        .flat_map(|part| paths(&format!("{lead}{part}")))
        .collect()
}

#[derive(Default)]
struct File {
    /// What it imports or exports, and what it uses itself.
    named: Vec<Module>,
    used: Vec<Module>,
}

fn read(folder: &Path, module: &Module, files: &mut BTreeMap<Module, File>) {
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_stem().unwrap().to_string_lossy().into_owned();
        let own = if ["mod", "lib"].contains(&&*name) {
            module.clone()
        } else {
            [module.clone(), vec![name]].concat()
        };
        if path.is_dir() {
            read(&path, &own, files);
            continue;
        }
        let (text, file) = (std::fs::read_to_string(&path).unwrap(), files.entry(own).or_default());
        let code: Vec<_> = text
            .lines()
            .take_while(|line| *line != "mod tests {")
            .map(|line| line.split("//").next().unwrap())
            .collect();
        for statement in code.join(" ").split(';') {
            if let Some((lead, tree)) = statement.rsplit_once(" use ").filter(|(lead, tree)| {
                !lead.contains('"')
                    && tree.chars().all(|c| c.is_alphanumeric() || "_:{}, ".contains(c))
            }) {
                file.named.extend(paths(tree));
                file.used.extend(
                    paths(tree)
                        .into_iter()
                        .filter(|_| !lead.ends_with("pub") && !lead.ends_with(')')),
                );
            } else {
                let words = statement.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
                file.used.extend(words.filter(|word| word.contains("::")).flat_map(paths));
            }
        }
    }
}

/// The file that defines the item at `path`. `None` for a module, or for what is of another crate.
fn resolve(files: &BTreeMap<Module, File>, from: &Module, path: &[String]) -> Option<Module> {
    let mut at = from.clone();
    for (index, name) in path.iter().enumerate() {
        let child = [at.clone(), vec![name.clone()]].concat();
        let import = || {
            files[&at].named.iter().find(|import| import.len() > 1 && import.last() == Some(name))
        };
        at = match &**name {
            "crate" => Vec::new(),
            "super" => at[..at.len() - 1].into(),
            _ if files.contains_key(&child) => child,
            _ => {
                return match import() {
                    Some(import) if import[0] != *name => {
                        resolve(files, &at, &[import, &path[index + 1..]].concat())
                    }
                    _ => (index > 0).then_some(at),
                };
            }
        };
    }
    None
}

#[test]
fn imports_form_no_circle() {
    for (name, part) in [("akers-io", None), ("akers-batch", None), ("akers-model", Some("check"))]
    {
        let mut files = BTreeMap::new();
        read(
            &Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../crates/{name}/src")),
            &Vec::new(),
            &mut files,
        );
        let imports = |from: &Module| -> BTreeSet<_> {
            files[from]
                .used
                .iter()
                .filter_map(|path| resolve(&files, from, path))
                .filter(|to| to != from)
                .collect()
        };
        let mut left: BTreeMap<_, _> =
            files.keys().map(|module| (module.clone(), imports(module))).collect();
        left.retain(|module, _| part.is_none() || module.first().map(|first| &**first) == part);
        assert!(left.values().map(BTreeSet::len).sum::<usize>() > left.len(), "{name}");
        while let Some(leaf) = left
            .keys()
            .find(|module| left[*module].iter().all(|to| !left.contains_key(to)))
            .cloned()
        {
            left.remove(&leaf);
        }
        assert!(
            left.is_empty(),
            "in {name}, these are in a circle or lead to one: {:?}",
            left.keys()
        );
    }
}
