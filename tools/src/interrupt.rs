//! Ctrl-C. It only raises a flag, so that tools are ended and folders removed before the exit.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, LazyLock};

use signal_hook::consts;

static SIGNAL: LazyLock<Arc<AtomicUsize>> = LazyLock::new(Arc::default);

/// From now on, a signal to stop makes every run of a tool fail, instead of ending the program.
pub fn catch_interrupts() {
    let mut signals = vec![consts::SIGINT, consts::SIGTERM];
    #[cfg(unix)]
    signals.extend((!hangup_is_ignored()).then_some(consts::SIGHUP));
    for signal in signals {
        // If this fails, the signal ends the program at once, as it did before.
        let _ = signal_hook::flag::register_usize(signal, Arc::clone(&SIGNAL), signal as usize);
    }
}

/// A run under `nohup` must outlive its terminal. Where that cannot be told, assume it.
#[cfg(unix)]
fn hangup_is_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let mask = mask.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    mask.is_none_or(|mask| mask >> (consts::SIGHUP - 1) & 1 == 1)
}

pub(crate) fn interrupted() -> bool {
    SIGNAL.load(Ordering::Relaxed) != 0
}

/// Ends the program by the signal that was caught, if one was, so that a calling script stops too.
pub fn finish_interrupt() {
    if let signal @ 1.. = SIGNAL.load(Ordering::Relaxed) {
        let _ = signal_hook::low_level::emulate_default_handler(signal as i32);
        std::process::exit(128 + signal as i32);
    }
}
