//! Runs a module's JavaScript without trusting it, or the engine that runs it.
//!
//! QuickJS is C, and cannot be interrupted inside a built-in. So each module has a worker process
//! of its own, which holds no key, can make almost no system call, and is killed when it overruns.

mod engine;
mod lockdown;
mod module;
mod outcome;
mod process;
mod wire;
mod worker;

pub use module::{Module, ModuleSource};
pub use worker::run_worker;

use std::path::PathBuf;
use std::time::Duration;

/// Type declarations for the author of a module's logic.
pub const LOGIC_TYPES: &str = include_str!("logic.d.ts");

/// For one call, by the clock. The engine's own count of operations usually ends a loop sooner.
const TIME_LIMIT: Duration = Duration::from_secs(2);
/// For one call, in the engine's checks, which come about every 10,000 loops or calls.
const OPERATION_LIMIT: u32 = 500;
const MEMORY_LIMIT: usize = 16 * 1024 * 1024;
const OUTPUT_LIMIT: usize = 64 * 1024;

/// Where workers come from.
#[derive(Clone, Debug)]
pub struct Sandbox {
    program: PathBuf,
}

/// The `cyoa` that is installed on the system.
impl Default for Sandbox {
    fn default() -> Self {
        Self::new("cyoa")
    }
}

impl Sandbox {
    /// `program` is a `cyoa` binary, which is run as `cyoa module-worker`.
    pub fn new(program: impl Into<PathBuf>) -> Self {
        Self { program: program.into() }
    }

    /// For the `cyoa` binary itself.
    pub fn in_this_program() -> std::io::Result<Self> {
        // This path still works after an upgrade has replaced the file.
        let itself = PathBuf::from("/proc/self/exe");
        if itself.exists() { Ok(Self::new(itself)) } else { std::env::current_exe().map(Self::new) }
    }
}
