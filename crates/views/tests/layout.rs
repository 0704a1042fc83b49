//! The rules of docs/architecture.md that the compiler does not hold.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::visit::{self, Visit};

const CRATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

type Module = Vec<String>;

/// Every path that a file names outside its tests.
#[derive(Default)]
struct Paths(Vec<Module>);

impl Paths {
    fn add_tree(&mut self, tree: &syn::UseTree, stem: &[String]) {
        let with = |name: &syn::Ident| [stem, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_tree(&path.tree, &with(&path.ident)),
            syn::UseTree::Group(group) => group
                .items
                .iter()
                .for_each(|item| self.add_tree(item, stem)),
            syn::UseTree::Name(syn::UseName { ident })
            | syn::UseTree::Rename(syn::UseRename { ident, .. }) => self.0.push(with(ident)),
            syn::UseTree::Glob(_) => self.0.push(stem.to_vec()),
        }
    }
}

impl Visit<'_> for Paths {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_tree(&item.tree, &[]);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.0.push(
            path.segments
                .iter()
                .map(|segment| segment.ident.to_string())
                .collect(),
        );
        visit::visit_path(self, path);
    }

    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            visit::visit_item_mod(self, item);
        }
    }
}

fn source(name: &str) -> PathBuf {
    Path::new(CRATES).join(name).join("src")
}

fn read(path: &Path, module: Module, modules: &mut BTreeMap<Module, Vec<Module>>) {
    for entry in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = entry.file_stem().unwrap().to_str().unwrap().to_owned();
        let own = if ["mod", "lib"].contains(&name.as_str()) {
            module.clone()
        } else {
            [&module[..], &[name]].concat()
        };
        if entry.is_dir() {
            read(&entry, own, modules);
        } else if entry.extension().is_some_and(|extension| extension == "rs")
            && !entry.ends_with("tests.rs")
        {
            let mut paths = Paths::default();
            paths.visit_file(&syn::parse_file(&std::fs::read_to_string(entry).unwrap()).unwrap());
            modules.insert(own, paths.0);
        }
    }
}

fn modules(name: &str) -> BTreeMap<Module, Vec<Module>> {
    let mut modules = BTreeMap::new();
    read(&source(name), Vec::new(), &mut modules);
    modules
}

/// Pairs of siblings, of which something in the first imports something in the second.
fn imports(modules: &BTreeMap<Module, Vec<Module>>) -> BTreeSet<(Module, Module)> {
    let between = |from: &Module, path: &Module| {
        let ups = path.iter().take_while(|&step| step == "super").count();
        let to = match path.first()?.as_str() {
            "crate" => path[1..].to_vec(),
            "super" => [&from[..from.len() - ups], &path[ups..]].concat(),
            _ => return None,
        };
        let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
        Some((from.get(..=shared)?.to_vec(), to.get(..=shared)?.to_vec()))
            .filter(|(_, to)| modules.contains_key(to))
    };
    modules
        .iter()
        .flat_map(|(from, paths)| paths.iter().filter_map(move |path| between(from, path)))
        .collect()
}

/// The modules that import themselves by way of their siblings.
fn in_circles(name: &str) -> Vec<Module> {
    let modules = modules(name);
    let imports = imports(&modules);
    let comes_back = |start: &Module| {
        let (mut reached, mut waiting) = (BTreeSet::new(), vec![start]);
        while let Some(module) = waiting.pop() {
            waiting.extend(
                imports
                    .iter()
                    .filter(|(from, to)| from == module && reached.insert(to))
                    .map(|(_, to)| to),
            );
        }
        reached.contains(start)
    };
    modules.into_keys().filter(comes_back).collect()
}

#[test]
fn no_folders_import_each_other_in_a_circle() {
    for name in ["core", "series", "scenario", "document"] {
        let mut found = in_circles(name);
        found.retain(|module| source(name).join(module.join("/")).is_dir());
        assert!(found.is_empty(), "{name}: {found:?}");
    }
}

#[test]
fn in_the_page_and_the_views_no_files_do_either() {
    for name in ["page", "views"] {
        assert_eq!(in_circles(name), Vec::<Module>::new(), "{name}");
    }
}

#[test]
fn the_layers_of_the_core_import_one_way() {
    let order = [
        "limits", "numerics", "messages", "model", "language", "run", "analysis", "notation",
    ];
    let place = |layer: &Module| order.iter().position(|own| *own == layer[0]).unwrap();
    let modules = modules("core");
    let between_layers: Vec<_> = imports(&modules)
        .into_iter()
        .filter(|(from, _)| from.len() == 1)
        .collect();
    assert!(between_layers.len() > 15);
    for (from, to) in between_layers {
        assert!(place(&to) < place(&from), "{from:?} imports {to:?}");
    }
    // The root's re-exports would hide an import from the check above.
    for path in modules.values().flatten().filter(|path| path[0] == "crate") {
        assert!(order.contains(&path[1].as_str()), "{path:?}");
    }
}

#[test]
fn a_view_takes_only_types_and_typesetting_from_the_core() {
    let allowed = [
        "rounded",
        "contour",
        "has_seasons",
        "latex",
        "mathml",
        "as_flows",
        "choices_of_people",
        "found_flows",
        "with_other_arrow",
    ];
    for (module, paths) in modules("views") {
        for name in paths
            .iter()
            .filter(|path| path[0] == "denguelab_core")
            .filter_map(|path| path.last())
        {
            let is_type = name.starts_with(char::is_uppercase)
                && !["Mapper", "Reproduction"].contains(&name.as_str());
            assert!(
                is_type || allowed.contains(&name.as_str()),
                "{module:?} computes with {name}"
            );
        }
    }
}
