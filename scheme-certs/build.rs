fn main() {
    // The folder is embedded, and cargo does not otherwise notice a change in it.
    println!("cargo::rerun-if-changed=starter");
}
