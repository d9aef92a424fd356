//! No file under `src/` imports itself by way of other files.
//!
//! A file imports another if it names one of its items, in a `use` or by any other path.
//! Re-exports are followed to the file that defines the item.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use syn::visit::{self, Visit};
use syn::{ItemMod, ItemUse, UseTree, Visibility};

/// The segments of a path.
type Segments = Vec<String>;

/// For each file, the files that it imports.
type Graph = BTreeMap<PathBuf, BTreeSet<PathBuf>>;

/// What one file says about the others.
#[derive(Default)]
struct Module {
    file: PathBuf,
    /// The modules it declares that have files of their own.
    children: Vec<String>,
    /// The path behind each name that a `use` brings in.
    names: BTreeMap<String, Segments>,
    /// The paths it uses itself, as opposed to those it only re-exports.
    paths: Vec<Segments>,
    /// How many inline modules surround the item being visited.
    depth: usize,
}

impl Module {
    /// Drops each `super` that only leaves an inline module.
    fn seen_from_file(&self, path: &[String]) -> Segments {
        let inner = path.iter().take(self.depth).take_while(|name| *name == "super").count();
        path[inner..].to_vec()
    }

    fn add_use(&mut self, mut path: Segments, tree: &UseTree, is_export: bool) {
        let (item, name) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree, is_export);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(path.clone(), tree, is_export);
                }
                return;
            }
            // A glob counts as an import of the whole file, even if it only re-exports.
            UseTree::Glob(_) => {
                path.push("*".to_owned());
                return self.paths.push(self.seen_from_file(&path));
            }
            UseTree::Name(used) => (&used.ident, &used.ident),
            UseTree::Rename(used) => (&used.ident, &used.rename),
        };
        if item != "self" {
            path.push(item.to_string());
        }
        let name = if name == "self" { path[path.len() - 1].clone() } else { name.to_string() };
        let path = self.seen_from_file(&path);
        if !is_export {
            self.paths.push(path.clone());
        }
        if path.len() > 1 && path[0] != name {
            self.names.insert(name, path);
        }
    }
}

impl Visit<'_> for Module {
    fn visit_item_mod(&mut self, item: &ItemMod) {
        if item.content.is_none() {
            self.children.push(item.ident.to_string());
        }
        self.depth += 1;
        visit::visit_item_mod(self, item);
        self.depth -= 1;
    }

    fn visit_item_use(&mut self, item: &ItemUse) {
        self.add_use(Vec::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_visibility(&mut self, _: &Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let segments: Segments = path.segments.iter().map(|step| step.ident.to_string()).collect();
        self.paths.push(self.seen_from_file(&segments));
        visit::visit_path(self, path);
    }
}

/// The modules of a crate, by their paths from its root.
#[derive(Default)]
struct Crate(BTreeMap<Segments, Module>);

impl Crate {
    fn read(&mut self, path: Segments, file: PathBuf, folder: &Path) {
        let syntax = syn::parse_file(&fs::read_to_string(&file).unwrap()).unwrap();
        let mut module = Module { file, ..Module::default() };
        module.visit_file(&syntax);
        for child in &module.children {
            let folder = folder.join(child);
            let file = folder.with_extension("rs");
            let file = if file.exists() { file } else { folder.join("mod.rs") };
            self.read([path.as_slice(), std::slice::from_ref(child)].concat(), file, &folder);
        }
        self.0.insert(path, module);
    }

    /// The file that defines the item at `path`, as seen from the module `at`. An item of
    /// another crate counts as defined where it is named, and a module is not an item.
    fn defining_file(&self, mut at: Segments, path: &[String]) -> Option<&Path> {
        let module = &self.0[&at];
        let (first, rest) = path.split_first()?;
        match first.as_str() {
            "crate" => at.clear(),
            "super" => at.truncate(at.len() - 1),
            "self" => {}
            _ if module.children.contains(first) => at.push(first.clone()),
            _ => {
                return match module.names.get(first) {
                    Some(target) => self.defining_file(at, &[target, rest].concat()),
                    None => Some(&module.file),
                };
            }
        }
        self.defining_file(at, rest)
    }
}

fn imports(root: &str) -> Graph {
    let root = Path::new(root);
    let mut modules = Crate::default();
    modules.read(Vec::new(), root.to_owned(), root.parent().unwrap());
    let mut graph = Graph::new();
    for (at, module) in &modules.0 {
        let files = module.paths.iter().filter_map(|path| modules.defining_file(at.clone(), path));
        let others = files.filter(|file| *file != module.file).map(Path::to_owned);
        graph.insert(module.file.clone(), others.collect());
    }
    graph
}

fn reaches(graph: &Graph, from: &Path, to: &Path) -> bool {
    let mut seen = BTreeSet::new();
    let mut pending = vec![from];
    while let Some(file) = pending.pop() {
        if seen.insert(file) {
            pending.extend(graph[file].iter().map(PathBuf::as_path));
        }
    }
    seen.contains(to)
}

/// Every import that is part of a circle.
fn circular_imports(graph: &Graph) -> Vec<String> {
    let edges = graph.iter().flat_map(|(from, files)| files.iter().map(move |to| (from, to)));
    edges
        .filter(|(from, to)| reaches(graph, to, from))
        .map(|(from, to)| format!("{} -> {}", from.display(), to.display()))
        .collect()
}

#[test]
fn no_import_is_part_of_a_circle() {
    let graphs = ["src/lib.rs", "src/bin/domls/main.rs"].map(imports);
    let circular: Vec<String> = graphs.iter().flat_map(circular_imports).collect();
    assert!(circular.is_empty(), "these imports form circles:\n{}", circular.join("\n"));
}

#[test]
fn a_re_export_leads_to_the_defining_file() {
    let graph = imports("src/lib.rs");
    let files = &graph[Path::new("src/load/ls_parser.rs")];
    assert!(files.contains(Path::new("src/config/configuration.rs")), "{files:?}");
}

#[test]
fn a_circle_is_found() {
    let edges = [("a", "b"), ("b", "c"), ("c", "b")];
    let graph = edges.map(|(from, to)| (from.into(), BTreeSet::from([to.into()])));
    assert_eq!(circular_imports(&graph.into()), ["b -> c", "c -> b"]);
}
