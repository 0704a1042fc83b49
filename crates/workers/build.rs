//! Splitting a module needs the linker's record of what refers to what. The page is built with this too.

fn main() {
    println!("cargo::rerun-if-env-changed=CARGO_CFG_TARGET_ARCH");
    if std::env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "wasm32") {
        let binary = if std::env::var("CARGO_PKG_NAME").is_ok_and(|name| name.ends_with("page")) {
            "page"
        } else {
            "worker"
        };
        println!("cargo::rustc-link-arg-bin={binary}=--emit-relocs");
    }
}
