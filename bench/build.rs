//! Compiles the shims around the C and C++ peers, or names the packages that are missing.

/// The pkg-config name and the Debian package of each peer.
const LIBRARIES: [(&str, &str); 3] =
    [("pugixml", "libpugixml-dev"), ("libxml-2.0", "libxml2-dev"), ("xerces-c", "libxerces-c-dev")];

fn main() {
    println!("cargo::rerun-if-changed=shims");
    let mut build = cc::Build::new();
    let (mut found, mut missing) = (Vec::new(), Vec::new());
    for (library, package) in LIBRARIES {
        match pkg_config::Config::new().cargo_metadata(false).probe(library) {
            Ok(library) => found.push(library),
            Err(_) => missing.push(package),
        }
    }
    if !missing.is_empty() {
        let packages = missing.join(" ");
        println!("cargo::error=the benchmark needs: apt install g++ pkg-config {packages}");
        return;
    }
    build.includes(found.iter().flat_map(|library| &library.include_paths));
    build.files(["shims/pugixml.cpp", "shims/libxml2.cpp", "shims/xerces.cpp"]);
    build.files(["shims/pugixml_paths.cpp", "shims/libxml2_schema.cpp"]);
    build.cpp(true).std("c++17").compile("shims");

    for path in found.iter().flat_map(|library| &library.link_paths) {
        println!("cargo::rustc-link-search=native={}", path.display());
    }
    for name in found.iter().flat_map(|library| &library.libs) {
        println!("cargo::rustc-link-lib={name}");
    }
}
