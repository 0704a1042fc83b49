//! The rules of docs/architecture.md that the compiler does not enforce.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use syn::visit::{self, Visit};

const CRATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/..");

/// The segments of a path such as `analysis::fit`.
type Segments = Vec<String>;

/// For each module of a crate, every path that it names outside its tests.
type Modules = BTreeMap<Segments, Vec<Segments>>;

/// Something in one module uses something in a sibling of it.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Import {
    from: Segments,
    to: Segments,
}

#[derive(Default)]
struct PathCollector {
    paths: Vec<Segments>,
}

impl PathCollector {
    fn add_use_tree(&mut self, tree: &syn::UseTree, prefix: &[String]) {
        let extended = |name: &syn::Ident| [prefix, &[name.to_string()]].concat();
        match tree {
            syn::UseTree::Path(path) => self.add_use_tree(&path.tree, &extended(&path.ident)),
            syn::UseTree::Group(group) => {
                for subtree in &group.items {
                    self.add_use_tree(subtree, prefix);
                }
            }
            syn::UseTree::Name(name) => self.paths.push(extended(&name.ident)),
            syn::UseTree::Rename(rename) => self.paths.push(extended(&rename.ident)),
            syn::UseTree::Glob(_) => self.paths.push(prefix.to_vec()),
        }
    }
}

impl Visit<'_> for PathCollector {
    fn visit_item_use(&mut self, declaration: &syn::ItemUse) {
        self.add_use_tree(&declaration.tree, &[]);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path
            .segments
            .iter()
            .map(|segment| segment.ident.to_string());
        self.paths.push(segments.collect());
        visit::visit_path(self, path);
    }

    /// The path in `pub(crate)` is no import.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_item_mod(&mut self, module: &syn::ItemMod) {
        if module.ident != "tests" {
            visit::visit_item_mod(self, module);
        }
    }
}

fn source_folder(crate_name: &str) -> PathBuf {
    Path::new(CRATES).join(crate_name).join("src")
}

fn read_folder(folder: &Path, parent: &[String], modules: &mut Modules) {
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_stem().unwrap().to_str().unwrap();
        if path.ends_with("tests.rs") {
            continue;
        }
        let mut module = parent.to_vec();
        if !["mod", "lib"].contains(&name) {
            module.push(name.to_owned());
        }
        if path.is_dir() {
            read_folder(&path, &module, modules);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            let source = std::fs::read_to_string(&path).unwrap();
            let mut collector = PathCollector::default();
            collector.visit_file(&syn::parse_file(&source).unwrap());
            modules.insert(module, collector.paths);
        }
    }
}

fn modules(crate_name: &str) -> Modules {
    let mut modules = Modules::new();
    read_folder(&source_folder(crate_name), &[], &mut modules);
    modules
}

/// The path from the crate's root, if it starts with `crate` or `super`.
fn absolute_path(module: &[String], path: &[String]) -> Option<Segments> {
    match path.first()?.as_str() {
        "crate" => Some(path[1..].to_vec()),
        "super" => {
            let levels_up = path
                .iter()
                .take_while(|&segment| segment == "super")
                .count();
            Some([&module[..module.len() - levels_up], &path[levels_up..]].concat())
        }
        _ => None,
    }
}

/// The two siblings at which a module and a path that it names part ways.
fn sibling_import(module: &[String], path: &[String]) -> Option<Import> {
    let target = absolute_path(module, path)?;
    let shared = module
        .iter()
        .zip(&target)
        .take_while(|(a, b)| a == b)
        .count();
    Some(Import {
        from: module.get(..=shared)?.to_vec(),
        to: target.get(..=shared)?.to_vec(),
    })
}

fn imports(modules: &Modules) -> BTreeSet<Import> {
    let mut imports = BTreeSet::new();
    for (module, paths) in modules {
        for path in paths {
            if let Some(import) = sibling_import(module, path)
                && modules.contains_key(&import.to)
            {
                imports.insert(import);
            }
        }
    }
    imports
}

/// Whether a chain of imports leads from a module back to it.
fn is_in_cycle(start: &Segments, imports: &BTreeSet<Import>) -> bool {
    let mut visited = BTreeSet::new();
    let mut stack = vec![start];
    while let Some(module) = stack.pop() {
        for import in imports {
            if import.from == *module && visited.insert(&import.to) {
                stack.push(&import.to);
            }
        }
    }
    visited.contains(start)
}

fn modules_in_cycles(crate_name: &str) -> Vec<Segments> {
    let modules = modules(crate_name);
    let imports = imports(&modules);
    modules
        .into_keys()
        .filter(|module| is_in_cycle(module, &imports))
        .collect()
}

#[test]
fn no_folders_import_each_other_in_a_circle() {
    for crate_name in ["core", "series", "exchange", "scenario", "document"] {
        let mut folders = modules_in_cycles(crate_name);
        folders.retain(|module| source_folder(crate_name).join(module.join("/")).is_dir());
        assert!(folders.is_empty(), "{crate_name}: {folders:?}");
    }
}

#[test]
fn in_the_page_and_the_views_no_files_do_either() {
    for crate_name in ["page", "views"] {
        let modules = modules_in_cycles(crate_name);
        assert!(modules.is_empty(), "{crate_name}: {modules:?}");
    }
}

#[test]
fn the_layers_of_the_core_import_one_way() {
    let layers = [
        "limits", "numerics", "messages", "model", "language", "run", "analysis", "notation",
    ];
    let rank = |module: &Segments| layers.iter().position(|layer| *layer == module[0]).unwrap();
    let modules = modules("core");
    let mut between_layers = imports(&modules);
    between_layers.retain(|import| import.from.len() == 1);
    assert!(between_layers.len() > 15);
    for Import { from, to } in between_layers {
        assert!(rank(&to) < rank(&from), "{from:?} imports {to:?}");
    }
    // The root's re-exports would hide an import from the check above.
    for path in modules.values().flatten().filter(|path| path[0] == "crate") {
        assert!(layers.contains(&path[1].as_str()), "{path:?}");
    }
}

#[test]
fn a_view_takes_only_types_and_typesetting_from_the_core() {
    let allowed_functions = [
        "rounded",
        "contour",
        "has_seasons",
        "latex",
        "latex_letters",
        "latex_lines",
        "latex_width",
        "mathml",
        "as_flows",
        "leaves_infected_open",
        "choices_of_people",
        "flow_rates",
        "found_flows",
        "with_other_arrow",
    ];
    let computing_types = ["InvasionMap", "Reproduction"];
    for (module, paths) in modules("views") {
        for path in paths.iter().filter(|path| path[0] == "denguelab_core") {
            let name = path[path.len() - 1].as_str();
            let is_plain_type =
                name.starts_with(char::is_uppercase) && !computing_types.contains(&name);
            assert!(
                is_plain_type || allowed_functions.contains(&name),
                "{module:?} computes with {name}"
            );
        }
    }
}
