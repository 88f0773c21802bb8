//! Work on other threads, while the caller's looks after Ctrl-C and callbacks.
//!
//! No other thread ever touches Python. So callbacks run where they were given, and work that is
//! left behind cannot harm an interpreter that is shutting down.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use akers_solver::Cancel;
use pyo3::prelude::*;

use crate::errors::{catching, of_panic};
use crate::pools::Pool;

/// How often Python gets to run its signal handlers.
const HEARTBEAT: Duration = Duration::from_millis(20);

enum Event<N, T> {
    News(N),
    End(std::thread::Result<T>),
}

/// How work tells its caller something.
pub(crate) type Tell<N> = std::sync::Arc<dyn Fn(N) + Send + Sync>;

#[derive(Default)]
pub(crate) struct Worker {
    pub(crate) threads: Option<usize>,
    /// Thrown at an exception.
    pub(crate) cancel: Cancel,
    /// Whether an exception then waits for the work to stop, as it must if that writes files.
    /// A second one never does.
    pub(crate) winds_down: bool,
}

impl Worker {
    /// Does `work` in a pool. `hear` gets what it tells, on this thread.
    pub(crate) fn run<N: Send + 'static, T: Send + 'static>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(Tell<N>) -> T + Send + 'static,
        mut hear: impl FnMut(N) -> PyResult<()>,
    ) -> PyResult<T> {
        let (pool, (sender, events)) = (Pool::take(py, self.threads)?, mpsc::channel());
        let teller = sender.clone();
        let tell = std::sync::Arc::new(move |news| _ = teller.send(Event::News(news)));
        // A panic that reached rayon would abort the process.
        pool.rayon.spawn(move || {
            _ = sender.send(Event::End(catch_unwind(AssertUnwindSafe(|| work(tell)))));
        });
        let events = Mutex::new(events);
        match wait(py, &events, &mut hear) {
            Ok(end) => {
                pool.give_back(py);
                end.map_err(|payload| of_panic(&*payload))
            }
            Err(error) => {
                self.cancel.cancel();
                if self.winds_down {
                    _ = wait(py, &events, &mut |_| Ok(()))?;
                }
                Err(error)
            }
        }
    }
}

fn wait<N: Send, T: Send>(
    py: Python<'_>,
    events: &Mutex<Receiver<Event<N, T>>>,
    hear: &mut dyn FnMut(N) -> PyResult<()>,
) -> PyResult<std::thread::Result<T>> {
    loop {
        match py.detach(|| events.lock().ok()?.recv_timeout(HEARTBEAT).ok()) {
            Some(Event::End(end)) => return Ok(end),
            Some(Event::News(news)) => hear(news)?,
            None => {}
        }
        py.check_signals()?;
    }
}

/// Does work that takes an instant on this thread, with the interpreter free.
pub(crate) fn here<T: Send>(py: Python<'_>, work: impl FnOnce() -> T + Send) -> PyResult<T> {
    py.detach(|| catching(work))
}

/// Does work that cannot be cancelled. Ctrl-C leaves it to end by itself.
pub(crate) fn aside<T: Send + 'static>(
    py: Python<'_>,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    Worker { threads: Some(1), ..Worker::default() }.run(py, |_| work(), |()| Ok(()))
}
