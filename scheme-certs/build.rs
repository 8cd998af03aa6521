fn main() {
    // These folders are embedded, and cargo does not otherwise notice a change in them.
    println!("cargo::rerun-if-changed=starter");
    println!("cargo::rerun-if-changed=modules");
}
