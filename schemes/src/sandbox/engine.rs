//! QuickJS, inside the worker. Every call gets a new runtime, so nothing lasts from one to the next.

use super::wire::{Call, Reply};
use super::{MEMORY_LIMIT, OPERATION_LIMIT, OUTPUT_LIMIT};
use crate::Random;
use rquickjs::context::intrinsic;
use rquickjs::module::WriteOptions;
use rquickjs::{CatchResultExt, CaughtError, Context, Ctx, Function, Module, Object, Runtime};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

const STACK_LIMIT: usize = 512 * 1024;
const MAX_ERROR_CHARS: usize = 600;

/// No Date, performance, WeakRef or eval.
type BuiltIns = (
    intrinsic::RegExp,
    intrinsic::Json,
    intrinsic::MapSet,
    intrinsic::TypedArrays,
    intrinsic::Promise,
);

/// Bytecode, because parsing would cost more than the call.
pub struct Engine {
    prelude: Vec<u8>,
    logic: Vec<u8>,
}

fn runtime() -> Result<Runtime, String> {
    let runtime = Runtime::new().map_err(|error| error.to_string())?;
    runtime.set_memory_limit(MEMORY_LIMIT);
    runtime.set_max_stack_size(STACK_LIMIT);
    Ok(runtime)
}

fn describe(error: CaughtError) -> String {
    match error {
        // The engine throws null when it has no memory left to make an error with.
        CaughtError::Value(value) if value.is_null() => "out of memory".into(),
        error => error.to_string().trim().chars().take(MAX_ERROR_CHARS).collect(),
    }
}

impl Engine {
    pub fn compile(logic: &str) -> Result<Self, String> {
        let context = Context::full(&runtime()?).map_err(|error| error.to_string())?;
        context.with(|ctx| {
            let compile = |name: &str, source: &str| {
                let options = WriteOptions { strip_source: true, ..WriteOptions::default() };
                let module = Module::declare(ctx.clone(), name, source);
                module.and_then(|module| module.write(options)).catch(&ctx).map_err(describe)
            };
            Ok(Self {
                prelude: compile("cyoa", include_str!("prelude.js"))?,
                logic: compile("logic.js", logic)?,
            })
        })
    }

    pub fn call(&self, call: Call) -> Reply {
        let (runtime, checks) = (runtime()?, Rc::new(Cell::new(0)));
        let counted = checks.clone();
        runtime.set_interrupt_handler(Some(Box::new(move || {
            counted.replace(counted.get() + 1) >= OPERATION_LIMIT
        })));
        let context = Context::custom::<BuiltIns>(&runtime).map_err(|error| error.to_string())?;
        let returned = context.with(|ctx| self.invoke(&ctx, call).catch(&ctx).map_err(describe));
        if checks.get() > OPERATION_LIMIT {
            return Err("it ran past its time limit".into());
        }
        match returned? {
            json if json.len() > OUTPUT_LIMIT => {
                Err("its output is over the limit of 64 KiB".into())
            }
            json => serde_json::from_str(&json)
                .map_err(|error| format!("its output is unusable: {error}")),
        }
    }

    fn invoke(&self, ctx: &Ctx, call: Call) -> rquickjs::Result<String> {
        let invoke: Function = exports(ctx, &self.prelude)?.get("invoke")?;
        let random = RefCell::new(Random::new(call.seed));
        let below = Function::new(ctx.clone(), move |bound: u32| {
            random.borrow_mut().below(bound as usize) as u32
        })?;
        invoke.call((exports(ctx, &self.logic)?, call.function, call.arguments.to_string(), below))
    }
}

fn exports<'js>(ctx: &Ctx<'js>, bytecode: &[u8]) -> rquickjs::Result<Object<'js>> {
    #[expect(unsafe_code)]
    // SAFETY: this process wrote the bytecode itself, and the engine keeps it longer than any runtime.
    let (module, evaluated) = unsafe { Module::load(ctx.clone(), bytecode) }?.eval()?;
    evaluated.finish::<()>()?;
    module.namespace()
}
