//! Ctrl-C, SIGTERM and hang-ups. One that was ignored when the program started, as under `nohup`, stays ignored.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::time::{Duration, Instant};

/// A flag that a signal sets, for commands that save their work first. A second Ctrl-C ends the program.
pub(super) fn stop_flag() -> &'static AtomicBool {
    static STOP: AtomicBool = AtomicBool::new(false);
    let mut first = None;
    handle(move || {
        STOP.store(true, Relaxed);
        // A scheduler may signal both the process and its group, which is one request and not two.
        if first.get_or_insert_with(Instant::now).elapsed() > Duration::from_millis(200) {
            std::process::exit(130);
        }
    });
    &STOP
}

/// Makes a signal end the program at once with status 130, for commands that have nothing to save.
pub(super) fn exit_on_interrupt() {
    handle(|| uninterrupted(|| std::process::exit(130)));
}

/// Makes [`exit_on_interrupt`] wait for some short work, such as the writing of a file.
pub(super) fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    static BUSY: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _busy = BUSY.lock();
    work()
}

fn handle(handler: impl FnMut() + Send + 'static) {
    // Without a handler the signal still ends the program, and the last checkpoint stands.
    keeping_ignored(|| drop(ctrlc::set_handler(handler)));
}

/// Windows itself calls no handler in a process that ignores Ctrl-C.
#[cfg(not(unix))]
fn keeping_ignored(install: impl FnOnce()) {
    install();
}

/// `ctrlc` takes over all three signals, so the ignored ones are put back. They are blocked meanwhile, and ignoring a
/// signal discards one that waits, so none slips through while this is the only thread.
#[cfg(unix)]
#[expect(unsafe_code, reason = "the standard library cannot ask whether a signal is ignored")]
fn keeping_ignored(install: impl FnOnce()) {
    use std::mem::zeroed;
    use std::ptr::{null, null_mut};

    let is_ignored = |&signal: &libc::c_int| {
        // SAFETY: zeroes are a valid `sigaction`, and without a new action the call only writes the old one.
        unsafe {
            let mut action: libc::sigaction = zeroed();
            libc::sigaction(signal, null(), &raw mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
        }
    };
    let ignored: Vec<_> = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP].into_iter().filter(is_ignored).collect();
    // SAFETY: zeroes are a valid `sigset_t`, and both sets outlive the calls that are given them.
    let mask = unsafe {
        let mut blocked: libc::sigset_t = zeroed();
        let mut mask: libc::sigset_t = zeroed();
        libc::sigemptyset(&raw mut blocked);
        for &signal in &ignored {
            libc::sigaddset(&raw mut blocked, signal);
        }
        libc::pthread_sigmask(libc::SIG_BLOCK, &raw const blocked, &raw mut mask);
        mask
    };
    install();
    // SAFETY: `SIG_IGN` runs no code, and `mask` is the one that the thread had before.
    unsafe {
        for signal in ignored {
            libc::signal(signal, libc::SIG_IGN);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, &raw const mask, null_mut());
    }
}
