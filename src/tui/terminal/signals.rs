//! Turns signals into messages for the event loop, so that it can put the terminal right before it stops.

use std::sync::mpsc::Sender;
use std::sync::{Mutex, PoisonError};

use super::live::Message;

/// The event loop that is running, if one is.
static LISTENER: Mutex<Option<Sender<Message>>> = Mutex::new(None);

/// With `None`, signals have their usual effect again.
pub fn send_to(listener: Option<Sender<Message>>) {
    *LISTENER.lock().unwrap_or_else(PoisonError::into_inner) = listener;
    #[cfg(unix)]
    {
        static STARTED: std::sync::Once = std::sync::Once::new();
        STARTED.call_once(listen);
    }
}

#[cfg(unix)]
fn listen() {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP};
    use signal_hook::iterator::Signals;

    let Ok(mut signals) = Signals::new([SIGTERM, SIGHUP, SIGQUIT, SIGINT, SIGTSTP, SIGCONT]) else { return };
    std::thread::spawn(move || {
        for signal in signals.forever() {
            let message = match signal {
                SIGTSTP if !can_suspend() => continue,
                SIGTSTP => Message::Suspend(signal),
                SIGCONT => Message::Resumed,
                _ => Message::Terminate(signal),
            };
            let listener = LISTENER.lock().unwrap_or_else(PoisonError::into_inner).clone();
            let is_heard = listener.is_some_and(|listener| listener.send(message).is_ok());
            // Between debuggers there is only the shell, which has its own use for Ctrl-C.
            if !is_heard && signal != SIGINT {
                take_usual_effect(signal);
            }
        }
    });
}

/// Ends or stops the process, as `signal` would have.
pub fn take_usual_effect(signal: i32) {
    if signal_hook::low_level::emulate_default_handler(signal).is_err() {
        std::process::exit(128 + signal);
    }
}

/// Whether there is a shell that could bring the program back. One that can puts each job in a group of its own.
#[cfg(unix)]
pub fn can_suspend() -> bool {
    use rustix::process::{getpgrp, getsid};
    getsid(None).is_ok_and(|session| session != getpgrp())
}

#[cfg(not(unix))]
pub fn can_suspend() -> bool {
    false
}

/// Does what the terminal would do on Ctrl-Z: it tells the whole job to stop, since the shell waits for all of it.
/// This process hears of it like any other.
pub fn suspend_job() -> std::io::Result<()> {
    #[cfg(unix)]
    rustix::process::kill_current_process_group(rustix::process::Signal::TSTP)?;
    Ok(())
}
