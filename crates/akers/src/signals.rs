//! Ctrl-C and SIGTERM: the first asks for the best so far, and a second ends the program.
//!
//! SIGHUP is left alone, so that `nohup` works.

use std::sync::{Arc, Once, OnceLock};
use std::time::{Duration, Instant};

use akers_solver::Cancel;

/// Exit statuses, as shells have them.
const AFTER_CTRL_C: u8 = 130;
#[cfg(unix)]
const AFTER_SIGTERM: u8 = 143;
/// Wrappers such as `timeout` pass one signal on twice.
const ECHO: Duration = Duration::from_millis(200);

#[derive(Clone)]
pub(crate) struct Signals {
    cancel: Cancel,
    /// When the first came, and the exit status that it calls for.
    first: Arc<OnceLock<(Instant, u8)>>,
    listening: Arc<Once>,
}

impl Signals {
    /// Until [`Signals::listen`] they end the program as usual.
    pub(crate) fn new() -> Self {
        Self { cancel: Cancel::new(), first: Arc::default(), listening: Arc::new(Once::new()) }
    }

    /// The switch that they throw.
    pub(crate) fn switch(&self) -> Cancel {
        self.cancel.clone()
    }

    /// Where a handler cannot be set, the signal keeps ending the program.
    pub(crate) fn listen(&self) {
        self.listening.call_once(|| {
            let signals = self.clone();
            _ = ctrlc::set_handler(move || signals.receive(AFTER_CTRL_C));
            #[cfg(unix)]
            if let Ok(mut terms) =
                signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])
            {
                let signals = self.clone();
                std::thread::spawn(move || {
                    terms.forever().for_each(|_| signals.receive(AFTER_SIGTERM))
                });
            }
        });
    }

    fn receive(&self, status: u8) {
        if self.first.get_or_init(|| (Instant::now(), status)).0.elapsed() > ECHO {
            std::process::exit(status.into());
        }
        self.cancel.cancel();
    }

    /// The exit status, if a signal has come.
    pub(crate) fn status(&self) -> Option<u8> {
        self.first.get().map(|&(_, status)| status)
    }
}
