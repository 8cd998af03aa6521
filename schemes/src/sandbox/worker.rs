use super::engine::Engine;
use super::lockdown;
use super::wire::{Call, Reply, line};
use std::io::{self, Write};

/// The whole life of a worker process: answers calls on standard input until that closes.
pub fn run_worker() -> io::Result<()> {
    let (mut lines, mut out) = (io::stdin().lines(), io::stdout().lock());
    // The hash library looks at the machine on first use, which it cannot do later.
    crate::keyed_hash(b"", &[]);
    lockdown::apply()?;
    let logic: String = serde_json::from_str(&lines.next().transpose()?.unwrap_or_default())?;
    let engine = Engine::compile(&logic);
    for request in lines {
        let call: Call = serde_json::from_str(&request?)?;
        let reply: Reply =
            engine.as_ref().map_err(String::clone).and_then(|engine| engine.call(call));
        out.write_all(&line(&reply)?)?;
        out.flush()?;
    }
    Ok(())
}
