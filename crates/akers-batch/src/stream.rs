//! Parallel work whose results come out in order, in bounded memory.

use std::collections::{BTreeMap, VecDeque};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Threads take no new file while this many results wait behind a slow one.
const MOST_WAITING: usize = 2048;

/// Which part of which file, and whether it is the file's last.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    file: usize,
    part: usize,
    is_last: bool,
}

struct State<P, R, E> {
    next_file: usize,
    /// How many files are being split, and so may still give parts to share.
    splitting: usize,
    parts: VecDeque<(Key, P)>,
    done: BTreeMap<Key, R>,
    /// The file and the part whose result is due.
    due: (usize, usize),
    emit: E,
}

enum Turn<P> {
    Split(usize),
    Work(Key, P),
    Wait,
    Leave,
}

/// Splits each of `files` into at least one part, works on all parts in the current rayon pool,
/// and emits the results in order. Once `stop` is true no more is begun, and all that is finished
/// is still emitted.
pub(crate) fn run<P: Send, R: Send>(
    files: usize,
    split: impl Fn(usize) -> Vec<P> + Sync,
    work: impl Fn(P) -> R + Sync,
    emit: impl FnMut(R) + Send,
    stop: impl Fn() -> bool + Sync,
) {
    let state = Mutex::new(State {
        next_file: 0,
        splitting: 0,
        parts: VecDeque::new(),
        done: BTreeMap::new(),
        due: (0, 0),
        emit,
    });
    // A broadcast pins one loop to each thread. Were the loops ordinary tasks, a thread that waits
    // inside one solver could pick up another loop and overrun its own time limit.
    let abandoned = AtomicBool::new(false);
    let stop = || stop() || abandoned.load(Relaxed);
    rayon::broadcast(|_| {
        let _guard = OnPanic(&abandoned);
        let mut turn = lock(&state).next(files, stop());
        loop {
            turn = match turn {
                Turn::Split(file) => {
                    let parts = split(file);
                    let count = parts.len();
                    let mut state = lock(&state);
                    state.splitting -= 1;
                    state.parts.extend(parts.into_iter().enumerate().map(|(part, item)| {
                        (Key { file, part, is_last: part + 1 == count }, item)
                    }));
                    state.next(files, stop())
                }
                Turn::Work(key, part) => {
                    let result = work(part);
                    let mut state = lock(&state);
                    state.finish(key, result);
                    state.next(files, stop())
                }
                Turn::Wait => {
                    if rayon::yield_now() != Some(rayon::Yield::Executed) {
                        std::thread::sleep(Duration::from_micros(200));
                    }
                    lock(&state).next(files, stop())
                }
                Turn::Leave => break,
            }
        }
    });
    let state = state.into_inner().unwrap_or_else(PoisonError::into_inner);
    state.done.into_values().for_each(state.emit);
}

/// Tells the other threads not to wait for a result that will never come.
struct OnPanic<'a>(&'a AtomicBool);

impl Drop for OnPanic<'_> {
    fn drop(&mut self) {
        self.0.fetch_or(std::thread::panicking(), Relaxed);
    }
}

fn lock<T>(state: &Mutex<T>) -> MutexGuard<'_, T> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<P, R, E: FnMut(R)> State<P, R, E> {
    fn next(&mut self, files: usize, stop: bool) -> Turn<P> {
        if stop {
            Turn::Leave
        } else if let Some((key, part)) = self.parts.pop_front() {
            Turn::Work(key, part)
        } else if self.next_file < files && self.done.len() < MOST_WAITING {
            self.next_file += 1;
            self.splitting += 1;
            Turn::Split(self.next_file - 1)
        } else if self.next_file < files || self.splitting > 0 {
            Turn::Wait
        } else {
            Turn::Leave
        }
    }

    fn finish(&mut self, key: Key, result: R) {
        self.done.insert(key, result);
        while let Some(first) =
            self.done.first_entry().filter(|first| (first.key().file, first.key().part) == self.due)
        {
            let (key, result) = first.remove_entry();
            self.due = if key.is_last { (key.file + 1, 0) } else { (key.file, key.part + 1) };
            (self.emit)(result);
        }
    }
}
