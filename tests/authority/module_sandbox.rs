//! What a module's logic can and cannot do in its worker.

use crate::harness::{overlaid, sandbox};
use cyoa_schemes::{Module, Options, Random, Sandbox, Scheme};
use serde_json::{Value, json};

/// Its `decoy` returns this expression, in which `on` is the argument of [`ask`].
fn module(sandbox: &Sandbox, expression: &str) -> Module {
    let logic = format!("let calls = 0; logic.decoy = ({{ options: {{ on }} }}) => {expression};");
    overlaid("probe", &logic, "", "{}").module(sandbox)
}

fn ask(module: &Module, on: bool) -> Result<Value, String> {
    let options = Options([("on".into(), on.into())].into());
    module.decoy(&options, &mut Random::named("probe")).map_err(|stop| stop.to_string())
}

#[test]
fn no_state_lasts_between_calls() {
    let module = module(
        &sandbox(),
        "[++calls, globalThis.n = (globalThis.n ?? 0) + 1, Object.prototype.m = ({}.m ?? 0) + 1]",
    );
    assert_eq!(
        [ask(&module, true), ask(&module, true)],
        [Ok(json!([1, 1, 1])), Ok(json!([1, 1, 1]))]
    );
}

#[test]
fn there_is_no_clock_no_other_randomness_and_no_more_code() {
    for (expression, cause) in [
        ("Date.now()", "Date is not defined"),
        ("performance.now()", "performance is not defined"),
        ("Math.random()", "Math.random is not available"),
        ("eval('1')", "eval is not supported"),
        ("(() => {}).constructor('return 1')()", "eval is not supported"),
        ("0; import * as os from 'os'", "could not load module"),
        ("0; await import('os')", "could not load module"),
    ] {
        let fault = ask(&module(&sandbox(), expression), true).unwrap_err();
        assert!(fault.contains(cause), "{expression}: {fault}");
    }
}

#[test]
fn deep_recursion_is_a_fault_and_not_a_crash() {
    for expression in [
        "(function down() { return down() + 1; })()",
        "JSON.parse('['.repeat(1e6))",
        "Array(5e4).fill().reduce((inner) => [inner], [])",
        "new RegExp('(?:'.repeat(1e5))",
    ] {
        let fault = ask(&module(&sandbox(), expression), true).unwrap_err();
        assert!(fault.contains("stack"), "{expression}: {fault}");
    }
}

#[cfg(target_os = "linux")]
mod on_linux {
    use super::*;
    use std::fs;
    use std::path::PathBuf;

    /// The binary under a name of its own, which tells its workers from those of other tests.
    struct Program(tempfile::TempDir);

    impl Program {
        fn new() -> Self {
            let program = Self(tempfile::tempdir().unwrap());
            std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_cyoa"), program.path()).unwrap();
            program
        }

        fn path(&self) -> PathBuf {
            self.0.path().join("cyoa")
        }

        /// Its folder in /proc.
        fn worker(&self) -> Option<PathBuf> {
            let name = self.path().into_os_string().into_encoded_bytes();
            let mut processes = fs::read_dir("/proc").unwrap().flatten().map(|entry| entry.path());
            processes
                .find(|p| fs::read(p.join("cmdline")).is_ok_and(|line| line.starts_with(&name)))
        }
    }

    #[test]
    fn a_stuck_worker_holds_up_no_other_module_and_is_killed_and_replaced() {
        let program = Program::new();
        let search = "on ? 'a'.repeat(2e6).indexOf('a'.repeat(1e6) + 'b') : 1";
        let (stuck, other) =
            (module(&Sandbox::new(program.path()), search), module(&sandbox(), "2"));
        assert_eq!(ask(&other, true), Ok(json!(2)));
        std::thread::scope(|scope| {
            let call = scope.spawn(|| ask(&stuck, true));
            // The call itself starts the worker.
            while program.worker().is_none() && !call.is_finished() {
                std::thread::yield_now();
            }
            assert_eq!(ask(&other, true), Ok(json!(2)));
            assert!(!call.is_finished());
            assert!(call.join().unwrap().unwrap_err().contains("its worker was killed"));
        });
        assert_eq!(program.worker(), None);
        assert_eq!(ask(&stuck, false), Ok(json!(1)));
    }

    #[test]
    fn a_worker_is_locked_down_and_keeps_nothing_of_its_parent() {
        let program = Program::new();
        // As when whatever started the authority left a descriptor open.
        let wrapper = program.0.path().join("wrapper");
        let script =
            format!("#!/bin/sh\nexec env -i {} \"$@\" 7</dev/null\n", program.path().display());
        let write = ["-c", "printf %s \"$1\" >\"$0\" && chmod +x \"$0\""];
        // Written by another process, so that no fork of this one holds it open for writing.
        assert!(
            std::process::Command::new("sh")
                .args(write)
                .arg(&wrapper)
                .arg(script)
                .status()
                .unwrap()
                .success()
        );

        for start in [program.path(), wrapper] {
            let module = module(&Sandbox::new(start), "1");
            assert_eq!(ask(&module, true), Ok(json!(1)));
            let worker = program.worker().unwrap();
            let read = |name| fs::read_to_string(worker.join(name)).unwrap();
            assert!(read("status").contains("Seccomp:\t2"), "{}", read("status"));
            assert_eq!(read("environ"), "");
            let limits = read("limits").split_whitespace().collect::<Vec<_>>().join(" ");
            assert!(
                limits.contains("Max open files 0 0") && limits.contains("Max file size 0 0"),
                "{limits}"
            );
            let mut open: Vec<_> =
                fs::read_dir(worker.join("fd")).unwrap().map(|e| e.unwrap().file_name()).collect();
            open.sort();
            assert_eq!(open, ["0", "1", "2"]);
        }
    }
}
