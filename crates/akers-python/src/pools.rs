//! Pools of threads that are safe to fork beside.
//!
//! Rayon's global pool is no use here: a forked child has the pool without its threads, and would
//! wait for ever. Each call also has a pool to itself, so that none waits behind another.

use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::JoinHandle;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// So many pools are kept for later calls.
const MOST_IDLE: usize = 4;

static IDLE: Mutex<Vec<Pool>> = Mutex::new(Vec::new());

pub(crate) struct Pool {
    pub(crate) rayon: ThreadPool,
    /// As it was asked for. `None` is one for each core.
    size: Option<usize>,
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

/// Only who holds the interpreter locks it. Whoever forks does too, so no child finds it locked.
fn idle(_: Python<'_>) -> MutexGuard<'static, Vec<Pool>> {
    let (mut idle, this) =
        (IDLE.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    // To drop a parent's pool would be to wake threads that are not here.
    idle.extract_if(.., |pool| pool.process != this).for_each(std::mem::forget);
    idle
}

impl Pool {
    pub(crate) fn take(py: Python<'_>, size: Option<usize>) -> PyResult<Self> {
        if let Some(pool) = idle(py).extract_if(.., |pool| pool.size == size).next() {
            return Ok(pool);
        }
        let mut threads = Vec::new();
        let builder = ThreadPoolBuilder::new().num_threads(size.unwrap_or(0));
        let builder = builder.spawn_handler(|thread| {
            threads.push(std::thread::Builder::new().name("akers".into()).spawn(|| thread.run())?);
            Ok(())
        });
        let rayon = builder.build().map_err(|error| {
            PyRuntimeError::new_err(format!("cannot start the threads: {error}"))
        })?;
        Ok(Self { rayon, size, threads, process: std::process::id() })
    }

    /// For a pool whose work is done.
    pub(crate) fn give_back(self, py: Python<'_>) {
        let mut idle = idle(py);
        if idle.len() == MOST_IDLE {
            idle.remove(0);
        }
        idle.push(self);
    }
}

/// Ends the threads that wait for work. Python warns of a fork while there are any.
#[pyfunction]
pub(crate) fn end_idle_threads(py: Python<'_>) {
    let pools = std::mem::take(&mut *idle(py));
    for Pool { rayon, threads, .. } in pools {
        drop(rayon);
        threads.into_iter().for_each(|thread| _ = thread.join());
    }
}
